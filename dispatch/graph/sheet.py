"""A sheet holds what a day's graph shows, in times and places. It knows nothing of pixels."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Literal

from dispatch.graph.axis import Axis, Spot, Stretch
from interlocking.state import Call, Obstruction, Work
from interlocking.times import RAILWAY_TIME

Source = Literal["booked", "actual", "assumed", "irregular", "forecast", "advised"]
"""`assumed` is a time that nobody reported, such as a departure known only from the arrival."""
SymbolKind = Literal["met", "meets", "advised-meeting", "irregular-report", "corrected"]

MARGIN = timedelta(hours=6)
"""A sheet reaches this far into the days on either side."""


@dataclass(frozen=True, slots=True)
class Point:
    at: datetime
    spot: Spot
    source: Source
    place: str = ""
    event: Literal["arrival", "departure", ""] = ""


@dataclass(frozen=True)
class Trace:
    """A trace is one run of a train, with each of its paths."""

    number: str
    day: date
    calls: tuple[Call, ...] = ()
    actual: tuple[Point, ...] = ()
    forecast: tuple[Point, ...] = ()
    advised: tuple[Point, ...] = ()
    recorded: bool = False
    """The run is in the journal, and not only in the timetable."""
    on_board: bool = False
    cancelled: bool = False

    def minutes_late(self, point: Point) -> int | None:
        call = next((call for call in self.calls if call.place == point.place), None)
        booked = call and point.event and getattr(call, point.event)
        return (point.at - booked) // timedelta(minutes=1) if booked else None


@dataclass(frozen=True)
class Closure:
    """A closure is a work or an obstruction, from its beginning to its end or to now."""

    work: Work | Obstruction
    stretches: tuple[Stretch, ...]
    start: datetime | None
    """This is None if the closure began before the entries that the sheet is read from."""
    end: datetime
    stands: bool = False
    spot: Spot | None = None
    """An obstruction lies exactly here, if that is known."""

    @property
    def until(self) -> datetime:
        """Return the end of the time that was granted, or an obstruction's own end."""
        return self.work.until if isinstance(self.work, Work) else self.end


@dataclass(frozen=True)
class Symbol:
    kind: SymbolKind
    at: datetime
    spot: Spot
    place: str
    trains: tuple[str, ...]


@dataclass(frozen=True)
class Sheet:
    axis: Axis
    day: date
    now: datetime
    traces: tuple[Trace, ...]
    closures: tuple[Closure, ...]
    marks: tuple[Symbol, ...]
    advice: str = ""

    @property
    def limits(self) -> tuple[datetime, datetime]:
        return midnight(self.day) - MARGIN, midnight(self.day + timedelta(days=1)) + MARGIN

    def booked(self, trace: Trace) -> tuple[Point, ...]:
        """Return the booked path, without any first arrival or last departure beyond the line."""
        points = list(points_of(self.axis, trace.calls, "booked"))
        first = 1 if points and points[0].event == "arrival" else 0
        last = -1 if points and points[-1].event == "departure" else None
        return tuple(points[first:last])

    def spans(self) -> Iterator[tuple[date | None, datetime, datetime]]:
        """Yield each path's and closure's operating day, if it has one, its start and its end."""
        for trace in self.traces:
            for path in (self.booked(trace), trace.actual, trace.forecast):
                if times := [point.at for point in path]:
                    yield trace.day, min(times), max(times)
        for closure in self.closures:
            yield None, closure.start or self.limits[0], closure.end

    @property
    def working_hours(self) -> tuple[datetime, datetime]:
        """Return the whole hours that hold the day's trains and work.

        As in the books, a train over midnight counts to its operating day, while that sheet lasts.
        """
        first, last = midnight(self.day), midnight(self.day + timedelta(days=1))
        times: list[datetime] = []
        for day, start, end in self.spans():
            if day == self.day:
                times += max(start, self.limits[0]), min(end, self.limits[1])
            elif start < last and end > (first + MARGIN if day else first):
                times += max(start, first), min(end, last)
        if not times:
            return first, last
        hour = timedelta(hours=1)
        earliest, latest = ((moment - first) // hour for moment in (min(times), max(times)))
        return first + earliest * hour, min(first + (latest + 1) * hour, self.limits[1])


def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), RAILWAY_TIME).astimezone(UTC)


def points_of(axis: Axis, calls: Iterable[Call], source: Source) -> Iterator[Point]:
    for call in calls:
        if spot := axis.spot(call.place):
            if call.arrival:
                yield Point(call.arrival, spot, source, call.place, "arrival")
            if call.departure:
                yield Point(call.departure, spot, source, call.place, "departure")
