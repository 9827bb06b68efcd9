"""What a tablet's owner reads and sets, by touch alone, under logind."""

import re
import time

from rig.login import Login
from rig.picture import Picture
from rig.tablet import READINGS, Tablet

from .walk import tap_upright, until_still

WALL = (0, 160, 160)
WALLPAPER = f"""<svg xmlns="http://www.w3.org/2000/svg" width="16" height="9">
<rect width="16" height="9" fill="rgb{WALL}"/></svg>"""
PANEL = (0x23, 0x28, 0x38)
FLAT = (0, 0, -9.81)


def tap(tablet: Tablet, *controls: str) -> None:
    transform = tablet.ask("status")["transform"]
    for control in controls:
        until_control(tablet, control)
        until_still(tablet, re.sub(r"\W", "-", control), lambda _: True)
        tap_upright(tablet, transform, *until_control(tablet, control))


def until_control(tablet: Tablet, control: str) -> tuple[int, int]:
    def find() -> re.Match[str] | None:
        return re.search(
            r"at (\d+) (\d+)", tablet.run("python3", "-B", "/rig/find_control.py", control)
        )

    x, y = tablet.until(control, find).groups()
    return int(x), int(y)


def switch_reader_on(login: Login) -> None:
    tablet = login.tablet
    tablet.until("the desktop", lambda: login.is_active("graphical-session.target"))
    tablet.variables["DBUS_SESSION_BUS_ADDRESS"] = f"unix:path={tablet.runtime}/bus"
    status = "org.a11y.Bus", "/org/a11y/bus", "org.a11y.Status"
    tablet.run("busctl", "--user", "set-property", *status, "IsEnabled", "b", "true")
    until_control(tablet, "home-settings")


def answer_a_notification(tablet: Tablet) -> None:
    tablet.spawn("answer.log", "notify-send", "-u", "critical", "-A", "yes=Yes", "Lunch?", "At one")
    tap(tablet, "act:1:yes")
    tablet.until("the answer", lambda: tablet.read("answer.log") == "yes\n")

    tablet.run("notify-send", "Tea")
    tablet.until_status(glance={"notifications": 1, "track": None})
    tap_upright(tablet, "normal", -20, 24)
    x, y = until_control(tablet, "open:2")
    until_still(tablet, "list", lambda picture: picture.share(PANEL) > 0.2)
    tablet.swipe((x, y), (x - 250, y))
    tablet.until_status(glance={"notifications": 0, "track": None})


def calibrate(tablet: Tablet) -> None:
    """As if the sensor were mounted upside down."""
    tap(tablet, "rotation", "calibrate")
    tablet.until_status(pose=None)
    poses = [READINGS["180"], READINGS["270"], FLAT]
    for pose, after in zip(poses, ["pose-clockwise", "pose-flat", "calibrated"], strict=True):
        tablet.call("hold", pose)
        time.sleep(1)
        tap(tablet, "measure")
        until_control(tablet, after)
    assert tablet.ask("history") == []
    tap(tablet, "done", "back")


def is_warm_wall(picture: Picture, brightness: float = 1) -> bool:
    """At the edge that is the right one, or at 90 the bottom."""
    red, green, blue = (level / brightness for level in picture.at((picture.width - 2, 100)))
    return red == 0 and 120 < green < 150 and 80 < blue < 115


def follows_the_calibration(tablet: Tablet, name: str) -> None:
    for held, transform in ("270", "90"), ("180", "normal"):
        tablet.hold(held)
        tablet.until_status(transform=transform, phase="idle")
        until_still(tablet, f"{name}-{transform}", is_warm_wall)


def settings_outlive_a_login(tablet: Tablet) -> None:
    tablet.unplug("keyboard")
    wallpaper = f"{tablet.home}/Pictures/wall.svg"
    tablet.call("shell", f"mkdir {tablet.home}/Pictures")
    tablet.call("write", wallpaper, WALLPAPER)
    try:
        login = Login(tablet, "")
        switch_reader_on(login)
        tap(tablet, "got-it")
        answer_a_notification(tablet)

        tap(tablet, "settings", "wallpaper", f"wallpaper:{wallpaper}", "back")
        tap(tablet, "display", "night-light:always", "back")
        calibrate(tablet)
        tap(tablet, "back")
        follows_the_calibration(tablet, "set")

        tap_upright(tablet, "normal", -20, 24)
        tap(tablet, "log-out", "confirm")
        tablet.until("the login to end", lambda: not login.sessions())
        tablet.check_log()
        login.again()
        follows_the_calibration(tablet, "next-login")
        tablet.ask("lock-session")
        tablet.until_status(session_locked=True)
        until_still(tablet, "lock-screen", lambda picture: is_warm_wall(picture, 0.5))
        assert tablet.call("read", login.config) == ""
        tablet.check_log()
    finally:
        tablet.call("shell", f"journalctl -b -o short-monotonic >{tablet.home}/journal.log")
