"""Draw a sheet in a frame. The screen and the PDF render the same shapes."""

from collections.abc import Iterator
from dataclasses import dataclass

from dispatch.graph import grid, texts
from dispatch.graph.frame import TOP, Frame, width_of
from dispatch.graph.lettering import Lettering, around
from dispatch.graph.paths import trains
from dispatch.graph.shapes import SIGNS, Shape, Sign, Stroke, Text, Train, box, hatch
from dispatch.graph.sheet import Closure, Sheet
from interlocking.state import Work

_IN_A_STATION = 5
"""This is half the height of the box for work that holds no section."""
_AREAS = ("closed", "overrun", "granted", "open-work")


@dataclass(frozen=True)
class Drawing:
    frame: Frame
    places: list[Shape]
    """These shapes stay where they are when the graph is dragged in time."""
    ground: list[Shape]
    trains: list[Train]
    top: list[Shape]

    @property
    def moving(self) -> list[Shape]:
        return [*self.ground, *(shape for t in self.trains for shape in t.shapes), *self.top]

    @property
    def legend(self) -> list[str]:
        """Return the styles that this drawing uses."""
        used = {shape.style for shape in self.moving if not isinstance(shape, Text)}
        return [style for style in texts.LEGEND if style in used]


def draw(sheet: Sheet, frame: Frame) -> Drawing:
    lettering, (first, last) = Lettering(frame), frame.drawn
    areas = [shape for closure in sheet.closures for shape in _closure(sheet, frame, closure)]
    top: list[Shape] = [
        Sign(
            frame.x(symbol.at),
            frame.y(symbol.spot),
            symbol.kind,
            texts.symbol_title(symbol, sheet.day),
        )
        for symbol in sheet.marks
        if first <= symbol.at <= last
    ]
    for sign in top:
        if isinstance(sign, Sign) and isinstance(corners := SIGNS[sign.style], list):
            for dx, dy in corners:
                lettering.avoid((sign.x, sign.y), (sign.x + dx, sign.y + dy), weight=6)
    if first <= sheet.now <= last:
        x = frame.x(sheet.now)
        top.append(Stroke([[(x, TOP), (x, frame.height)]], "now"))
        if frame.shows(sheet.now):
            lettering.avoid((x, TOP), (x, frame.height), weight=1)
            now = texts.now(sheet.now)
            top += filter(None, [lettering.place(around(x, TOP - 3, now, "note", "now"))])
    drawn = trains(sheet, frame, lettering)
    for closure in sheet.closures:
        top += _closure_labels(sheet, frame, closure, lettering)
    return Drawing(frame, list(grid.places(frame)), [*grid.times(frame), *areas], drawn, top)


def sample(style: str) -> list[Shape]:
    """Return a style's sample for the legend, 30 units wide and centred on y = 0."""
    if style in SIGNS:
        return [Sign(15, 0, style)]
    if style in _AREAS:
        return list(_area(style, 2, -5, 28, 5))
    return [Stroke([[(0, 0), (30, 0)]], style)]


def _closure(sheet: Sheet, frame: Frame, closure: Closure) -> Iterator[Shape]:
    work, (first, last) = closure.work, frame.drawn
    start, title = closure.start or first, texts.closure_title(closure, sheet.day)
    is_open = isinstance(work, Work) and work.kind == "booking"
    parts = [("open-work" if is_open else "closed", start, min(closure.end, closure.until))]
    if closure.end > closure.until:
        parts.append(("overrun", max(start, closure.until), closure.end))
    elif closure.stands and isinstance(work, Work):
        parts.append(("granted", closure.end, closure.until))
    for style, since, until in parts:
        if since <= until and since <= last and until >= first:
            left, right = frame.x(max(since, first)), frame.x(min(until, last))
            for top, bottom in _heights(frame, closure):
                yield from _area(style, left, top, max(right, left + 1), bottom, title)
            if closure.spot:
                y = frame.y(closure.spot)
                yield Stroke([[(left, y), (max(right, left + 3), y)]], "obstruction", title)


def _area(
    style: str, left: float, top: float, right: float, bottom: float, title: str = ""
) -> Iterator[Shape]:
    yield Stroke([box(left, top, right, bottom)], style, title)
    if style in ("closed", "overrun"):
        lines = hatch(left, top, right, bottom, 9)
        if style == "overrun":
            lines += [[(x, top + bottom - y) for x, y in line] for line in lines]
        yield Stroke(lines, f"{style}-hatch")


def _heights(frame: Frame, closure: Closure) -> Iterator[tuple[float, float]]:
    for one, other in closure.stretches:
        more = _IN_A_STATION if one == other else 0
        yield frame.y(one) - more, frame.y(other) + more


def _closure_labels(
    sheet: Sheet, frame: Frame, closure: Closure, lettering: Lettering
) -> Iterator[Text]:
    """Label a closure, with its times if there is room. In a narrow box the label is upright."""
    until = max(closure.end, closure.until) if closure.stands else closure.end
    since = max(closure.start or frame.start, frame.start)
    left, right = frame.x(since), frame.x(min(until, frame.end))

    def choices(name: str, top: float, bottom: float) -> Iterator[Text]:
        x, y, width = (left + right) / 2, (top + bottom) / 2, width_of(name, "note")
        if right - left < width < bottom - top:
            yield Text(x, y, name, "note", "closed", angle=-90)
        if bottom - top > 2 * _IN_A_STATION:
            yield Text(x, y, name, "note", "closed")
        yield from around(x, y, name, "note", "closed", clear=4 + _IN_A_STATION)

    for ends in _heights(frame, closure) if left <= right else ():
        full, short = (choices(name, *ends) for name in texts.closure_names(closure, sheet.day))
        if text := lettering.place(full) or lettering.place(short):
            yield text
