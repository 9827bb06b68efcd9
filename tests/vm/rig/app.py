"""The test client of client/main.rs: what it shows, and what it says it was sent."""

import math
from collections.abc import Callable

from .picture import Picture, Point
from .tablet import Tablet, to_panel

RED, GREEN, BLUE, YELLOW = (224, 0, 0), (0, 192, 0), (0, 0, 224), (224, 224, 0)
QUARTERS = {(0, 0): RED, (1, 0): GREEN, (0, 1): BLUE, (1, 1): YELLOW}
MARK = (255, 255, 255)
NEAR = 2.0  # pixels


def fills(picture: Picture, transform: str) -> bool:
    """Whether the app fills the display, with each quarter where `transform` puts it."""
    size = picture.width, picture.height
    return all(
        picture.has(colour, to_panel(transform, ((column + x) / 2, (row + y) / 2), size))
        for (column, row), colour in QUARTERS.items()
        for x in (0.01, 0.99)
        for y in (0.01, 0.99)
    )


class App:
    def __init__(self, tablet: Tablet, *arguments: str) -> None:
        self.tablet, self.log = tablet, f"app-{len(tablet.children)}.log"
        self.pid = tablet.spawn(self.log, "vm-client", *arguments)
        self.seen = 0

    def forget(self) -> None:
        """From here on, only what is new counts."""
        self.seen = self.tablet.read(self.log).count("\n")

    def heard(self, event: str) -> list[list[float]]:
        """The numbers of each such event."""
        lines = (line.split() for line in self.tablet.read(self.log).split("\n")[self.seen : -1])
        return [list(map(float, words[1:])) for words in lines if words[:1] == [event]]

    def until_heard(
        self, event: str, is_right: Callable[[list[float]], object] = lambda _: True
    ) -> list[float]:
        def look() -> list[list[float]]:
            return [numbers for numbers in self.heard(event) if is_right(numbers)]

        try:
            return self.tablet.until(f"the app to hear the right `{event}`", look)[-1]
        except AssertionError as error:
            raise AssertionError(f"{error}; it heard {self.heard(event)[-5:]}") from None

    def until_upright(self, transform: str, name: str = "app") -> None:
        self.tablet.until_status(transform=transform, phase="idle")
        self.tablet.until_shown(f"{name}-{transform}", lambda picture: fills(picture, transform))

    def until_heard_at(self, event: str, share: Point) -> list[float]:
        """The event comes at that share of the window's width and height."""
        window = self.tablet.ask("windows")[0]
        spot = share[0] * window["width"], share[1] * window["height"]
        return self.until_heard(event, lambda numbers: math.dist(numbers[:2], spot) <= NEAR)

    def check_tap(self, transform: str, share: Point) -> None:
        """A tap arrives at the right spot, and the mark drawn there shows under the finger."""
        tablet, point = self.tablet, self.tablet.at(transform, *share)
        assert not tablet.machine.screenshot().has(MARK, point), "that spot is marked already"
        self.forget()
        tablet.tap(point)
        self.until_heard_at("touch-down", share)
        self.until_heard("touch-up")
        tablet.until_shown(f"tap-{transform}", lambda picture: picture.has(MARK, point))
