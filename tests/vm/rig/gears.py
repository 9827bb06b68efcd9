"""Mesa's gears, as es2gears and glxgears draw them: blue above red, and green to red's right."""

import math
from statistics import fmean

from .picture import Picture, Point
from .tablet import Tablet, to_panel

RED, GREEN, BLUE = range(3)


def middle_of_gear(picture: Picture, channel: int) -> Point | None:
    def is_gear(point: Point) -> bool:
        colour = picture.at(point)
        return colour[channel] > 90 and colour[channel] > 2 * sorted(colour)[1]

    points = list(filter(is_gear, picture.grid()))
    if len(points) < 20:
        return None
    return fmean(x for x, _ in points), fmean(y for _, y in points)


def are_upright(picture: Picture, transform: str) -> bool:
    red, green, blue = (middle_of_gear(picture, channel) for channel in (RED, GREEN, BLUE))
    if not (red and green and blue):
        return False

    def lies(towards: Point, gear: Point, of: Point) -> bool:
        (x0, y0), (x1, y1) = (to_panel(transform, it, (1, 1)) for it in ((0, 0), towards))
        x, y = gear[0] - of[0], gear[1] - of[1]
        return x * (x1 - x0) + y * (y1 - y0) > 0.7 * math.hypot(x, y)

    return lies((1, 0), green, red) and lies((0, 1), red, blue)


def until_upright(tablet: Tablet, transform: str, name: str) -> None:
    tablet.until_status(transform=transform, phase="idle")
    tablet.until_shown(f"{name}-{transform}", lambda picture: are_upright(picture, transform))


def uses_gpu(tablet: Tablet, pid: int) -> bool:
    return "/dev/dri/renderD" in tablet.call("shell", f"ls -l /proc/{pid}/fd || true")
