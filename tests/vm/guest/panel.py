"""Reads what vkms shows, as it composes it: every plane, turned, through the gamma table."""

import fcntl
import select
import struct
import time
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

PARAMETERS = Path("/sys/module/vkms/parameters")  # see modules/panel.c
# From drm.h and virtgpu_drm.h.
HANDLE_TO_FD, FD_TO_HANDLE, GET_RESOURCES, GET_CRTC, GET_FB2 = 0x2D, 0x2E, 0xA0, 0xA1, 0xCE
TRANSFER_FROM_HOST, WAIT = 0x46, 0x48


def ioctl(file: BinaryIO, number: int, layout: str, *fields: int) -> tuple[int, ...]:
    """A DRM ioctl on a struct of integers. Fields that are left out are zero."""
    shape = struct.Struct("=" + layout)
    blank = shape.unpack(bytes(shape.size))
    request = 3 << 30 | shape.size << 16 | ord("d") << 8 | number
    return shape.unpack(fcntl.ioctl(file, request, shape.pack(*fields, *blank[len(fields) :])))


def fetch_from_gpu(card: BinaryIO, framebuffer: int, node: Path) -> None:
    """virgl keeps a buffer's pixels on the host until it is asked for them."""
    try:
        _, width, height, _, _, handle, *_ = ioctl(card, GET_FB2, "17I4x4Q", framebuffer)
        buffer = ioctl(card, HANDLE_TO_FD, "IIi", handle)[2]
        with node.open("r+b", buffering=0) as gpu, open(buffer):
            handle = ioctl(gpu, FD_TO_HANDLE, "IIi", 0, 0, buffer)[0]
            ioctl(gpu, TRANSFER_FROM_HOST, "11I", handle, 0, 0, 0, width, height, 1)
            ioctl(gpu, WAIT, "II", handle)
    except OSError:
        pass  # the buffer is vkms's own, or has just been replaced


def shown_framebuffer(card: BinaryIO) -> int:
    crtcs = array("I", [0])
    ioctl(card, GET_RESOURCES, "4Q8I", 0, crtcs.buffer_info()[0], 0, 0, 0, 1)
    return ioctl(card, GET_CRTC, "Q8I10H44x", 0, 0, crtcs[0])[3]


def take_lines(debug: Path, count: int, meanwhile: Callable[[], None] = lambda: None) -> bytes:
    """vkms composes frames only while their sums are being read."""
    lines_wanted = PARAMETERS / "lines_wanted"
    lines_wanted.write_text(str(count))
    try:
        with (debug / "crtc-0/crc/data").open("rb", buffering=0) as sums:
            deadline = time.monotonic() + 15
            while not select.select([sums], [], [], 0.005)[0] and time.monotonic() < deadline:
                meanwhile()
    except OSError:
        return b""  # it has just gone off
    return b"" if int(lines_wanted.read_text()) else Path("/sys/kernel/debug/panel").read_bytes()


def take_lines_from_gpu(debug: Path, count: int, card: BinaryIO, node: Path) -> bytes:
    """Again after a flip to a buffer that was not fetched, which would show an earlier picture."""
    shown = {shown_framebuffer(card)}
    while True:
        fetched = set(shown)
        for framebuffer in fetched:
            fetch_from_gpu(card, framebuffer, node)
        pixels = take_lines(debug, count, lambda: shown.add(shown_framebuffer(card)))
        shown.add(shown_framebuffer(card))
        if shown == fetched:
            return pixels


def read() -> bytes:
    """A PPM. A panel that is off is black."""
    width, height = (int((PARAMETERS / side).read_text()) for side in ("width", "height"))
    header, black = b"P6\n%d %d\n255\n" % (width, height), bytes(3 * width * height)
    name = next(Path("/sys/devices/platform/vkms/drm").glob("card*")).name
    debug = Path("/sys/kernel/debug/dri", name.removeprefix("card"))
    if "\tactive=1" not in (debug / "state").read_text():
        return header + black
    if node := next(Path("/dev/dri").glob("renderD*"), None):
        with open(f"/dev/dri/{name}", "r+b", buffering=0) as card:
            pixels = take_lines_from_gpu(debug, height, card, node)
    else:
        pixels = take_lines(debug, height)
    return header + (pixels if len(pixels) == len(black) else black)
