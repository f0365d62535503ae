"""Find room for labels: never on one another, and off the lines where that can be done."""

from collections.abc import Iterable, Iterator
from math import atan2, cos, degrees, dist, radians, sin

from dispatch.graph.frame import TOP, Frame, width_of
from dispatch.graph.shapes import TEXT_SIZES, XY, Text

_CELL = 4
_SHARES = (0.5, 0.28, 0.72)
_RANK_COST = 0.25
"""Each later choice costs this much more, counted in cells of a thin line covered."""

_Cell = tuple[int, int]


class Lettering:
    """This divides the frame into cells, and knows what it would cost to write over each."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self._written: set[_Cell] = set()
        self._inked: dict[_Cell, int] = {}

    def avoid(self, one: XY, other: XY, weight: int) -> None:
        for cell in _cells_along(one, other):
            self._inked[cell] = max(weight, self._inked.get(cell, 0))

    def place(self, choices: Iterable[Text]) -> Text | None:
        """Take and return the cheapest choice, the earliest of equals, or None if none fits."""
        best: tuple[float, Text, set[_Cell]] | None = None
        for index, text in enumerate(choices):
            if best and best[0] <= index * _RANK_COST:
                break
            cells = self._cells_under(text)
            if cells and cells.isdisjoint(self._written):
                cost = index * _RANK_COST + sum(self._inked.get(cell, 0) for cell in cells)
                if best is None or cost < best[0]:
                    best = cost, text, cells
        if best is None:
            return None
        self._written |= best[2]
        return best[1]

    def _cells_under(self, text: Text) -> set[_Cell]:
        """Return the cells that a text covers, or none if it would stick out of the frame."""
        frame, rows = self.frame, list(_rows(text))
        for x, y in (*rows[0], *rows[-1]):
            if not (frame.left <= x <= frame.right and TOP <= y <= frame.height):
                return set()
        return {cell for row in rows for cell in _cells_along(*row)}


def along(one: XY, other: XY, text: str, kind: str, tone: str) -> Iterator[Text]:
    """Yield the positions for a label beside a line, with those above it first."""
    (x1, y1), (x2, y2) = sorted((one, other))
    angle, lift = atan2(y2 - y1, x2 - x1), TEXT_SIZES[kind][0] / 2 + 2.5
    roomy = dist(one, other) > 1.8 * width_of(text, kind)
    for side in (lift, -lift):
        for share in _SHARES if roomy else _SHARES[:1]:
            x, y = x1 + (x2 - x1) * share, y1 + (y2 - y1) * share
            yield Text(
                x + side * sin(angle), y - side * cos(angle), text, kind, tone, degrees(angle)
            )


def around(x: float, y: float, text: str, kind: str, tone: str, clear: float = 4) -> Iterator[Text]:
    """Yield the positions for a level label next to a point."""
    across, up = width_of(text, kind) / 2 + 5, TEXT_SIZES[kind][0] / 2 + clear
    for dy in (-up, up, -2.6 * up, 2.6 * up):
        for dx in (0, across, -across):
            yield Text(x + dx, y + dy, text, kind, tone)


def _rows(text: Text) -> Iterator[tuple[XY, XY]]:
    """Yield parallel lines along a text that together cover its letters."""
    half, high = width_of(text.text, text.kind) / 2 + 1, TEXT_SIZES[text.kind][0] * 0.38
    dx, dy = cos(radians(text.angle)), sin(radians(text.angle))
    for up in (-high, -high / 3, high / 3, high):
        x, y = text.x + up * dy, text.y - up * dx
        yield (x - half * dx, y - half * dy), (x + half * dx, y + half * dy)


def _cells_along(one: XY, other: XY) -> list[_Cell]:
    steps = int(dist(one, other) / (_CELL - 1)) + 1
    x, y = one[0] / _CELL, one[1] / _CELL
    dx, dy = (other[0] / _CELL - x) / steps, (other[1] / _CELL - y) / steps
    return [(int(x + dx * n), int(y + dy * n)) for n in range(steps + 1)]
