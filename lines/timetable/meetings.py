"""Find where the timetable makes opposing trains meet, in a station or on the open line."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from interlocking.layout import Layout, direction_of
from lines.timetable.checks import rising
from lines.timetable.days import share_a_day
from lines.timetable.values import (
    DAY,
    MOST_PROBLEMS,
    Meeting,
    Problem,
    Reading,
    Schedule,
    Visit,
    clock,
)


class _Span(NamedTuple):
    """A train occupies a station or section. Times count from midnight, `day` days into its run."""

    start: float
    end: float
    number: str
    schedule: int
    day: int


def booked(layout: Layout, schedules: Sequence[Schedule]) -> list[Meeting]:
    """Find opposing trains that are in an unstaffed station together. The earlier enters first."""
    stays = (
        (place, n, arrival, departure)
        for n, schedule in enumerate(schedules)
        for place, arrival, departure in _stays(layout, schedule)
        if layout[place].unstaffed
    )
    found = (
        Meeting(place, first.schedule, second.schedule)
        for place, first, second in _overlaps(schedules, stays)
    )
    return list(dict.fromkeys(found))


def stated(layout: Layout, reading: Reading) -> list[Meeting]:
    """Return the crossings that the file itself names, and record a problem for each wrong one."""
    schedules = reading.schedules
    found: dict[frozenset[int], Meeting] = {}
    by_number = defaultdict(list)
    for n, schedule in enumerate(schedules):
        by_number[schedule.number].append(n)
    for n, schedule in enumerate(schedules):
        for visit, number in ((v, x) for v in schedule.visits for x in v.enters_before or ()):
            causes = {
                m: cannot_book(layout, visit.place, schedule, schedules[m])
                for m in by_number[number]
            }
            if all(causes.values()):
                unknown = _("The file has no train {train}.").format(train=number)
                reading.refuse(visit.where, next(iter(causes.values()), unknown))
            for m in (m for m, cause in causes.items() if not cause):
                meeting = Meeting(visit.place, n, m)
                if (other := found.setdefault(frozenset((n, m)), meeting)) != meeting:
                    cause = _("These trains have a booked crossing at {place} already.")
                    reading.refuse(visit.where, cause.format(place=other.place))
    return list(found.values())


def stating(
    layout: Layout, schedules: Sequence[Schedule], crossings: Iterable[Meeting]
) -> list[Schedule]:
    """Write the crossings into the schedules for `stated` to read, adding stops where needed."""
    seconds: dict[tuple[int, str], set[str]] = defaultdict(set)
    for x in crossings:
        seconds[x.first, x.place].add(schedules[x.second].number)

    def visits(n: int, schedule: Schedule) -> Iterator[Visit]:
        own = {visit.place: visit for visit in schedule.visits}
        for place, time, _out in _stays(layout, schedule):
            if place not in own and seconds[n, place]:
                own[place] = Visit(place, int(time), int(time))
        sign = rising(layout, schedule.number)
        for place in sorted(own, key=lambda name: sign * layout[name].middle):
            yield replace(own[place], enters_before=tuple(sorted(seconds[n, place])))

    return [replace(s, visits=tuple(visits(n, s))) for n, s in enumerate(schedules)]


def cannot_book(layout: Layout, place: str, first: Schedule, second: Schedule) -> str | None:
    """Return why the two trains cannot be booked to cross there, or None if they can."""
    if not layout[place].unstaffed:
        return _("A crossing is booked only at an unstaffed station.")
    if direction_of(first.number) == direction_of(second.number):
        return _("The two trains run in the same direction.")
    for schedule in (first, second):
        if all(station != place for station, _in, _out in _stays(layout, schedule)):
            return _("{train} does not run through {place}.").format(
                train=schedule.number, place=place
            )
    if not share_a_day(first.calendar, second.calendar, round((first.start - second.start) / DAY)):
        return _("The two trains never run on the same day.")
    return None


def impossible(layout: Layout, schedules: Sequence[Schedule]) -> list[Problem]:
    """Return a problem for each pair of opposing trains booked to be in one section at once."""
    legs = (
        (section, n, departure, arrival)
        for n, schedule in enumerate(schedules)
        for (origin, _in, departure), (to, arrival, _out) in pairwise(_stays(layout, schedule))
        for section in layout.path(origin, to)
    )
    clashes = ((at, a, b) for at, a, b in _overlaps(schedules, legs) if b.start < a.end)
    flags: dict[frozenset[int], Problem] = {}
    for section, first, second in islice(clashes, MOST_PROBLEMS):
        one, other = schedules[first.schedule], schedules[second.schedule]
        facts = {"train": one.number, "other": other.number, "section": section}
        if halt := _common_halt(layout, one, other):
            cause = _("{train} and {other} cross at {place} at {time}, where trains cannot meet.")
            facts |= {"place": halt[0], "time": clock(halt[1])}
        else:
            cause = _(
                "{train} and {other} cross on the open line: both are in {section} at {time}."
            )
            facts |= {"time": clock(int(second.start))}
        pair = frozenset((first.schedule, second.schedule))
        flags.setdefault(pair, Problem(other.where, cause.format(**facts)))
    return list(flags.values())


def _common_halt(layout: Layout, one: Schedule, other: Schedule) -> tuple[str, int] | None:
    theirs = {visit.place: visit.times for visit in other.visits}
    for visit in one.visits:
        if not layout[visit.place].is_station and visit.place in theirs:
            for a, b in ((visit.times, theirs[visit.place]), (theirs[visit.place], visit.times)):
                if (b[0] - a[0]) % DAY <= a[-1] - a[0]:
                    return visit.place, b[0]
    return None


def _stays(layout: Layout, schedule: Schedule) -> Iterator[tuple[str, float, float]]:
    """Yield each station on the way with its times. Missing times are estimated by distance."""
    visits = [visit for visit in schedule.visits if layout[visit.place].is_station]
    for visit in visits[:1]:
        yield visit.place, visit.times[0], visit.times[-1]
    for one, other in pairwise(visits):
        start, end = layout[one.place].middle, layout[other.place].middle
        route = layout.route(one.place, other.place, direction_of(schedule.number)) or ()
        for place in route[1:-1]:
            part = (layout[place].middle - start) / (end - start)
            time = one.times[-1] + part * (other.times[0] - one.times[-1])
            yield place, time, time
        yield other.place, other.times[0], other.times[-1]


def _overlaps(
    schedules: Sequence[Schedule], spans: Iterable[tuple[str, int, float, float]]
) -> Iterator[tuple[str, _Span, _Span]]:
    """Yield opposing trains that are in the same spot at once on some day, the earlier first."""
    spots: dict[str, list[_Span]] = defaultdict(list)
    for spot, n, start, end in spans:
        for day in range(int(start // DAY), int(end // DAY) + 1):
            spots[spot].append(
                _Span(start - day * DAY, end - day * DAY, schedules[n].number, n, day)
            )
    for spot, uses in spots.items():
        present: list[_Span] = []
        for use in sorted(uses):
            present = [other for other in present if other.end >= use.start]
            for other in present:
                calendars = schedules[other.schedule].calendar, schedules[use.schedule].calendar
                opposing = direction_of(other.number) != direction_of(use.number)
                if opposing and share_a_day(*calendars, other.day - use.day):
                    yield spot, other, use
            present.append(use)
