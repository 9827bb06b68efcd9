"""Input devices made through uinput. The numbers are from linux/input-event-codes.h."""

import contextlib
import fcntl
import os
import struct
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

EV_SYN, EV_KEY, EV_REL, EV_ABS, EV_SW, EV_LED = 0, 1, 2, 3, 5, 17
ABS_X, ABS_Y, ABS_PRESSURE, ABS_TILT_X, ABS_TILT_Y = 0x00, 0x01, 0x18, 0x1A, 0x1B
MT_SLOT, MT_X, MT_Y, MT_ID = 0x2F, 0x35, 0x36, 0x39
BTN_LEFT, BTN_RIGHT, BTN_TOOL_PEN, BTN_TOUCH, BTN_STYLUS = 0x110, 0x111, 0x140, 0x14A, 0x14B
FINGER_COUNTS = (0x145, 0x14D, 0x14E)  # BTN_TOOL_FINGER, _DOUBLETAP, _TRIPLETAP
PROP_POINTER, PROP_DIRECT = 0, 1
BUS_USB, BUS_PS2, BUS_HOST = 0x03, 0x11, 0x19
SWITCHES = {"lid": 0, "tablet-mode": 1, "dock": 5, "rotation-lock": 0x0C}
# As on real hardware the digitizers do not count in pixels, so a program must scale them.
UNITS_PER_PIXEL, UNITS_PER_MM = 4, 16
EVENT = struct.Struct("16xHHi")

Point = Sequence[float]
Event = tuple[int, int, int]
Axis = tuple[int, int, int]  # least, most, units per mm or radian


class Device:
    def __init__(
        self,
        name: str,
        codes: Mapping[int, Iterable[int]],
        axes: Mapping[int, Axis] | None = None,
        prop: int | None = None,
        bus: int = BUS_HOST,
    ) -> None:
        self.fd = os.open("/dev/uinput", os.O_RDWR | os.O_NONBLOCK)
        self.leds: dict[int, int] = {}
        set_bit = {EV_KEY: 101, EV_REL: 102, EV_ABS: 103, EV_LED: 105, EV_SW: 109}
        for kind, listed in {**codes, EV_ABS: axes or ()}.items():
            for code in listed:
                self.ioctl(100, kind)  # UI_SET_EVBIT
                self.ioctl(set_bit[kind], code)
        if prop is not None:
            self.ioctl(110, prop)  # UI_SET_PROPBIT
        for code, (least, most, resolution) in (axes or {}).items():
            self.ioctl(4, struct.pack("H6i", code, 0, least, most, 0, 0, resolution))  # ABS_SETUP
        self.ioctl(3, struct.pack("H6x80s4x", bus, name.encode()))  # UI_DEV_SETUP
        fcntl.ioctl(self.fd, 0x5501)  # UI_DEV_CREATE

    def ioctl(self, number: int, argument: int | bytes) -> None:
        """_IOW('U', number, argument)"""
        request = 1 << 30 | ord("U") << 8 | number
        if isinstance(argument, int):
            fcntl.ioctl(self.fd, request | 4 << 16, argument)
        else:
            fcntl.ioctl(self.fd, request | len(argument) << 16, argument)

    def emit(self, *events: Event) -> None:
        """Send the events as one frame."""
        os.write(self.fd, b"".join(EVENT.pack(*event) for event in (*events, (EV_SYN, 0, 0))))

    def led(self, code: int) -> bool:
        with contextlib.suppress(BlockingIOError):
            while True:
                kind, changed, value = EVENT.unpack(os.read(self.fd, EVENT.size))
                if kind == EV_LED:
                    self.leds[changed] = value
        return bool(self.leds.get(code))

    def unplug(self) -> None:
        os.close(self.fd)


def glide(start: Point, end: Point, seconds: float) -> Iterator[Point]:
    """The points of a straight line in real time, one every 10 ms."""
    steps, began = max(1, round(seconds * 100)), time.monotonic()
    for step in range(steps + 1):
        time.sleep(max(0, began + step / 100 - time.monotonic()))
        yield [a + (b - a) * step / steps for a, b in zip(start, end, strict=True)]


def length(pixels: int) -> Axis:
    return 0, pixels * UNITS_PER_PIXEL - 1, UNITS_PER_MM


def position(x_code: int, y_code: int, point: Point) -> list[Event]:
    x, y = (int(value * UNITS_PER_PIXEL) for value in point)
    return [(EV_ABS, x_code, x), (EV_ABS, y_code, y)]


