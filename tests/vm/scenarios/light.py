"""The backlight, following the kernel's hid-sensor-als driver."""

import time

from rig.tablet import Tablet

LEVEL = "/sys/class/backlight/panel/brightness"
INDOORS = 350  # at 100 lux, on the curve that nobody has taught


def brightness_follows_the_light(tablet: Tablet) -> None:
    def level() -> int:
        return int(tablet.call("read", LEVEL))

    def until_near(wanted: int) -> None:
        tablet.until(f"the level {wanted}", lambda: abs(level() - wanted) <= 3)

    modules = "for it in $(cat light) fake_backlight; do grep -q ^$it /proc/modules || "
    tablet.call("shell", f"cd /rig/modules; {modules} /bin/busybox insmod $it.ko; done")
    tablet.call("shine", 100)
    listing = "ls /sys/bus/iio/devices/*/"
    tablet.until("the sensor", lambda: "in_illuminance_raw" in tablet.call("shell", listing))
    tablet.start()
    tablet.until_status(auto_brightness=True)
    until_near(INDOORS)

    tablet.call("shine", 0)  # a hand
    tablet.hold("90")
    time.sleep(3)
    tablet.call("shine", 100)
    time.sleep(2)
    assert abs(level() - INDOORS) <= 3, level()

    tablet.call("shine", 5000)
    tablet.until("a ramp", lambda: INDOORS + 50 < level() < 950)
    until_near(1000)
    tablet.call("write", LEVEL, "800")
    stored = f"{tablet.home}/.local/state/upright/brightness.toml"
    tablet.until("the lesson", lambda: "lux" in tablet.call("read", stored))
    tablet.call("shine", 100)
    until_near(INDOORS)
    tablet.stop()
    tablet.call("shine", 5000)
    tablet.start()
    until_near(800)
