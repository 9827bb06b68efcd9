"""Accelerometers and a light sensor, played from user space to unmodified kernel drivers."""

import fcntl
import os
import select
import struct
import time
from array import array
from collections.abc import Sequence
from pathlib import Path
from threading import Thread

G = 9.80665  # m/s^2
Reading = Sequence[float]
# driver: address (see i2c_stub in rig/kernel.py), id register, id, X register, bits, m/s^2 a count
I2C_CHIPS = {
    "da280": (0x26, 0x01, 0x13, 0x02, 14, 0.002395019),
    "kxcjk1013": (0x0F, 0x0F, 0x11, 0x06, 12, 0.019163),
}


def quantise(reading: Reading, step: float, bits: int) -> list[int]:
    """Turn m/s^2 into signed counts, saturating as a real sensor does."""
    limit = 1 << bits - 1
    return [round(max(-limit, min(limit - 1, value / step))) for value in reading]


def hid_item(tag: int, value: int) -> bytes:
    """A short item of a HID report descriptor, here always with four bytes of data."""
    return struct.pack("<Bi", tag | 3, value)


def hid_descriptor(sensor: int, field: int, inputs: Sequence[int], exponent: int) -> bytes:
    """A sensor hub with one sensor; usages are from the HID Sensors page (0x20)."""
    PAGE, USAGE, MINIMUM, MAXIMUM, EXPONENT = 0x04, 0x08, 0x14, 0x24, 0x54
    SIZE, ID, COUNT, INPUT, FEATURE = 0x74, 0x84, 0x94, 0x80, 0xB0
    PHYSICAL, APPLICATION, LOGICAL = 0, 1, 2

    def usage(number: int) -> bytes:
        return hid_item(USAGE, 0x20 << 16 | number)

    def collection(number: int, kind: int, *parts: bytes) -> bytes:
        return usage(number) + hid_item(0xA0, kind) + b"".join(parts) + b"\xc0"

    def shape(bits: int, low: int, high: int, exponent: int = 0) -> bytes:
        return (
            hid_item(SIZE, bits)
            + hid_item(COUNT, 1)
            + hid_item(MINIMUM, low)
            + hid_item(MAXIMUM, high)
            + hid_item(EXPONENT, exponent & 15)
        )

    def value(kind: int, number: int, *layout: int) -> bytes:
        return usage(number) + shape(*layout) + hid_item(kind, 2)

    def choice(number: int, first: int) -> bytes:
        """A feature that selects one of six usages, counted from 1."""
        options = [usage(first + i) for i in range(6)]
        return shape(8, 1, 6) + collection(number, LOGICAL, *options, hid_item(FEATURE, 0))

    return hid_item(PAGE, 0x20) + collection(
        0x01,
        APPLICATION,
        hid_item(ID, 1),
        collection(
            sensor,
            PHYSICAL,
            choice(0x0316, 0x0840),  # reporting state: 1 none, 2 all events
            choice(0x0319, 0x0850),  # power state: 2 full power, 6 off
            value(FEATURE, 0x030E, 32, 0, 2**31 - 1),  # report interval in ms
            value(FEATURE, 0x1000 | field, 16, 0, 65535, -3),  # sensitivity (stored, not applied)
            *(value(INPUT, it, 16, -32768, 32767, exponent) for it in inputs),
        ),
    )