class Fingers(Device):
    """A touchscreen, or with `pad` a touchpad."""

    def __init__(self, name: str, size: Sequence[int], bus: int, pad: bool) -> None:
        x, y = map(length, size)
        axes = {ABS_X: x, ABS_Y: y, MT_X: x, MT_Y: y, MT_SLOT: (0, 9, 0), MT_ID: (0, 65535, 0)}
        keys = [BTN_TOUCH, *([BTN_LEFT, BTN_RIGHT, *FINGER_COUNTS] if pad else [])]
        super().__init__(name, {EV_KEY: keys}, axes, PROP_POINTER if pad else PROP_DIRECT, bus)
        self.down: dict[int, Point] = {}
        self.last_id = 0

    def update(self, fingers: Mapping[int, Point | None]) -> None:
        """Put down, move or, with None, lift fingers in one frame."""
        events: list[Event] = []
        for slot, point in fingers.items():
            events.append((EV_ABS, MT_SLOT, slot))
            if point is None:
                self.down.pop(slot, None)
                events.append((EV_ABS, MT_ID, -1))
                continue
            if slot not in self.down:
                self.last_id = (self.last_id + 1) % 65536
                events.append((EV_ABS, MT_ID, self.last_id))
            self.down[slot] = point
            events += position(MT_X, MT_Y, point)
        if self.down:  # the single-touch axes follow the oldest finger
            events += position(ABS_X, ABS_Y, next(iter(self.down.values())))
        events += [(EV_KEY, key, len(self.down) == n + 1) for n, key in enumerate(FINGER_COUNTS)]
        self.emit(*events, (EV_KEY, BTN_TOUCH, bool(self.down)))

    def swipe(self, paths: Sequence[Sequence[Point]], seconds: float) -> float:
        """One finger along each path, all together. Returns how long the longest stall was."""
        times = []
        starts, ends = ([value for path in paths for value in path[i]] for i in (0, 1))
        for values in glide(starts, ends, seconds):
            self.update({slot: values[2 * slot : 2 * slot + 2] for slot in range(len(paths))})
            times.append(time.monotonic())
        self.update(dict.fromkeys(range(len(paths))))
        return max(b - a for a, b in pairwise([*times, time.monotonic()]))


class Pen(Device):
    def __init__(self, name: str, size: Sequence[int], bus: int, direct: bool) -> None:
        x, y = map(length, size)
        tilt = (-90, 90, 57)
        axes = {ABS_X: x, ABS_Y: y, ABS_PRESSURE: (0, 4095, 0), ABS_TILT_X: tilt, ABS_TILT_Y: tilt}
        keys = [BTN_TOOL_PEN, BTN_TOUCH, BTN_STYLUS]
        super().__init__(name, {EV_KEY: keys}, axes, PROP_DIRECT if direct else PROP_POINTER, bus)

    def draw(self, start: Point, end: Point, tilt: Sequence[int]) -> None:
        """A line at half pressure with the barrel button held, resting a moment at its end.

        It is short enough for evdev's queue, so nothing is lost if the reader is busy.
        """

        def update(point: Point, pressure: int = 0, near: bool = True) -> None:
            self.emit(
                *position(ABS_X, ABS_Y, point),
                (EV_ABS, ABS_PRESSURE, pressure),
                (EV_ABS, ABS_TILT_X, tilt[0]),
                (EV_ABS, ABS_TILT_Y, tilt[1]),
                (EV_KEY, BTN_TOOL_PEN, near),
                (EV_KEY, BTN_TOUCH, pressure > 0),
                (EV_KEY, BTN_STYLUS, pressure > 0),
            )

        update(start)
        # The pressure wavers because the kernel drops frames that change nothing, and libinput
        # takes a pen that has been silent for 50 ms to be gone.
        for path, seconds in (((start, end), 0.12), ((end, end), 0.08)):
            for step, point in enumerate(glide(*path, seconds)):
                update(point, 2048 + step % 2)
        update(end)
        update(end, near=False)


def make(kind: str, name: str, size: Sequence[int], usb: bool) -> Device:
    bus = BUS_USB if usb else BUS_HOST
    match kind.split():
        case ["touchscreen" | "touchpad"]:
            return Fingers(name, size, bus, pad=kind == "touchpad")
        case ["pen" | "drawing-tablet"]:
            return Pen(name, size, bus, direct=kind == "pen")
        case ["keyboard" | "ps2-keyboard"]:
            bus = BUS_PS2 if kind == "ps2-keyboard" else bus
            return Device(name, {EV_KEY: [*range(1, 249), 0x231], EV_LED: range(3)}, bus=bus)
        case ["mouse"]:
            return Device(name, {EV_KEY: [BTN_LEFT, BTN_RIGHT], EV_REL: [0, 1, 8]}, bus=bus)
        case ["switches", *names]:
            return Device(name, {EV_SW: [SWITCHES[it] for it in names]}, bus=bus)
    raise ValueError(f"no device is a {kind}")
