"""Draw the grid: a line for each place, and the hours and minutes across them."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime

from django.utils.formats import number_format

from dispatch.graph.axis import Spot
from dispatch.graph.frame import TOP, Frame, width_of
from dispatch.graph.shapes import XY, Shape, Stroke, Text
from interlocking.times import clock_text, local

_STEPS_MIN = (1, 5, 10, 30, 60, 120, 180, 360, 720)
_BETWEEN_RULES, _BETWEEN_TIMES, _BETWEEN_NAMES = 9, 50, 11.5
_NUDGES = (0, -2, 2, -4, 4)


def places(frame: Frame) -> Iterator[Shape]:
    """Draw each place's line and name. If names collide, stations win, and then junctions."""
    for band in range(len(frame.bands)):
        named: list[float] = []
        ranked = sorted(frame.axis.places(band), key=lambda p: (not p.is_station, p.kind == "halt"))
        for place in ranked:
            y = frame.y(Spot(band, place.middle))
            kind = "station" if place.is_station else "halt"
            yield Stroke([[(frame.left, y), (frame.right, y)]], f"{kind}-rule", place.name)
            free = (
                y + by for by in _NUDGES if all(abs(y + by - n) >= _BETWEEN_NAMES for n in named)
            )
            if (y := next(free, 0)) > 0:
                named.append(y)
                yield Text(frame.left - 6 - width_of(place.name, kind) / 2, y, place.name, kind)
                if frame.shows_km:
                    km = number_format(place.middle / 1000, 1)
                    yield Text(28 - width_of(km, "km") / 2, y, km, "km")
    if frame.shows_km:
        yield Text(28 - width_of("km", "km") / 2, TOP / 2, "km", "km")


def times(frame: Frame) -> Iterator[Shape]:
    """Draw the time lines. October's repeated hour appears twice, and March's lost one never."""
    fine, written = (_step(frame, room) for room in (_BETWEEN_RULES, _BETWEEN_TIMES))
    step_s = min(fine, 60) * 60
    first, last = (int(moment.timestamp()) // step_s for moment in frame.drawn)
    rules: dict[str, list[list[XY]]] = defaultdict(list)
    for moment in (datetime.fromtimestamp(n * step_s, UTC) for n in range(first, last + 1)):
        there, x = local(moment), frame.x(moment)
        minutes = there.hour * 60 + there.minute
        strong = minutes % max(written, 60) == 0 or (fine < 60 and not there.minute)
        style = "day" if minutes == 0 else "hour" if strong else "minute"
        rules[f"{style}-rule"] += [[(x, top), (x, bottom)] for top, bottom in frame.bands]
        if minutes % written == 0:
            text = clock_text(moment) if minutes else f"{there:%m. %d.}"
            kind = "minute" if there.minute else "hour"
            if min(abs(x - frame.left), abs(x - frame.right)) >= width_of(text, kind) / 2:
                yield Text(x, TOP / 2, text, kind)
    yield from (Stroke(lines, style) for style, lines in rules.items())


def _step(frame: Frame, room: float) -> int:
    return next((step for step in _STEPS_MIN if step * frame.per_minute >= room), _STEPS_MIN[-1])
