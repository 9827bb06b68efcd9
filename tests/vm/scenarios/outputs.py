"""Displays and cards coming and going, modes, and direct scan-out."""

import re
from functools import partial
from typing import Any

from rig.app import MARK, RED, App, fills
from rig.picture import Picture
from rig.tablet import Tablet

# Every connector of the guest is of unknown kind, so with two the config must name the panel.
CONFIG = """
[[output]]
name = "*"
mode = "640x480"
[[output]]
name = "Virtual-1"
built-in = true
"""


def set_connector(tablet: Tablet, name: str, status: str) -> None:
    tablet.call(
        "shell",
        f"cd /sys/class/drm/card*-{name}; echo {status} >status; udevadm trigger --settle -s drm",
    )


def outputs(tablet: Tablet) -> dict[str, Any]:
    return {output["name"]: output for output in tablet.ask("status")["outputs"]}


def use_monitor(tablet: Tablet, name: str) -> App:
    """Plug a monitor with a touchscreen into a turned tablet, and open an app on it."""
    tablet.set_udev_rules(f'ATTRS{{name}}=="monitor", ENV{{WL_OUTPUT}}="{name}"\n')
    tablet.hold("90")
    tablet.start(CONFIG)
    tablet.until_status(transform="90", phase="idle")
    set_connector(tablet, name, "on")
    monitor = tablet.until("the monitor", lambda: outputs(tablet).get(name))
    assert (monitor["transform"], monitor["x"]) == ("normal", tablet.size[1]), monitor
    assert (monitor["width"], monitor["height"]) == (640, 480), monitor
    tablet.hot_plug("monitor", "touchscreen", usb=True)
    tablet.tap(tablet.at("normal", 0.1, 0.1), "monitor")
    app = App(tablet)
    tablet.until_shown("monitor", lambda picture: fills(picture, "normal"), name)
    tablet.tap(tablet.at("normal", 0.7, 0.2), "monitor")
    app.until_heard_at("touch-down", (0.7, 0.2))
    mark = 0.7 * monitor["width"], 0.2 * monitor["height"]
    tablet.until_shown("monitor-tap", lambda picture: picture.has(MARK, mark), name)
    return app


def monitor_hot_plug_and_mode(tablet: Tablet) -> None:
    try:
        app = use_monitor(tablet, "Virtual-2")
        tablet.run("wlr-randr", "--output", "Virtual-2", "--mode", "800x600")
        tablet.until_shown(
            "mode",
            lambda picture: (
                (picture.width, picture.height) == (800, 600) and fills(picture, "normal")
            ),
            "Virtual-2",
        )
    finally:
        set_connector(tablet, "Virtual-2", "off")
    app.until_upright("90", "moved-over")
    assert list(outputs(tablet)) == ["Virtual-1"]


def mirror_stays_upright(tablet: Tablet) -> None:
    def shows_app_fitted(transform: str, picture: Picture) -> bool:
        width, height = tablet.size if transform == "normal" else tablet.size[::-1]
        scale = min(picture.width / width, picture.height / height)
        left, top = (picture.width - width * scale) / 2, (picture.height - height * scale) / 2
        inside = (left + 0.1 * width * scale, top + 0.1 * height * scale)
        return picture.has(RED, inside) and picture.has((0, 0, 0), (left / 2, top / 2))

    tablet.start(CONFIG)
    app = App(tablet)
    try:
        set_connector(tablet, "Virtual-2", "on")
        tablet.until_status(can_mirror=True)
        tablet.ask("mirror", "on")
        for transform in "normal", "90":
            tablet.hold(transform)
            app.until_upright(transform)
            is_right = partial(shows_app_fitted, transform)
            tablet.until_shown(f"mirror-{transform}", is_right, "Virtual-2")
        tablet.hold("normal")
    finally:
        set_connector(tablet, "Virtual-2", "off")
    app.until_upright("normal", "unplugged")


def second_card(tablet: Tablet) -> None:
    """Its display shows what the first card draws, until the card is pulled out."""
    slot = tablet.call("shell", "basename $(readlink /sys/class/drm/card1/device)").strip()
    app = use_monitor(tablet, "Virtual-3")
    tablet.call("write", f"/sys/bus/pci/devices/{slot}/remove", "1")
    app.until_upright("90", "moved-over")
    assert list(outputs(tablet)) == ["Virtual-1"]
    tablet.call("write", "/sys/bus/pci/rescan", "1")
    set_connector(tablet, "Virtual-[3-9]", "on")
    tablet.until("the card to return", lambda: len(outputs(tablet)) == 2)


def direct_scan_out(tablet: Tablet) -> None:
    def shows_the_apps_buffer() -> bool:
        return re.findall(r"direct scan-out on \S+ (\w+)", tablet.log())[-1:] == ["began"]

    tablet.start('[[output]]\nname = "VGA-1"\nmode = "640x480"\nbuilt-in = true')
    app = App(tablet, "--dmabuf")
    app.until_upright("normal")
    tablet.until("direct scan-out", shows_the_apps_buffer)
    app.check_tap("normal", (0.3, 0.3))
    # The guest's plane cannot turn a buffer.
    tablet.hold("90")
    app.until_upright("90")
    assert not shows_the_apps_buffer()
    tablet.hold("normal")
    app.until_upright("normal", "back")
    tablet.until("direct scan-out", shows_the_apps_buffer)
