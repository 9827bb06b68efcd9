"""A screenshot of what a display scans out."""

import struct
import zlib
from pathlib import Path

Colour = tuple[int, int, int]
Point = tuple[float, float]
TOLERANCE = 3  # GLES rounds


class Picture:
    def __init__(self, ppm: bytes) -> None:
        _, size, _, self.pixels = ppm.split(b"\n", 3)
        self.width, self.height = map(int, size.split())
        self.stride = len(self.pixels) // self.height

    def at(self, point: Point) -> Colour:
        start = int(point[1]) * self.stride + 3 * int(point[0])
        red, green, blue = self.pixels[start : start + 3]
        return red, green, blue

    def has(self, colour: Colour, point: Point) -> bool:
        x, y = map(int, point)
        if not (0 <= x < self.width and 0 <= y < self.height):
            return False
        return all(abs(a - b) <= TOLERANCE for a, b in zip(self.at(point), colour, strict=True))

    def grid(self) -> list[Point]:
        return [(x, y) for y in range(0, self.height, 8) for x in range(0, self.width, 8)]

    def find(self, colour: Colour) -> list[Point]:
        """Those points of a coarse grid that have the colour."""
        return [point for point in self.grid() if self.has(colour, point)]

    def share(self, colour: Colour) -> float:
        return len(self.find(colour)) * 64 / (self.width * self.height)

    def save(self, path: Path) -> None:
        def chunk(body: bytes) -> bytes:
            return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

        starts = range(0, self.height * self.stride, self.stride)
        rows = b"".join(b"\0" + self.pixels[at : at + 3 * self.width] for at in starts)
        header = b"IHDR" + struct.pack(">IIBBxxx", self.width, self.height, 8, 2)
        chunks = map(chunk, (header, b"IDAT" + zlib.compress(rows), b"IEND"))
        path.write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(chunks))
