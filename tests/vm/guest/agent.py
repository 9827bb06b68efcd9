"""The guest's process 1, which starts udev and seatd, or a service of systemd's. It does what the
host asks.

Requests and answers are JSON lines on a virtio serial port. Each request names a method of Agent.
"""

import base64
import contextlib
import fcntl
import json
import os
import signal
import socket
import subprocess
import threading
import time
import traceback
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import inputs
import panel
import sleep
from accelerometers import G, HidAccelerometer, HidLightSensor, I2cAccelerometer, Reading
from inputs import Point

Kind = TypeVar("Kind", bound=inputs.Device)
VT_ACTIVATE = 0x5606
ENVIRONMENT = {
    "PATH": "/programs:/usr/sbin:/usr/bin",
    "LANG": "C.UTF-8",
    # virtio-gpu copies a buffer out once, at the page flip, without waiting for llvmpipe's
    # threads. With threads, a half-drawn frame can stay on the panel for good.
    "LP_NUM_THREADS": "0",
}


def wait_for(what: str, condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.02)


class Agent:
    def __init__(self) -> None:
        self.devices: dict[str, inputs.Device] = {}
        self.children: dict[int, subprocess.Popen[bytes]] = {}
        self.accelerometer: HidAccelerometer | I2cAccelerometer | None = None
        self.light_sensor: HidLightSensor | None = None
        self.reading: Reading = (0, -G, 0)

    def shell(self, script: str) -> str:
        done = subprocess.run(["sh", "-ec", script], capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"`{script}` ended with {done.returncode}: {done.stderr}")
        return done.stdout

    def read(self, path: str) -> str:
        """A file that is not there yet is empty."""
        with contextlib.suppress(FileNotFoundError):
            return Path(path).read_text(errors="replace")
        return ""

    def write(self, path: str, text: str) -> None:
        Path(path).write_text(text)

    def spawn(
        self, argv: list[str], user: int, groups: list[str], env: dict[str, str], log: str
    ) -> int:
        with open(log, "wb") as output:
            child = subprocess.Popen(
                argv,
                user=user,
                group=user,
                extra_groups=groups,
                env={**ENVIRONMENT, **env},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        self.children[child.pid] = child
        return child.pid

    def exit_status(self, pid: int) -> int | None:
        return self.children[pid].poll()

    def send_signal(self, pid: int, name: str) -> None:
        self.children[pid].send_signal(signal.Signals[name])

    def ask(self, path: str, request: object) -> object:
        """One exchange on the compositor's control socket; None while that is not listening."""
        with socket.socket(socket.AF_UNIX) as control:
            control.settimeout(60)
            if control.connect_ex(path):
                return None
            control.sendall(json.dumps(request).encode() + b"\n")
            return json.loads(control.makefile().readline())

    def switch_vt(self, number: int) -> None:
        with open("/dev/tty0", "wb") as console:
            fcntl.ioctl(console, VT_ACTIVATE, number)

    def read_panel(self) -> str:
        """What vkms shows, as a PPM, compressed and in base 64."""
        return base64.b64encode(zlib.compress(panel.read(), 1)).decode()

    def while_asleep(self, calls: list[tuple[str, list[object]]]) -> None:
        """Make these calls during the next sleep."""
        before = sleep.time_asleep()

        def wait_and_call() -> None:
            sleep.until_waking(before)
            for method, arguments in calls:
                getattr(self, method)(*arguments)

        threading.Thread(target=wait_and_call, daemon=True).start()

    def time_asleep(self) -> float:
        return sleep.time_asleep()

    def hold(self, reading: Reading) -> None:
        self.reading = reading
        if self.accelerometer:
            self.accelerometer.set(reading)

    def shine(self, lux: float) -> None:
        """The first call plugs the light sensor in."""
        self.light_sensor = self.light_sensor or HidLightSensor([lux])
        self.light_sensor.set([lux])

    def use_accelerometer(self, driver: str | None) -> None:
        """Replace the accelerometer, and wait until udev has caught up."""
        if self.accelerometer:
            self.accelerometer.unplug()
            self.accelerometer = None
        if driver == "hid":
            self.accelerometer = HidAccelerometer(self.reading)
        elif driver:
            self.accelerometer = I2cAccelerometer(driver, self.reading)
        if driver:
            wait_for("the IIO device", lambda: list(Path("/sys/bus/iio/devices").glob("iio:*")))
        self.shell("udevadm settle")

    def plug(self, name: str, kind: str, size: Sequence[int], usb: bool) -> None:
        self.devices[name] = inputs.make(kind, name, size, usb)

    def unplug(self, name: str) -> None:
        self.devices.pop(name).unplug()

    def device(self, name: str, kind: type[Kind]) -> Kind:
        device = self.devices[name]
        if not isinstance(device, kind):
            raise TypeError(f"{name} is no {kind.__name__}")
        return device

    def emit(self, name: str, events: Sequence[Sequence[int]]) -> None:
        """Each event in a frame of its own."""
        for kind, code, value in events:
            self.devices[name].emit((kind, code, value))

    def set_switch(self, name: str, switch: str, on: bool) -> None:
        self.devices[name].emit((inputs.EV_SW, inputs.SWITCHES[switch], on))

    def led(self, name: str, code: int) -> bool:
        return self.devices[name].led(code)

    def touch(self, name: str, slot: int, point: Point | None) -> None:
        self.device(name, inputs.Fingers).update({slot: point})

    def swipe(self, name: str, paths: Sequence[Sequence[Point]], seconds: float) -> float:
        return self.device(name, inputs.Fingers).swipe(paths, seconds)

    def draw(self, name: str, start: Point, end: Point, tilt: Sequence[int]) -> None:
        self.device(name, inputs.Pen).draw(start, end, tilt)


def start_udev_and_seatd(agent: Agent) -> None:
    subprocess.Popen(["seatd", "-g", "video"])
    subprocess.run(["/lib/systemd/systemd-udevd", "--daemon"], check=True)
    # Only what a compositor looks at: announcing every device would add seconds to the boot.
    agent.shell("udevadm trigger --action=add -s drm -s input -s graphics -s misc -s mem")
    wait_for("seatd", Path("/run/seatd.sock").exists)


def main() -> None:
    os.environ.clear()
    os.environ.update(ENVIRONMENT)
    # Hardware does not wait for its turn on the processor.
    os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(1))
    agent = Agent()
    sleep.allow()
    if not Path("/run/systemd/system").exists():
        start_udev_and_seatd(agent)
    wait_for("the port to the host", lambda: list(Path("/dev").glob("vport*")))
    port = os.open(next(Path("/dev").glob("vport*")), os.O_RDWR)  # it can be opened only once
    with open(port, "rb") as requests, open(port, "wb", closefd=False) as answers:

        def answer(error: str | None, value: object) -> None:
            answers.write(json.dumps([error, value]).encode() + b"\n")
            answers.flush()

        answer(None, "ready")
        for method, *arguments in map(json.loads, requests):
            try:
                answer(None, getattr(agent, method)(*arguments))
            except Exception:  # noqa: BLE001 - the host fails the test with it
                answer(traceback.format_exc(), None)


if __name__ == "__main__":
    # Process 1 stays behind to reap orphans. If its child dies, so does the guest.
    if worker := os.fork():
        while os.wait()[0] != worker:
            pass
    else:
        main()
