"""List the trains that run on an operating day."""

from collections import defaultdict
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from uuid import UUID

from interlocking.memo import memoize
from interlocking.state import Call
from interlocking.times import RAILWAY_TIME
from interlocking.timetable import Booking, Run
from lines.models import BookedCrossing, Line, Timetable, TimetabledTrain
from lines.timetable.store import calendar_of_train, period_of, trains_of
from lines.timetable.values import DAY

_STATIONS = ("staffed", "unstaffed")


def runs_on(line: Line, day: date) -> tuple[Run, ...]:
    return _runs(line.pk, line.revision, day)


def in_force(line_id: int, day: date) -> Timetable | None:
    """Return the most recently imported timetable whose period includes the day."""
    newest_first = Timetable.objects.filter(line_id=line_id).order_by("-id")
    return next((timetable for timetable in newest_first if day in period_of(timetable)), None)


@memoize(1024)
def _runs(pk: int, revision: UUID, day: date) -> tuple[Run, ...]:
    timetable = in_force(pk, day)
    if timetable is None:
        return ()
    trains = {train.pk: train for train in trains_of(timetable)}
    bookings: dict[int, list[Booking]] = defaultdict(list)
    crossings = BookedCrossing.objects.filter(first__in=trains, second__in=trains)
    for x in crossings.select_related("place"):
        for mine, theirs in ((x.first_id, x.second_id), (x.second_id, x.first_id)):
            # Around midnight, the other train belongs to the day before or after.
            later = round((_start(trains[mine]) - _start(trains[theirs])) / DAY)
            other, their_day = trains[theirs], day + timedelta(days=later)
            if their_day in calendar_of_train(other):
                enters_first = mine == x.first_id
                bookings[mine].append(Booking(x.place.name, other.number, their_day, enters_first))
    return tuple(
        replace(run, bookings=tuple(bookings[train.pk]))
        for train in trains.values()
        if day in calendar_of_train(train) and (run := _run(train, day))
    )


def _start(train: TimetabledTrain) -> int:
    return next((stop.departure for stop in train.stops.all() if stop.departure is not None), 0)


def _run(train: TimetabledTrain, day: date) -> Run | None:
    """Build a train's run. It leaves by the wall clock, and later times follow in real minutes.

    Return None if a change to the layout has left it without two stations to run between.
    """
    stops = [stop for stop in train.stops.all() if stop.place.kind in _STATIONS]
    if len(stops) < 2 or stops[0].departure is None:
        return None
    out = stops[0].departure
    leaves = (datetime.combine(day, time(), RAILWAY_TIME) + timedelta(minutes=out)).astimezone(UTC)

    def moment(minutes: int | None) -> datetime | None:
        return None if minutes is None else leaves + timedelta(minutes=minutes - out)

    calls = tuple(
        Call(stop.place.name, moment(stop.arrival), moment(stop.departure), stop.track or None)
        for stop in stops
    )
    return Run(train.number, day, calls)
