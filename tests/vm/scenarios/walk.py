"""A first session, by touch alone."""

import re
import time
from collections.abc import Callable
from functools import partial
from statistics import fmean

from rig.app import RED, App, fills
from rig.picture import Colour, Picture, Point
from rig.tablet import Tablet

TERMINAL = (32, 64, 128)
FLOOR = (0x10, 0x14, 0x20)
ACCENT = (0x2F, 0x72, 0xD8)
# The terminal writes down each key as it comes. The launcher opens the second app at once.
CONFIG = f"""[session]
ui = "never"
terminal = '''foot -o colors.background={bytes(TERMINAL).hex()} \
    sh -c 'stty -icanon; exec cat >"$HOME/typed.log"' '''
launcher = "vm-client"
on-screen-keyboard = "wvkbd-mobintl"
[keyboard]
repeat-rate = 0  # or one slow frame between press and release types a row of letters
"""
# Where wvkbd has these letters, as shares of the upright picture.
KEYS = {
    "normal": {"u": (0.566, 0.781), "p": (0.793, 0.781)},
    "90": {
        "r": (0.38, 0.825),
        "i": (0.765, 0.825),
        "g": (0.527, 0.875),
        "h": (0.62, 0.875),
        "t": (0.48, 0.825),
    },
}


def middle_of(colour: Colour, picture: Picture) -> Point:
    points = picture.find(colour)
    return fmean(x for x, _ in points), fmean(y for _, y in points)


def until_apps(tablet: Tablet, *app_ids: str) -> None:
    """These are open, the one in use first."""
    tablet.until(
        f"the apps {app_ids}",
        lambda: tuple(window["app_id"] for window in tablet.ask("windows")) == app_ids,
    )


def open_overview(tablet: Tablet, transform: str) -> Picture:
    tablet.swipe(tablet.at(transform, 0.5, 0.995), tablet.at(transform, 0.5, 0.5))
    tablet.until_status(overview=True)
    return until_still(
        tablet,
        f"overview-{transform}",
        lambda picture: 0 < picture.share(TERMINAL) < 0.3 and 0 < picture.share(RED) < 0.12,
    )


def until_still(tablet: Tablet, name: str, is_right: Callable[[Picture], object]) -> Picture:
    earlier: list[bytes] = []

    def has_settled(picture: Picture) -> object:
        earlier[:] = [*earlier[-4:], picture.pixels]
        return earlier == [picture.pixels] * 5 and is_right(picture)

    return tablet.until_shown(name, has_settled)


def flick_red_card_up(tablet: Tablet, overview: Picture) -> None:
    """At 90, up is the panel's left. A finger that stalls does not flick, so it tries again."""
    for _ in range(5):
        x, y = middle_of(RED, overview)
        if tablet.swipe((x, y), (1, y)):
            return
        overview = until_still(tablet, "stalled-flick", lambda picture: picture.find(TERMINAL))
        if not overview.find(RED):
            return


def shows_terminal(picture: Picture) -> bool:
    return picture.share(TERMINAL) > 0.5 and not picture.find(RED)


def until_keyboard(tablet: Tablet, transform: str, shown: bool) -> None:
    def is_right(picture: Picture) -> bool:
        rows = 0.4, 0.77, 0.98
        above, *under = (picture.has(TERMINAL, tablet.at(transform, 0.5, y)) for y in rows)
        return above and under == [not shown] * 2

    tablet.until_status(keyboard=shown, transform=transform, phase="idle")
    tablet.until_shown(f"keyboard-{'up' if shown else 'down'}-{transform}", is_right)


def type_word(tablet: Tablet, transform: str, word: str) -> None:
    until_keyboard(tablet, transform, shown=True)
    for letter in word:
        wanted = tablet.read("typed.log") + letter
        tablet.tap(tablet.at(transform, *KEYS[transform][letter]))
        tablet.until(f"`{wanted}`", partial(has_typed, tablet, wanted))


def has_typed(tablet: Tablet, text: str) -> bool:
    return tablet.read("typed.log") == text


