"""Save timetables to the database and read them back."""

import uuid
from collections.abc import Iterable, Sequence
from datetime import date

from django.db import transaction
from django.db.models import Q

from interlocking.layout import Layout
from lines.models import BookedCrossing, Line, Stop, Timetable, TimetabledTrain
from lines.timetable import meetings
from lines.timetable.days import Calendar, Period, listed
from lines.timetable.values import Meeting, Reading, Schedule, UnreadableError, Visit


@transaction.atomic
def store(line: Line, reading: Reading, *, name: str, by: str = "") -> Timetable:
    """Save a timetable, and delete the older ones whose periods it covers entirely."""
    if reading.problems:
        raise UnreadableError("\n".join(map(str, reading.problems)))
    period = reading.period
    for old in replaced_by(line, period):
        old.delete()
    timetable = line.timetables.create(
        name=name[:100], valid_from=period.first, valid_until=period.last, imported_by=by
    )
    trains = TimetabledTrain.objects.bulk_create(
        TimetabledTrain(
            line=line,
            timetable=timetable,
            number=schedule.number,
            days=schedule.calendar.days,
            valid_from=_own_date(schedule.calendar.period.first, period.first),
            valid_until=_own_date(schedule.calendar.period.last, period.last),
            also_on=listed(schedule.calendar.also_on),
            not_on=listed(schedule.calendar.not_on),
        )
        for schedule in reading.schedules
    )
    _add_stops(line, zip(trains, reading.schedules, strict=True))
    _add_crossings(line, trains, reading.meetings)
    announce_change(line)
    return timetable


def _own_date(own: date | None, timetables: date | None) -> date | None:
    """Return None for a date that equals the timetable's, so the train follows later edits."""
    return None if own == timetables else own


def replaced_by(line: Line, period: Period) -> list[Timetable]:
    return [old for old in line.timetables.all() if period_of(old) | period == period]


@transaction.atomic
def retime(train: TimetabledTrain, schedule: Schedule, layout: Layout) -> None:
    """Store a train's stops in running order, and derive its own crossings again."""
    train.stops.all().delete()
    _add_stops(train.line, [(train, schedule)])
    BookedCrossing.objects.filter(Q(first=train) | Q(second=train)).delete()
    trains = trains_of(train.timetable)
    found = meetings.booked(layout, [schedule_of(each) for each in trains])
    own = (m for m in found if train in (trains[m.first], trains[m.second]))
    _add_crossings(train.line, trains, own)


def announce_change(line: Line) -> None:
    """Give the line a new revision, so that every process and desk reads its runs afresh."""
    line.revision = uuid.uuid4()
    line.save(update_fields=["revision"])


def trains_of(timetable: Timetable) -> list[TimetabledTrain]:
    return list(timetable.trains.order_by("id").prefetch_related("stops__place"))


def period_of(row: Timetable | TimetabledTrain) -> Period:
    return Period(row.valid_from, row.valid_until)


def calendar_of_train(train: TimetabledTrain) -> Calendar:
    also_on, not_on = (
        frozenset(map(date.fromisoformat, days.split())) for days in (train.also_on, train.not_on)
    )
    return Calendar(train.days, period_of(train) & period_of(train.timetable), also_on, not_on)


def schedule_of(train: TimetabledTrain) -> Schedule:
    visits = (Visit(s.place.name, s.arrival, s.departure, s.track) for s in train.stops.all())
    return Schedule(train.number, calendar_of_train(train), tuple(visits))


def schedules_for_export(timetable: Timetable, layout: Layout) -> list[Schedule]:
    """Return the schedules, naming their crossings only if the times do not imply them."""
    trains = [t for t in trains_of(timetable) if not calendar_of_train(t).period.is_empty]
    schedules = [schedule_of(train) for train in trains]
    index = {train.pk: n for n, train in enumerate(trains)}
    crossings = BookedCrossing.objects.filter(first__in=trains, second__in=trains)
    stored = [
        Meeting(place, index[first], index[second])
        for place, first, second in crossings.values_list("place__name", "first", "second")
    ]
    if set(stored) == set(meetings.booked(layout, schedules)):
        return schedules
    return meetings.stating(layout, schedules, stored)


def _add_stops(line: Line, trains: Iterable[tuple[TimetabledTrain, Schedule]]) -> None:
    places = dict(line.places.values_list("name", "pk"))
    Stop.objects.bulk_create(
        Stop(
            train=train,
            place_id=places[visit.place],
            arrival=visit.arrival,
            departure=visit.departure,
            track=visit.track,
        )
        for train, schedule in trains
        for visit in schedule.visits
    )


def _add_crossings(line: Line, trains: Sequence[TimetabledTrain], found: Iterable[Meeting]) -> None:
    places = dict(line.places.values_list("name", "pk"))
    BookedCrossing.objects.bulk_create(
        BookedCrossing(place_id=places[m.place], first=trains[m.first], second=trains[m.second])
        for m in found
    )
