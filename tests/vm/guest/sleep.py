"""Sleep as the kernel's pm_test=core gives it: programs freeze, drivers suspend and the clocks
part, but the firmware is not entered, and it ends by itself."""

import time
from pathlib import Path

SECONDS = 3


def allow() -> None:
    """Only where modules/stay_awake.c is loaded. The calling thread will not be frozen."""
    spare_me = Path("/sys/module/stay_awake/parameters/spare_me")
    if spare_me.exists():
        spare_me.write_text("1")
        Path("/sys/power/mem_sleep").write_text("deep")
        Path("/sys/power/pm_test").write_text("core")
        Path("/sys/module/suspend/parameters/pm_test_delay").write_text(str(SECONDS))


def time_asleep() -> float:
    return time.clock_gettime(time.CLOCK_BOOTTIME) - time.monotonic()


def until_waking(time_asleep_before: float) -> None:
    """The clocks part when a sleep ends, a little before other programs run again."""
    while time_asleep() < time_asleep_before + 0.5:
        time.sleep(0.002)