class HidAccelerometer:
    """A HID sensor hub on /dev/uhid, for the hid-sensor-hub and hid-sensor-accel-3d drivers."""

    # From linux/uhid.h.
    GET_REPORT, GET_REPORT_REPLY, CREATE2, INPUT2, SET_REPORT, SET_REPORT_REPLY = range(9, 15)
    FEATURE_REPORT = 0
    FEATURES = struct.Struct("<BBBIH")  # the report id, then the descriptor's four features
    DESCRIPTOR = hid_descriptor(0x73, 0x0452, (0x0453, 0x0454, 0x0455), -3)  # X, Y, Z in mg

    def __init__(self, reading: Reading) -> None:
        self.set(reading)
        self.features = self.FEATURES.pack(1, 1, 6, 100, 0)
        self.plugged = True
        self.fd = os.open("/dev/uhid", os.O_RDWR)
        descriptor, bus_i2c = self.DESCRIPTOR, 0x18
        self.send(
            "128s128xHH16x",
            self.CREATE2,
            b"Virtual Tablet Sensor Hub",
            len(descriptor),
            bus_i2c,
            data=descriptor,
        )
        self.thread = Thread(target=self.serve, daemon=True)
        self.thread.start()

    def set(self, reading: Reading) -> None:
        self.report = struct.pack("<B3h", 1, *quantise(reading, G / 1000, 16))

    def unplug(self) -> None:
        self.plugged = False
        self.thread.join()
        os.close(self.fd)

    def send(self, layout: str, *fields: int | bytes, data: bytes = b"") -> None:
        os.write(self.fd, struct.pack("<I" + layout, *fields) + data)

    def serve(self) -> None:
        """Answer the driver, and stream samples for as long as it has the sensor switched on."""
        sent = 0.0
        while self.plugged:
            _, reporting, power, interval, _ = self.FEATURES.unpack(self.features)
            wait = 0.1
            if reporting == 2 and power == 2:
                period = max(interval or 100, 10) / 1000  # 0 asks for the default
                if time.monotonic() >= sent + period:
                    sent = time.monotonic()
                    self.send("H", self.INPUT2, len(self.report), data=self.report)
                wait = max(0, min(wait, sent + period - time.monotonic()))
            if select.select([self.fd], [], [], wait)[0]:
                self.answer(os.read(self.fd, 8192))

    def answer(self, event: bytes) -> None:
        kind, request, _, report_type, size = struct.unpack_from("<IIBBH", event)
        if kind == self.GET_REPORT:
            report = self.features if report_type == self.FEATURE_REPORT else self.report
            self.send("IHH", self.GET_REPORT_REPLY, request, 0, len(report), data=report)
        elif kind == self.SET_REPORT:
            if size == self.FEATURES.size:
                self.features = event[12 : 12 + size]
            self.send("IH", self.SET_REPORT_REPLY, request, 0)


class HidLightSensor(HidAccelerometer):
    """The same hub, for the hid-sensor-als driver. A reading is one number, in lux."""

    DESCRIPTOR = hid_descriptor(0x41, 0x04D0, [0x04D1], 0)

    def set(self, reading: Reading) -> None:
        self.report = struct.pack("<Bh", 1, *quantise(reading, 1, 16))


class I2cAccelerometer:
    """A chip's registers in i2c-stub, for that chip's driver. It has no interrupt line."""

    BUS = Path("/sys/bus/i2c/devices/i2c-0")  # i2c-stub is the guest's only adapter

    def __init__(self, driver: str, reading: Reading) -> None:
        self.address, id_register, chip_id, self.x, self.bits, self.step = I2C_CHIPS[driver]
        self.fd = os.open("/dev/i2c-0", os.O_RDWR)
        fcntl.ioctl(self.fd, 0x0703, self.address)  # I2C_SLAVE
        self.write_word(id_register, chip_id)
        self.set(reading)
        (self.BUS / "new_device").write_text(f"{driver} {self.address:#x}")

    def set(self, reading: Reading) -> None:
        for axis, count in enumerate(quantise(reading, self.step, self.bits)):
            self.write_word(self.x + 2 * axis, count << 16 - self.bits)  # left-justified

    def unplug(self) -> None:
        (self.BUS / "delete_device").write_text(f"{self.address:#x}")
        os.close(self.fd)

    def write_word(self, register: int, word: int) -> None:
        data = array("h", [word] + [0] * 16)  # union i2c_smbus_data
        write, word_data = 0, 3
        request = struct.pack("BBIP", write, register, word_data, data.buffer_info()[0])
        fcntl.ioctl(self.fd, 0x0720, request)  # I2C_SMBUS
