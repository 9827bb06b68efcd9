"""The login screen: greetd and its agreety in a kiosk, with the packaged config."""

from rig.login import Login
from rig.tablet import Tablet

from .passwords import CONFIG, PASSWORD, type_text
from .walk import FLOOR, until_still

GREETER_UID = 4343
# A quarter off, so only this file makes the upright pose a portrait.
CALIBRATION = """version = 1
[mount-matrix]
"{}" = "0, -1, 0; 1, 0, 0; 0, 0, 1"
"""


def log_in_by_touch(tablet: Tablet) -> None:
    tablet.unplug("keyboard")
    tablet.call(
        "shell",
        f"""cp -r /programs/package/. /
        cp -r /programs/greetd/etc /programs/greetd/usr /
        cp /programs/greetd/lib/systemd/system/greetd.service /etc/systemd/system
        cp /usr/share/upright/greetd/config.toml /etc/greetd
        useradd --uid {GREETER_UID} --home-dir /tmp/greeter --create-home _greetd""",
    )
    tablet.call("write", "/etc/upright/compositor.toml", CONFIG)
    tablet.call(
        "write", "/etc/upright/calibration.toml", CALIBRATION.format("da280 i2c:da280 unmarked")
    )

    def at_the_greeter() -> None:
        tablet.runtime = f"/run/user/{GREETER_UID}"
        tablet.call("shell", "systemctl daemon-reload; systemctl start greetd")
        tablet.until(
            "the kiosk", lambda: "upright." in tablet.call("shell", "ls /run/user/*/ || :")
        )
        tablet.until_status(kiosk=True, keyboard=True)
        type_text(tablet, "90", "greeter", "tester\n")
        type_text(tablet, "90", "greeter-asks", PASSWORD + "\n")

    try:
        login = Login(tablet, CONFIG, password=PASSWORD, log_in=at_the_greeter)
        tablet.until("the desktop", lambda: login.is_active("graphical-session.target"))
        assert (
            login.shell(f"loginctl show-session -p Service {login.session}") == "Service=greetd\n"
        )
        tablet.until_status(kiosk=False, transform="90", phase="idle")
        bare = [(0, 0, 0), FLOOR]
        until_still(tablet, "home", lambda picture: sum(map(picture.share, bare)) < 0.7)
        tablet.check_log()
    finally:
        tablet.call("shell", f"journalctl -b -o short-monotonic >{tablet.home}/journal.log")
