"""Build the template context for the preview of an uploaded timetable."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from lines.models import Line
from lines.timetable import store
from lines.timetable.admin.base import days_text
from lines.timetable.values import DAY, Reading, Trip, Visit, clock, journey


def preview_of(line: Line, reading: Reading, numbers: Mapping[str, str]) -> dict[str, Any]:
    shown: dict[str, Any] = {"reading": reading, "trips": list(_trips(line, reading, numbers))}
    if reading.problems:
        return shown
    schedules = reading.schedules
    replaced = store.replaced_by(line, reading.period)
    return shown | {
        "period": str(reading.period),
        "replaced": replaced,
        "overlapped": [
            old
            for old in line.timetables.all()
            if old not in replaced and not (store.period_of(old) & reading.period).is_empty
        ],
        "trains": [
            {
                "number": schedule.number,
                "days": days_text(schedule.calendar),
                "period": str(schedule.calendar.period),
                "journey": journey(schedule.visits),
                "stops": [
                    (visit.place, clock(visit.arrival), clock(visit.departure), visit.track)
                    for visit in schedule.visits
                ],
            }
            for schedule in schedules
        ],
        "crossings": [
            (x.place, schedules[x.first].number, schedules[x.second].number)
            for x in reading.meetings
        ],
    }


def _trips(line: Line, reading: Reading, numbers: Mapping[str, str]) -> Iterator[dict[str, str]]:
    """Yield the trips to ask the user about, because they lack a number or have a problem."""
    wrong = {problem.where for problem in reading.problems}

    def is_asked(trip: Trip) -> bool:
        return not trip.number or trip.id in numbers or any(v.where in wrong for v in trip.visits)

    asked = list(filter(is_asked, reading.trips))
    known = _numbers_by_start(line) if asked else {}
    # A trip whose times differ from one service to the next still has one number.
    for trip in {trip.id: trip for trip in asked}.values():
        alike = known.get(_start(trip.visits), set())
        guess = min(alike) if len(alike) == 1 else ""
        yield {
            "id": trip.id,
            "journey": journey(trip.visits),
            "days": days_text(trip.calendar),
            "period": str(trip.calendar.period),
            "number": numbers.get(trip.id, trip.number or guess),
        }


def _numbers_by_start(line: Line) -> dict[tuple[str, int, str], set[str]]:
    numbers = defaultdict(set)
    for timetable in line.timetables.all():
        for schedule in map(store.schedule_of, store.trains_of(timetable)):
            numbers[_start(schedule.visits)].add(schedule.number)
    return numbers


def _start(visits: tuple[Visit, ...]) -> tuple[str, int, str]:
    return visits[0].place, visits[0].times[-1] % DAY, visits[-1].place
