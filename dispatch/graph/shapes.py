"""These shapes draw the graph on screen and on paper. A unit is one pixel at 1366×768."""

from dataclasses import dataclass, field

from dispatch.graph.sheet import Trace

XY = tuple[float, float]

TEXT_SIZES = {
    "station": (13.5, True),
    "halt": (11, False),
    "km": (10, False),
    "hour": (13, True),
    "minute": (11, False),
    "figure": (10, False),
    "number": (13, True),
    "booked-number": (11.5, False),
    "note": (11.5, True),
    "legend": (11.5, False),
}
"""This gives each kind of text its size, and says whether it is bold."""


@dataclass(frozen=True)
class Stroke:
    lines: list[list[XY]]
    style: str
    title: str = ""


@dataclass(frozen=True)
class Sign:
    x: float
    y: float
    style: str
    title: str = ""


@dataclass(frozen=True)
class Text:
    """`x` and `y` are the text's middle, about which it turns clockwise by `angle` degrees."""

    x: float
    y: float
    text: str
    kind: str
    tone: str = ""
    angle: float = 0


Shape = Stroke | Sign | Text


@dataclass
class Train:
    """This holds all the shapes that are drawn for one run."""

    trace: Trace
    title: str
    shapes: list[Shape] = field(default_factory=list)


SIGNS: dict[str, list[XY] | float] = {
    "met": 6,
    "meets": 6,
    "last-report": 3,
    "advised-meeting": [(0, -9), (9, 0), (0, 9), (-9, 0)],
    "irregular-report": [(0, -8), (7, 5), (-7, 5)],
    "corrected": [(-4, -4), (4, -4), (4, 4), (-4, 4)],
}
"""Each sign is given as a circle's radius, or as a polygon's corners."""


def box(left: float, top: float, right: float, bottom: float) -> list[XY]:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def hatch(left: float, top: float, right: float, bottom: float, gap: float) -> list[list[XY]]:
    """Return rising diagonals that fill a box."""
    sums = (gap * n for n in range(int((left + top) // gap) + 1, int((right + bottom) // gap) + 1))
    return [[(x, s - x) for x in (max(left, s - bottom), min(right, s - top))] for s in sums]
