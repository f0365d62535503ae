"""The runs of an operating day."""

import csv
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from uuid import UUID

from holidays import country_holidays

from interlocking.rules.timetable import Run
from interlocking.state import Call
from interlocking.times import RAILWAY_TIME
from lines.models import Line, Stop, TimetabledTrain

_DAY = 24 * 60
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


def install_timetable(line: Line, path: Path) -> None:
    Stop.objects.bulk_create(_stops(line, path))


def _stops(line: Line, path: Path) -> Iterator[Stop]:
    places = {place.name: place for place in line.places.all()}
    rows = csv.DictReader(path.read_text("utf-8").splitlines() if path.exists() else [])
    for (number, days), calls in groupby(rows, key=lambda row: (row["train"], row["days"])):
        train, latest = line.timetable.create(number=number, days=days), 0
        for row in calls:
            times: dict[str, int] = {}
            for key in ("arrival", "departure"):
                if row[key]:
                    latest = times[key] = _minutes(row[key], not_before=latest)
            yield Stop(train=train, place=places[row["place"]], track=row["track"], **times)


def _minutes(text: str, not_before: int) -> int:
    hours, minutes = map(int, text.split(":"))
    return not_before + (hours * 60 + minutes - not_before) % _DAY
