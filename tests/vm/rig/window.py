"""QEMU's window, in a private Xvfb. virgl needs one, and QMP cannot see what OpenGL draws."""

import contextlib
import os
import struct
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .host import RigError
from .picture import Picture

# It opens at this size in the middle of the screen, and grows from its top left corner.
FIRST_SIZE = 640, 480


@dataclass
class Window:
    corner: tuple[int, int]
    size: tuple[int, int]
    screen: Path
    variables: dict[str, str]

    def picture(self) -> Picture:
        (left, top), (width, height), xwd = self.corner, self.size, self.screen.read_bytes()
        header = struct.unpack_from(">20I", xwd)
        start, stride = header[0] + 12 * header[19] + 4 * left, header[12]
        rows = (start + y * stride for y in range(top, top + height))
        pixels = b"".join(xwd[at : at + 4 * width] for at in rows)
        rgb = bytearray(3 * width * height)
        rgb[0::3], rgb[1::3], rgb[2::3] = pixels[2::4], pixels[1::4], pixels[0::4]
        return Picture(b"P6\n%d %d\n255\n" % self.size + rgb)


@contextlib.contextmanager
def x_server(size: tuple[int, int], scratch: Path) -> Iterator[Window]:
    left, top = max(0, size[0] - FIRST_SIZE[0]), max(0, size[1] - FIRST_SIZE[1])
    screen = f"{FIRST_SIZE[0] + 2 * left}x{FIRST_SIZE[1] + 2 * top}x24"
    # Xvfb's own choice would be a low number that it does not lock, where strangers' windows land.
    display, cookie = f":{1000 + os.getpid()}", scratch / "xauthority"
    fields = b"", b"", b"MIT-MAGIC-COOKIE-1", os.urandom(16)  # for any address and display
    cookie.write_bytes(b"\xff\xff" + b"".join(struct.pack(">H", len(it)) + it for it in fields))
    ready, far_ready = os.pipe()
    argv = ["setpriv", "--pdeathsig", "TERM", "Xvfb", display, "-displayfd", str(far_ready)]
    argv += ["-auth", str(cookie), "-nolisten", "tcp", "-nocursor", "-noreset", "-s", "0"]
    argv += ["-screen", "0", screen, "-fbdir", str(scratch)]
    server = subprocess.Popen(
        argv, pass_fds=[far_ready], stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    os.close(far_ready)
    variables = {"DISPLAY": display, "XAUTHORITY": str(cookie)}
    variables |= {"SDL_VIDEODRIVER": "x11", "LIBGL_ALWAYS_SOFTWARE": "1"}
    try:
        with open(ready) as pipe:
            if not pipe.readline():
                raise RigError("Xvfb did not start")
        yield Window((left, top), size, scratch / "Xvfb_screen0", variables)
    finally:
        server.terminate()
        server.wait()
