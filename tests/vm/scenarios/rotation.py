"""The screen, fingers and pen follow the kernel's accelerometer and switches."""

import json
import math
from pathlib import Path

from rig.app import MARK, App, fills
from rig.tablet import Tablet

SHIPPED_RULES = Path(__file__).parents[3] / "resources/udev/70-upright-accelerometer.rules"
KEY_ROTATE_DISPLAY, KEY_ROTATE_LOCK_TOGGLE, BTN_STYLUS = 153, 0x231, 0x14B
# A pen that leans towards the panel's right, as each upright picture sees it.
TILTS = {"normal": (30, 0), "90": (0, 30), "180": (-30, 0), "270": (0, -30)}


def until_sensor(tablet: Tablet, word: str) -> None:
    tablet.until(f"a {word} sensor", lambda: word in tablet.ask("status")["sensor_detail"])


def check_stroke(app: App, transform: str) -> None:
    tablet, start, end = app.tablet, (0.2, 0.7), (0.6, 0.4)
    app.forget()
    tablet.call("draw", "pen", tablet.at(transform, *start), tablet.at(transform, *end), (30, 0))
    app.until_heard_at("pen-at", start)
    app.until_heard_at("pen-up", end)
    app.until_heard("pen-pressure", lambda numbers: 0.4 < numbers[0] < 0.6)
    app.until_heard("pen-tilt", lambda numbers: math.dist(numbers, TILTS[transform]) < 2)
    app.until_heard("pen-button", lambda numbers: numbers == [BTN_STYLUS])


def four_poses(tablet: Tablet, reading: str) -> None:
    tablet.start()
    app = App(tablet)
    app.until_upright("normal")
    until_sensor(tablet, reading)
    for index, transform in enumerate(("90", "180", "270", "normal")):
        tablet.hold(transform)
        app.until_upright(transform)
        app.check_tap(transform, (0.15 + index / 20, 0.3))
        check_stroke(app, transform)
    status = json.loads(tablet.run("upright", "msg", "status", "--json"))
    assert (status["sensor"], status["rule"]) == ("iio", "sensor"), status


def four_poses_polled(tablet: Tablet) -> None:
    four_poses(tablet, "polled")


def four_poses_buffered(tablet: Tablet) -> None:
    if tablet.user != "root":
        tablet.set_udev_rules(SHIPPED_RULES.read_text())
    tablet.call("use_accelerometer", "hid")
    four_poses(tablet, "buffered")
    assert tablet.call("shell", "cat /sys/bus/iio/devices/iio:*/buffer/enable") == "1\n"


def small_update_in_the_far_corner(tablet: Tablet) -> None:
    """Damage in the turned picture's coordinates would miss what lies beyond the short side."""
    tablet.hold("90")
    tablet.start()
    app = App(tablet)
    app.until_upright("90")
    # Each lands in another buffer of the swapchain, which must catch up on the earlier ones.
    corners = [(0.9, 0.94), (0.1, 0.94), (0.9, 0.06), (0.8, 0.9)]
    for corner in corners:
        app.check_tap("90", corner)
    picture = tablet.machine.screenshot()
    assert fills(picture, "90")
    assert all(picture.has(MARK, tablet.at("90", *corner)) for corner in corners)


def sideways_panel_starts_upright(tablet: Tablet) -> None:
    tablet.call("use_accelerometer", None)
    tablet.start()
    app = App(tablet)
    app.until_upright("270", "no-sensor")
    app.check_tap("270", (0.2, 0.3))
    check_stroke(app, "270")
    tablet.until_logged('"panel_orientation":"270"')
    # The sensor's answer replaces the panel's orientation, and is not added to it.
    tablet.hold("270")
    tablet.call("use_accelerometer", "da280")
    tablet.until_status(pose="270", transform="270")
    assert tablet.ask("history") == [], "the picture turned"
    tablet.hold("normal")
    app.until_upright("normal")
    tablet.switch("tablet-mode", False)
    app.until_upright("270", "laptop")


def laptop_mode(tablet: Tablet) -> None:
    tablet.switch("tablet-mode", False)
    tablet.hold("180")
    tablet.start()
    app = App(tablet)
    app.until_upright("normal")
    tablet.until_status(tablet_mode=False, rule="laptop-mode")
    assert tablet.ask("history") == [], "the picture turned"
    tablet.switch("tablet-mode", True)
    app.until_upright("180")
    tablet.switch("tablet-mode", False)
    app.until_upright("normal", "back")
    tablet.unplug("switches")
    tablet.until_status(tablet_mode=None)
    app.until_upright("180", "no-switch")


def sensor_replug(tablet: Tablet) -> None:
    tablet.hold("90")
    tablet.start()
    app = App(tablet)
    app.until_upright("90")
    for driver, transform in (("kxcjk1013", "270"), ("hid", "180")):
        before = tablet.ask("status")["transform"]
        tablet.call("use_accelerometer", None)
        tablet.until_status(sensor="none", transform=before)
        tablet.hold(transform)
        tablet.call("use_accelerometer", driver)
        app.until_upright(transform)


def lock_survives_a_restart(tablet: Tablet) -> None:
    tablet.hold("90")
    tablet.start()
    tablet.until_status(transform="90", phase="idle")
    tablet.press(KEY_ROTATE_LOCK_TOGGLE)
    tablet.until_status(locked=True)
    tablet.stop()
    tablet.hold("normal")
    tablet.start("[rotation]\nsuggestions = false")
    app = App(tablet)
    app.until_upright("90")
    tablet.until_status(locked=True, rule="lock")
    tablet.press(KEY_ROTATE_DISPLAY)
    app.until_upright("180")
    tablet.run("upright", "msg", "unlock")
    app.until_upright("normal")


def dock_and_lock_switches(tablet: Tablet) -> None:
    """One device is also libinput's, for its tablet-mode switch; the other is ours alone."""
    tablet.unplug("switches")
    tablet.plug("switches", "switches tablet-mode dock")
    tablet.switch("tablet-mode", True)
    tablet.switch("dock", True)
    tablet.plug("slider", "switches rotation-lock")
    tablet.call("shell", "udevadm settle")
    tablet.start('[rotation]\ndocked = "180"')
    tablet.until_status(transform="180", rule="dock", tablet_mode=True)
    tablet.switch("dock", False)
    tablet.until_status(transform="normal", rule="sensor")
    tablet.switch("rotation-lock", True, "slider")
    tablet.until_status(locked=True)
    tablet.hold("90")
    tablet.until_status(pose="90", transform="normal")
    tablet.switch("rotation-lock", False, "slider")
    tablet.until_status(locked=False, transform="90")
    tablet.switch("tablet-mode", False)
    tablet.until_status(transform="normal", tablet_mode=False)
    # Both are opened anew after a visit to another terminal.
    tablet.call("switch_vt", 2)
    tablet.until_logged("the seat went")
    tablet.switch("dock", True)
    tablet.call("switch_vt", 1)
    tablet.until_status(transform="180", rule="dock")
    tablet.switch("rotation-lock", True, "slider")
    tablet.until_status(locked=True)
    assert "tablet_mode: None" not in tablet.log(), "leaving was taken for unplugging"
