"""A GPU driver: on the display's own device, and on another."""

import base64
import gzip
import re
import time

from rig import gears
from rig.app import MARK, App, fills
from rig.picture import Picture
from rig.tablet import Tablet

from .session import KEY_A

COPIED = "frames for DSI-1 are copied"


def gl_apps_get_the_gpu(tablet: Tablet) -> None:
    tablet.start()
    tablet.variables = {"WAYLAND_DEBUG": "1"}
    native = tablet.spawn("es2gears.log", "es2gears_wayland")
    gears.until_upright(tablet, "normal", "wayland")
    tablet.hold("90")
    gears.until_upright(tablet, "90", "wayland")
    tablet.call("send_signal", native, "SIGKILL")
    requests = tablet.read("es2gears.log")
    assert "zwp_linux_buffer_params_v1" in requests and "get_surface_feedback" in requests
    # This driver has only the implicit modifier, which is never scanned out.
    assert "tranche_flags(1)" not in requests
    tablet.until("the window to close", lambda: not tablet.ask("windows"))

    tablet.variables = {"DISPLAY": ":0"}
    tablet.spawn("glxgears.log", "stdbuf", "-oL", "glxgears", "-info")
    gears.until_upright(tablet, "90", "x11")
    assert re.search("GL_RENDERER *= virgl", tablet.read("glxgears.log"))
    tablet.hold("180")
    gears.until_upright(tablet, "180", "x11")


def explicit_sync(tablet: Tablet) -> None:
    """The app's marks are ready only when a key is pressed."""
    tablet.start()
    app = App(tablet, "--explicit-sync")
    app.until_upright("normal")
    point = tablet.at("normal", 0.3, 0.3)
    tablet.tap(point)
    app.until_heard("committed", lambda numbers: numbers == [2])
    time.sleep(2)
    assert not tablet.machine.screenshot().has(MARK, point), "it was shown before it was ready"
    assert app.heard("released")[-1] == [0], "a buffer was released while it was shown"
    tablet.press(KEY_A)
    tablet.until_shown("ready", lambda picture: picture.has(MARK, point))
    app.until_heard("released", lambda numbers: numbers == [1])


def bad_gpu_requests_end_only_their_client(tablet: Tablet) -> None:
    def descriptors(kind: str) -> int:
        return str(tablet.call("shell", f"ls -l /proc/{tablet.compositor}/fd")).count(kind)

    tablet.start()
    app = App(tablet, "--gpu")
    app.until_upright("normal")
    before = descriptors("eventfd")
    tablet.run("vm-client", "--rude")
    tablet.until(
        "their descriptors to be closed",
        lambda: (descriptors("eventfd"), descriptors("syncobj")) == (before, 0),
    )
    app.check_tap("normal", (0.3, 0.3))


def turn_on_separate_devices(tablet: Tablet) -> None:
    tablet.start()
    tablet.until_logged("drawing with renderD")
    app = App(tablet, "--gpu")
    app.until_upright("normal")
    tablet.hold("90")
    app.until_upright("90")
    app.check_tap("90", (0.3, 0.3))


def separate_devices_share_buffers(tablet: Tablet) -> None:
    turn_on_separate_devices(tablet)
    assert COPIED not in tablet.log()


def separate_devices_that_cannot_share(tablet: Tablet) -> None:
    tablet.set_panel_parameter("imports", False)
    try:
        turn_on_separate_devices(tablet)
    finally:
        tablet.set_panel_parameter("imports", True)
    assert COPIED in tablet.log()


def late_gpu_takes_over(tablet: Tablet) -> None:
    """As when a session starts on the firmware's framebuffer. The GPU waits on another seat."""

    def announce_gpu(action: str) -> None:
        tablet.call("shell", f"udevadm trigger --settle -c {action} /sys/class/drm/card0")

    tablet.set_udev_rules('SUBSYSTEM=="drm", KERNEL=="card0", ENV{ID_SEAT}="seat1"\n')
    try:
        announce_gpu("change")
        tablet.start()
        app = App(tablet)
        app.until_upright("normal", "software")
        assert "done in software" in tablet.log()
        assert "wl_drm" not in tablet.run("wayland-info")
    finally:
        tablet.set_udev_rules("")
        announce_gpu("add")
    tablet.until_logged("drawing with renderD")
    app.until_upright("normal", "gpu")
    app.check_tap("normal", (0.3, 0.3))
    listed = tablet.run("wayland-info")
    assert (listed.count("'wl_drm'"), listed.count("'zwp_linux_dmabuf_v1'")) == (1, 1), listed
    pid = tablet.spawn("es2gears.log", "es2gears_wayland")
    tablet.hold("90")
    gears.until_upright(tablet, "90", "gears")
    assert gears.uses_gpu(tablet, pid)


def capture_into_a_dmabuf(tablet: Tablet) -> None:
    tablet.start()
    app = App(tablet)
    app.until_upright("normal")
    mirror = App(tablet, "--capture")
    tablet.until("the capture's window", lambda: len(tablet.ask("windows")) == 2)
    tablet.call("send_signal", app.pid, "SIGKILL")
    tablet.until("the app to close", lambda: len(tablet.ask("windows")) == 1)
    mirror.until_upright("normal", "capture")


def capture_into_shared_memory(tablet: Tablet) -> None:
    tablet.start()
    app = App(tablet)
    for transform in "normal", "90":
        tablet.hold(transform)
        app.until_upright(transform)
        packed = tablet.run("sh", "-c", "grim -t ppm - | gzip | base64")
        picture = Picture(gzip.decompress(base64.b64decode(packed)))
        # grim turns the picture upright.
        assert (picture.width > picture.height) == (transform == "normal")
        assert fills(picture, "normal")
