"""Check that a train can run as its timetable says."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from django.utils.translation import gettext as _

from interlocking.layout import Layout, direction_of
from lines.timetable.days import share_a_day
from lines.timetable.values import DAY, Problem, Schedule, Visit, clock

LONGEST_GAP = 6 * 60
"""A train's consecutive times may be at most this many minutes apart, even across midnight."""


def past_midnight(schedule: Schedule) -> Schedule:
    """Make the times run on past midnight, so that `00:03` after `23:58` becomes `24:03`."""
    latest = 0

    def onward(time: int | None) -> int | None:
        nonlocal latest
        if time is None:
            return None
        latest = time + DAY if 0 <= time + DAY - latest <= LONGEST_GAP else time
        return latest

    visits = (
        replace(visit, arrival=onward(visit.arrival), departure=onward(visit.departure))
        for visit in schedule.visits
    )
    return replace(schedule, visits=tuple(visits))


def rising(layout: Layout, number: str) -> int:
    """Return 1 for a train that runs toward rising chainage, and -1 for any other."""
    return 1 if direction_of(number) == layout.outbound else -1


def faults(layout: Layout, schedule: Schedule) -> list[Problem]:
    found = list(_route_faults(layout, schedule)) or list(_time_faults(layout, schedule))
    if schedule.calendar.period.is_empty:
        found.append((schedule.visits[0], _("The period ends before it begins.")))
    return [Problem(visit.where, _of_train(schedule, cause)) for visit, cause in found]


def _of_train(schedule: Schedule, cause: str) -> str:
    return _("Train {train}: {cause}").format(train=schedule.number, cause=cause)


def _route_faults(layout: Layout, schedule: Schedule) -> Iterator[tuple[Visit, str]]:
    visits, sign = schedule.visits, rising(layout, schedule.number)
    stations = [visit for visit in visits if layout[visit.place].is_station]
    if len(stations) < 2:
        yield visits[0], _("It must call at two stations at least, with the same days in each row.")
        return
    steps = [
        (one, other, sign * (layout[other.place].middle - layout[one.place].middle))
        for one, other in pairwise(visits)
    ]
    if all(distance < 0 for _one, _other, distance in steps):
        cause = (
            _("Trains from {origin} to {place} have odd numbers.")
            if direction_of(schedule.number) == "even"
            else _("Trains from {origin} to {place} have even numbers.")
        )
        yield visits[0], cause.format(origin=visits[0].place, place=visits[-1].place)
        return
    wrong = [(one, other) for one, other, distance in steps if distance <= 0] or [
        (one, other)
        for one, other in pairwise(stations)
        if not layout.route(one.place, other.place, direction_of(schedule.number))
    ]
    for one, other in wrong:
        cause = (
            _("{place} is listed twice.")
            if one.place == other.place
            else _("{place} does not come after {origin} in its direction.")
        )
        yield other, cause.format(origin=one.place, place=other.place)


def _time_faults(layout: Layout, schedule: Schedule) -> Iterator[tuple[Visit, str]]:
    visits = schedule.visits
    for visit in visits:
        if not visit.times:
            yield visit, _("There is neither an arrival nor a departure.")
    origin = next(visit for visit in visits if layout[visit.place].is_station)
    if origin.times and origin.departure is None:
        yield origin, _("It has no departure from {place}.").format(place=origin.place)
    times = [(visit, time) for visit in visits for time in visit.times]
    for (_before, earlier), (visit, time) in pairwise(times):
        facts = {"place": visit.place, "time": clock(time), "earlier": clock(earlier)}
        if time < earlier:
            yield visit, _("{time} at {place} is before the previous {earlier}.").format(**facts)
        elif time - earlier > LONGEST_GAP:
            cause = _("{time} at {place} is more than six hours after the previous {earlier}.")
            yield visit, cause.format(**facts)


def halts_at_the_ends(layout: Layout, schedule: Schedule) -> Iterator[str]:
    for visit in (schedule.visits[0], schedule.visits[-1]):
        if not layout[visit.place].is_station:
            cause = _("{place} is no station, so the desk works it only between its stations.")
            yield _of_train(schedule, cause.format(place=visit.place))


def doubles(schedules: Iterable[Schedule]) -> Iterator[Problem]:
    """Yield a problem for each train number that would run twice on one day."""
    seen: dict[str, list[Schedule]] = defaultdict(list)
    for schedule in schedules:
        same = seen[schedule.number]
        if other := next((s for s in same if share_a_day(s.calendar, schedule.calendar)), None):
            cause = _("It is also listed for some of the same days ({where}).")
            yield Problem(schedule.where, _of_train(schedule, cause.format(where=other.where)))
        same.append(schedule)
