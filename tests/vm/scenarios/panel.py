"""A DSI panel with vertical blanking, gamma and planes, drawn in software."""

import re

from rig.app import BLUE, GREEN, QUARTERS, RED, App, fills
from rig.picture import Picture
from rig.tablet import Tablet

from .session import CONSOLE, HARDWARE_CLOCK, KEY_A, KEY_ALT, KEY_CTRL, KEY_F2

EV_REL, REL_X = 2, 0
# DRM_MODE_ROTATE_0 to _270.
ROTATIONS = {"normal": 1, "90": 2, "180": 4, "270": 8}


def planes(tablet: Tablet) -> list[int]:
    """The rotation of each plane that the kernel has in use: the primary, then the cursor."""
    state = tablet.call("shell", "cat /sys/kernel/debug/dri/0/state")
    found = re.findall(
        r"^plane\[.*\n\tcrtc=(.*)\n(?:\t.*\n)*?\trotation=(\w+)", state, re.MULTILINE
    )
    return [int(rotation, 16) for crtc, rotation in found if crtc != "(null)"]


def until_planes(tablet: Tablet, *rotations: int) -> None:
    tablet.until(f"planes at {rotations}", lambda: planes(tablet) == list(rotations))


def turned_app_and_cursor_are_on_planes(tablet: Tablet) -> None:
    tablet.start()
    app = App(tablet, "--dmabuf")
    for index, transform in enumerate(("180", "270", "90")):
        tablet.hold(transform)
        app.until_upright(transform)
        until_planes(tablet, ROTATIONS[transform])
        app.check_tap(transform, (0.3 + index / 20, 0.3))

    tablet.hot_plug("mouse", "mouse", usb=True)
    tablet.call("emit", "mouse", [(EV_REL, REL_X, 6)] * 4)
    app.until_heard("pointer-at")
    until_planes(tablet, ROTATIONS["90"], ROTATIONS["normal"])
    x, y = app.heard("pointer-at")[-1]
    in_arrow = tablet.at("90", (x + 2) / tablet.size[1], (y + 10) / tablet.size[0])
    tablet.until_shown(
        "cursor",
        lambda picture: (
            fills(picture, "90") and not any(picture.has(it, in_arrow) for it in QUARTERS.values())
        ),
    )


def scaled_dmabuf_keeps_its_edges(tablet: Tablet) -> None:
    tablet.start()
    App(tablet, "--dmabuf", "--quarter-size").until_upright("normal")
    picture, (width, height) = tablet.machine.screenshot(), tablet.size
    edges = {(0, 0): RED, (width - 1, 0): GREEN, (0, height - 1): BLUE}
    assert all(picture.has(colour, at) for at, colour in edges.items()), list(
        map(picture.at, edges)
    )


def unchanged_frame_has_the_panels_sequence(tablet: Tablet) -> None:
    def flip(x: float) -> float:
        app.check_tap("normal", (x, 0.3))
        return app.until_heard("presented", lambda numbers: int(numbers[1]) & HARDWARE_CLOCK)[2]

    tablet.start()
    app = App(tablet)
    app.until_upright("normal")
    before = flip(0.2)
    # The first may still flip, to a buffer of the swapchain that had to catch up.
    for _ in range(5):
        app.forget()
        tablet.press(KEY_A)
        _, flags, unchanged = app.until_heard("presented")
    assert not int(flags) & HARDWARE_CLOCK, "there was a page flip"
    assert 0 < before <= unchanged < (after := flip(0.3)), (before, unchanged, after)


def night_light_is_not_left_on_the_console(tablet: Tablet) -> None:
    def is_tinted(picture: Picture) -> bool:
        red, blue = picture.at((1, 1))[0], picture.at((1, tablet.size[1] - 2))[2]
        return red > 200 and 0 < blue < 130

    def has_our_tint(picture: Picture) -> bool:
        return 135 < picture.at((1, tablet.size[1] - 2))[2] < 155

    def until_plain_console(name: str) -> None:
        tablet.call("write", "/dev/tty2", "\033[42m\033[2J")
        tablet.until_shown(name, lambda picture: picture.share(CONSOLE) > 0.9)

    tablet.start()
    App(tablet).until_upright("normal")
    hour = int(tablet.call("shell", "date +%H"))
    for key, value in ("from", (hour - 1) % 24), ("until", (hour + 2) % 24), ("light", "auto"):
        tablet.ask("set", f"appearance.night-{key} {value}")
    tablet.until_shown("our-own", has_our_tint)
    # Another program's table comes first, and ours is back after it.
    other = tablet.spawn("gammastep.log", "gammastep", "-m", "wayland", "-O", "2500")
    tablet.until_shown("theirs", is_tinted)
    tablet.call("send_signal", other, "SIGKILL")
    tablet.until_shown("our-own-again", has_our_tint)
    tablet.ask("set", f"appearance.night-from {(hour + 3) % 24}")
    tablet.ask("set", f"appearance.night-until {(hour + 4) % 24}")
    tablet.until_shown("by-day", lambda picture: picture.at((1, tablet.size[1] - 2)) == BLUE)

    tablet.spawn("gammastep.log", "gammastep", "-m", "wayland", "-O", "2500")
    tablet.until_shown("tinted", is_tinted)
    tablet.press(KEY_CTRL, KEY_ALT, KEY_F2)
    tablet.until_logged("the seat went")
    until_plain_console("away")
    tablet.call("switch_vt", 1)
    tablet.until_shown("tinted-again", is_tinted)
    # A switch that leads nowhere.
    tablet.run("upright", "msg", "vt", "1")
    tablet.until_shown("tinted-still", is_tinted)
    tablet.stop()
    tablet.call("switch_vt", 2)
    until_plain_console("after")


def refusing_panel_is_tried_until_it_lights(tablet: Tablet) -> None:
    try:
        tablet.start()
        app = App(tablet)
        app.until_upright("normal")
        tablet.run("upright", "msg", "power", "off")
        until_planes(tablet)
        tablet.set_panel_parameter("commits", False)
        tablet.run("upright", "msg", "power", "on")
        tablet.until("eight refusals", lambda: tablet.log().count("still refuses") >= 8)
    finally:
        tablet.set_panel_parameter("commits", True)
    app.until_upright("normal", "lit")
    assert "is disconnected" not in tablet.log()
    tablet.stop(expected="cannot draw on DSI-1")


def turned_in_its_sleep(tablet: Tablet) -> None:
    tablet.start()
    app = App(tablet)
    app.until_upright("normal")
    tablet.while_asleep("90")
    tablet.call("write", "/sys/power/state", "mem")
    tablet.until_logged("woke after")
    app.until_upright("90")
    app.check_tap("90", (0.3, 0.3))


def survives_a_gpu_reset(tablet: Tablet) -> None:
    """The driver's report is faked; what follows from it is real."""
    reset = f"{tablet.home}/reset"
    tablet.variables = {"LD_PRELOAD": "/programs/gpu-reset.so", "GPU_RESET": reset}
    tablet.start("[rotation]\nanimation-scale = 100")
    tablet.variables = {}
    app = App(tablet)
    app.until_upright("normal")
    tablet.hold("90")
    tablet.until_status(phase="animating")
    tablet.call("write", reset, "")
    tablet.until_logged("starting the renderer again")
    app.until_upright("90")
    app.check_tap("90", (0.3, 0.3))
    assert tablet.log().count("drawing with") == 2
    tablet.stop(expected="the GPU was reset")
