from rig.tablet import Tablet


def a_day_under_logind(tablet: Tablet) -> None:
    raise AssertionError
