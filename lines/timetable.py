"""The runs of an operating day."""

from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from uuid import UUID

from holidays import country_holidays

from interlocking.rules.timetable import Run
from interlocking.state import Call
from interlocking.times import RAILWAY_TIME
from lines.models import Line, TimetabledTrain

_STATIONS = ("staffed", "unstaffed")


def runs_on(line: Line, day: date) -> tuple[Run, ...]:
    return _runs(line.pk, line.revision, day)


def is_working_day(day: date) -> bool:
    """By the Hungarian calendar, transferred working days included."""
    return country_holidays("HU", years=day.year).is_working_day(day)


@lru_cache(maxsize=1024)
def _runs(pk: int, revision: UUID, day: date) -> tuple[Run, ...]:
    days = TimetabledTrain.Days
    running = (days.DAILY, days.WORKDAYS if is_working_day(day) else days.REST_DAYS)
    trains = TimetabledTrain.objects.filter(line_id=pk, days__in=running).order_by("id")
    return tuple(_run(train, day) for train in trains.prefetch_related("stops__place"))


def _run(train: TimetabledTrain, day: date) -> Run:
    """It leaves by the wall clock. Later times follow in real minutes, whatever the clocks do."""
    stops = [stop for stop in train.stops.all() if stop.place.kind in _STATIONS]
    out = stops[0].departure or 0
    leaves = (datetime.combine(day, time(), RAILWAY_TIME) + timedelta(minutes=out)).astimezone(UTC)

    def moment(minutes: int | None) -> datetime | None:
        return None if minutes is None else leaves + timedelta(minutes=minutes - out)

    calls = tuple(
        Call(stop.place.name, moment(stop.arrival), moment(stop.departure), stop.track or None)
        for stop in stops
    )
    return Run(train.number, day, calls)