def touch_only_walk(tablet: Tablet) -> None:
    tablet.start(CONFIG)
    welcome = tablet.until_shown("welcome", lambda picture: picture.find(ACCENT))
    x, y = middle_of(ACCENT, welcome)
    tablet.tap((x + 130, y))  # "Terminal" is beside the blue button
    until_apps(tablet, "foot")
    until_keyboard(tablet, "normal", shown=True)  # a terminal is a text field

    tablet.swipe(tablet.at("normal", 0.5, 0.005), tablet.at("normal", 0.5, 0.5))
    until_apps(tablet, "vm-client", "foot")
    tablet.until_shown("second-app", lambda picture: fills(picture, "normal"))

    tablet.tap(middle_of(TERMINAL, open_overview(tablet, "normal")))
    until_apps(tablet, "foot", "vm-client")
    tablet.until_shown("card-tapped", shows_terminal)

    from_the_left = tablet.at("normal", 0.005, 0.5), tablet.at("normal", 0.6, 0.5)
    tablet.swipe(*from_the_left)
    tablet.until_shown("previous", lambda picture: fills(picture, "normal"))
    until_apps(tablet, "vm-client", "foot")
    tablet.swipe(*from_the_left)
    tablet.until_shown("previous-again", shows_terminal)
    until_apps(tablet, "foot", "vm-client")

    from_the_right = tablet.at("normal", 0.995, 0.4), tablet.at("normal", 0.6, 0.4)
    until_keyboard(tablet, "normal", shown=True)
    tablet.swipe(*from_the_right)
    until_keyboard(tablet, "normal", shown=False)
    tablet.swipe(*from_the_right)
    type_word(tablet, "normal", "up")
    tablet.hold("90")
    type_word(tablet, "90", "right")
    assert tablet.read("typed.log") == "upright"

    flick_red_card_up(tablet, open_overview(tablet, "90"))
    until_apps(tablet, "foot")
    tablet.until_shown("closed", lambda picture: not picture.find(RED))


def tap_upright(tablet: Tablet, transform: str, x: float, y: float) -> None:
    width, height = tablet.size if transform in ("normal", "180") else tablet.size[::-1]
    tablet.tap(tablet.at(transform, x % width / width, y % height / height))


def start_accessibility_bus(tablet: Tablet) -> None:
    address = f"unix:path={tablet.runtime}/bus"
    tablet.variables |= {"DBUS_SESSION_BUS_ADDRESS": address, "GSETTINGS_BACKEND": "memory"}
    tablet.variables["GSETTINGS_SCHEMA_DIR"] = "/usr/share/glib-2.0/schemas"
    tablet.spawn("bus.log", "dbus-daemon", "--session", "--print-address", f"--address={address}")
    tablet.until("the session bus", lambda: "guid=" in tablet.read("bus.log"))
    launcher = "/usr/libexec/at-spi-bus-launcher", "--launch-immediately", "--a11y=1"
    tablet.spawn("a11y.log", *launcher)


def tap_control(tablet: Tablet, transform: str, control: str) -> None:
    """Where the controls lie depends on what the machine has."""
    until_still(tablet, f"controls-{control}", lambda picture: picture.share(RED) < 0.01)
    find = partial(tablet.run, "python3", "-B", "/rig/find_control.py", control)
    x, y = tablet.until(control, lambda: re.search(r"at (\d+) (\d+)", find())).groups()
    tap_upright(tablet, transform, int(x), int(y))


def touch_only_walk_from_home(tablet: Tablet) -> None:
    entry = "[Desktop Entry]\nType=Application\nName=Quarters\nExec=vm-client\n"
    tablet.call("shell", f"mkdir -p {tablet.home}/share/applications")
    tablet.call("write", f"{tablet.home}/share/applications/vm-client.desktop", entry)
    tablet.variables = {"XDG_DATA_DIRS": f"{tablet.home}/share"}
    start_accessibility_bus(tablet)
    tablet.start("[session]")
    until_still(tablet, "home", lambda picture: sum(map(picture.share, [(0, 0, 0), FLOOR])) < 0.7)
    tap_control(tablet, "normal", "app:vm-client")
    until_apps(tablet, "vm-client")
    until_still(tablet, "app-from-home", lambda picture: picture.share(RED) > 0.2)

    tap_upright(tablet, "normal", 400, 24)
    tap_control(tablet, "normal", "rotation-lock")
    tablet.until_status(locked=True)
    tap_upright(tablet, "normal", 10, -10)
    until_still(tablet, "locked", lambda picture: picture.share(RED) > 0.2)
    tablet.hold("90")
    tablet.until_status(transform="normal", suggestion="90")
    tap_upright(tablet, "normal", -52, -52)
    tablet.until_status(transform="90", phase="idle", locked=True)
    until_still(tablet, "accepted", lambda picture: picture.share(RED) > 0.2)

    tap_upright(tablet, "90", 240, 24)
    tap_control(tablet, "90", "log-out")
    tap_control(tablet, "90", "confirm")
    pid, tablet.compositor = tablet.compositor, None
    assert pid and tablet.wait(pid) == 0
    tablet.check_log()


def one_tap_undoes_a_turn(tablet: Tablet) -> None:
    tablet.start('[session]\nui = "never"\nlocker = ""')
    App(tablet).until_upright("normal")
    # The button may have gone by the time a slow machine has the tap, so the turn is made again.
    for pose in ["90", "180", "270"] * 2:
        before = tablet.ask("status")["transform"]
        tablet.hold(pose)
        tablet.until_status(transform=pose, phase="idle")
        tap_upright(tablet, pose, -48, -48)
        time.sleep(2)
        if tablet.ask("status")["held"]:
            break
    tablet.until_status(held=True, transform=before, phase="idle")
    tablet.hold(before)
    tablet.until_status(held=False, transform=before)
