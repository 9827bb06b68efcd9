"""The seat, virtual terminals, the lid and the display's power."""

import re
import time

from rig.app import QUARTERS, App
from rig.picture import Picture
from rig.tablet import EV_KEY, Tablet

KEY_A, KEY_CTRL, KEY_ALT, KEY_F2, KEY_POWER = 30, 29, 56, 60, 116
CONSOLE, LOCKER = (0, 170, 0), (96, 32, 128)
VSYNC, HARDWARE_CLOCK, HARDWARE_COMPLETION = 1, 2, 4


def until_console(tablet: Tablet) -> None:
    tablet.until_logged("the seat went")
    tablet.call("write", "/dev/tty2", "\033[42m\033[2J")
    tablet.until_shown("console", lambda picture: picture.share(CONSOLE) > 0.9)


def until_crtc(tablet: Tablet, active: bool) -> None:
    def look() -> bool:
        state = tablet.call("read", "/sys/kernel/debug/dri/0/state")
        return re.findall(r"^\tactive=(\d)", state, re.MULTILINE) == [str(int(active))]

    tablet.until(f"the kernel to have the display {'on' if active else 'off'}", look)


def vt_switch_in_mid_turn(tablet: Tablet) -> None:
    tablet.start("[rotation]\nanimation-scale = 100")
    app = App(tablet)
    app.until_upright("normal")
    tablet.call("emit", "keyboard", [(EV_KEY, KEY_A, 1)])
    app.until_heard("key", lambda numbers: numbers == [KEY_A, 1])
    tablet.hold("90")
    tablet.until_status(phase="animating")
    tablet.press(KEY_CTRL, KEY_ALT, KEY_F2)
    until_console(tablet)
    app.until_heard("key", lambda numbers: numbers == [KEY_A, 0])
    tablet.call("emit", "keyboard", [(EV_KEY, KEY_A, 0)])
    assert [turn["outcome"] for turn in tablet.ask("history")] == ["cut-short"]
    tablet.call("switch_vt", 1)
    app.until_upright("90")
    app.check_tap("90", (0.3, 0.2))

    # A finger is down as we leave, and the tablet is turned while we are away.
    tablet.configure("")
    tablet.until_logged("config reloaded")
    app.forget()
    tablet.call("touch", "touchscreen", 0, tablet.at("90", 0.7, 0.7))
    app.until_heard("touch-down")
    tablet.call("switch_vt", 2)
    app.until_heard("touch-cancel")
    tablet.call("touch", "touchscreen", 0, None)
    tablet.hold("180")
    tablet.call("switch_vt", 1)
    app.until_upright("180")
    app.check_tap("180", (0.4, 0.2))


def locked_while_away(tablet: Tablet) -> None:
    def is_locked(picture: Picture) -> bool:
        assert not any(map(picture.find, QUARTERS.values())), "the window shows"
        return picture.share(LOCKER) > 0.9

    tablet.start()
    App(tablet).until_upright("normal")
    tablet.call("switch_vt", 2)
    until_console(tablet)
    tablet.spawn("swaylock.log", "swaylock", "--color", bytes(LOCKER).hex())
    tablet.until_status(session_locked=True)
    tablet.call("switch_vt", 1)
    tablet.until_shown("locked", is_locked)
    tablet.hold("90")
    tablet.until_shown(
        "locked-90", lambda picture: is_locked(picture) and tablet.ask("history") != []
    )


def lid_and_power(tablet: Tablet) -> None:
    tablet.start()
    app = App(tablet)
    app.until_upright("normal")
    tablet.switch("lid", True)
    until_crtc(tablet, active=False)
    tablet.hold("90")
    tablet.switch("lid", False)
    until_crtc(tablet, active=True)
    app.until_upright("90", "lid-open")

    tablet.press(KEY_POWER)
    until_crtc(tablet, active=False)
    tablet.press(KEY_POWER)
    app.until_upright("90", "power-key")
    tablet.run("upright", "msg", "power", "off")
    until_crtc(tablet, active=False)
    tablet.run("upright", "msg", "power", "on")
    app.until_upright("90", "power-on")
    app.check_tap("90", (0.3, 0.3))


def frames_are_flipped_and_none_when_idle(tablet: Tablet) -> None:
    tablet.start()
    app = App(tablet)
    app.until_upright("normal")
    app.check_tap("normal", (0.3, 0.3))
    _, flags, _ = app.until_heard("presented", lambda numbers: 0 <= numbers[0] < 60)
    assert flags == VSYNC | HARDWARE_CLOCK | HARDWARE_COMPLETION, flags

    def sleeps_for_two_seconds() -> bool:
        path = f"/proc/{tablet.compositor}/status"
        before = re.findall(r".*ctxt_switches.*", tablet.call("read", path))
        time.sleep(2)
        return before != [] and before == re.findall(
            r".*ctxt_switches.*", tablet.call("read", path)
        )

    tablet.until("the event loop to fall asleep", sleeps_for_two_seconds)


def says_why_it_cannot_start(tablet: Tablet) -> None:
    def complaint(groups: tuple[str, ...]) -> str:
        assert tablet.wait(tablet.spawn("refused.log", "upright", groups=groups)) == 1
        lines = [it for it in tablet.read("refused.log").splitlines() if it.startswith("upright:")]
        assert len(lines) == 1 and "--backend headless" in lines[0], lines
        return lines[0]

    assert "cannot take a seat" in complaint(groups=())
    tablet.set_udev_rules('SUBSYSTEM=="drm", ENV{ID_SEAT}="seat1"\n')
    try:
        tablet.call("shell", "udevadm trigger --settle -s drm")
        assert "seat0 has no usable DRM device" in complaint(groups=("video",))
    finally:
        tablet.set_udev_rules("")
        tablet.call("shell", "udevadm trigger --settle -s drm")
