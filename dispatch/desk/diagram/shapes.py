"""These are the shapes that the diagram is drawn with. Each knows how much room it takes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

from dispatch.desk.diagram.plan import WIDTH
from interlocking.memo import memoize
from journal.export.fonts import text_width

HALF_TRAIN = 38

FONT_SIZES = {"station": 16, "holder": 13, "leave": 13, "note": 12.5}
"""A label's first CSS class decides its size. These must agree with diagram.css."""
SMALL_FONT_SIZE = 11

_BOLD = ("station", "station-end", "holder", "note")
_GAP, _STEP = 2, 6


class Rectangle(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


@dataclass(frozen=True)
class Stroke:
    path: str
    style: str
    title: str = ""
    bounds: Rectangle | None = None
    """If this is set, labels keep out of it."""


@dataclass(frozen=True)
class Label:
    """`x` is the middle of the text, and `y` is its baseline."""

    x: int
    y: int
    text: str
    style: str
    title: str = ""

    @property
    def bounds(self) -> Rectangle:
        half, above, below = _measure(self.text, self.style)
        return Rectangle(self.x - half, self.y - above, self.x + half, self.y + below)

    def starting_at(self, left: int) -> "Label":
        return replace(self, x=self.x + left - self.bounds.left)

    def ending_at(self, right: int) -> "Label":
        return replace(self, x=self.x + right - self.bounds.right)

    def near(self, x: int) -> "Label":
        """Return the label centred on `x`, or as near to it as the diagram's edges allow."""
        half = _measure(self.text, self.style)[0]
        return replace(self, x=min(max(x, half), WIDTH - half))

    def shifts(self, farthest: int) -> Iterator["Label"]:
        """Yield the label where it is, and then ever farther to its left and right."""
        return (self.near(self.x + shift) for shift in offsets(farthest))


@dataclass(frozen=True)
class Marker:
    x: int
    y: int
    train: str
    rightward: bool
    style: str

    @property
    def bounds(self) -> Rectangle:
        return Rectangle(self.x - HALF_TRAIN, self.y - 11, self.x + HALF_TRAIN, self.y + 11)


Shape = Stroke | Label | Marker


class Canvas:
    """A canvas remembers the shapes drawn so far, so that a new one can go where there is room."""

    def __init__(self, shapes: Iterable[Shape] = ()) -> None:
        self.shapes: list[Shape] = []
        self._taken: list[Rectangle] = []
        self.add(shapes)

    def copy(self) -> "Canvas":
        copy = Canvas()
        copy.shapes, copy._taken = [*self.shapes], [*self._taken]
        return copy

    def add(self, shapes: Iterable[Shape]) -> None:
        for shape in shapes:
            self.shapes.append(shape)
            if bounds := shape.bounds:
                self._taken.append(bounds)

    def add_best(self, choices: Iterable[Sequence[Shape]]) -> None:
        """Add the first choice that covers nothing, or else the one that covers least."""
        tried = []
        for choice in choices:
            tried.append((self.covered_by(choice), choice))
            if not tried[-1][0]:
                break
        self.add(min(tried, key=lambda pair: pair[0])[1])

    def covered_by(self, shapes: Iterable[Shape]) -> int:
        """Return how much area of the existing shapes these new ones would cover."""
        return sum(
            (min(right, new.right) - max(left, new.left))
            * (min(bottom, new.bottom) - max(top, new.top))
            for shape in shapes
            if (new := shape.bounds)
            for left, top, right, bottom in self._taken
            if left < new.right and new.left < right and top < new.bottom and new.top < bottom
        )


def offsets(farthest: int) -> Iterator[int]:
    """Yield zero, and then growing steps to either side in turn."""
    yield 0
    for offset in range(_STEP, farthest + 1, _STEP):
        yield from (-offset, offset)


@memoize(4096)
def _measure(text: str, style: str) -> tuple[int, int, int]:
    """Return half a label's padded width, and its extent above and below the baseline."""
    kind = style.partition(" ")[0]
    size = FONT_SIZES.get(kind, SMALL_FONT_SIZE)
    half = ceil(text_width(text, size, kind in _BOLD) / 2) + _GAP
    return half, round(size * 0.72), round(size * 0.19)
