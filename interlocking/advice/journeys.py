"""This module adds each train's remaining run to the problem, timed as if it had the line alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise

from interlocking.advice.problem import NOW, Goal, Problem
from interlocking.ground.timing import ENTRY_TIME, expected_departure, running_time
from interlocking.ground.whereabouts import sections_of
from interlocking.state import Leg, Train, Work
from interlocking.verdict import Scene

MINUTE = timedelta(minutes=1)
ENTRY = ENTRY_TIME // MINUTE

PASSENGER_WEIGHT = 10
"""A minute of a passenger train's delay counts as ten minutes of any other train's."""

OPEN_ENDED = 30
"""A closure with no known end, or one that has overrun, is taken to last this many minutes more."""

_SHORTEST_STOP = 1
_MAX_EXTENSION = 45


@dataclass(frozen=True)
class Hop:
    origin: str
    to: str
    sections: tuple[str, ...]
    departure: int
    arrival: int
    minutes: int
    leg: Leg | None
    """This is the leave that the train holds for the hop. Advice never takes it back."""


@dataclass(frozen=True)
class Journey:
    train: Train
    hops: tuple[Hop, ...]
    goal: Goal

    @cached_property
    def into(self) -> dict[str, Hop]:
        return {hop.to: hop for hop in self.hops}

    @cached_property
    def out_of(self) -> dict[str, Hop]:
        return {hop.origin: hop for hop in self.hops}

    @cached_property
    def stations(self) -> tuple[str, ...]:
        """Return the stations at which this train can still meet another."""
        return (*(() if self.train.under_way else (self.train.at,)), *self.into)

    def arrival(self, place: str) -> int:
        return self.into[place].arrival if place in self.into else NOW


class Clock:
    """A clock converts between times of day and whole minutes from now."""

    def __init__(self, scene: Scene) -> None:
        self._zero = scene.now.replace(second=0, microsecond=0)

    def minutes(self, moment: datetime | None) -> int | None:
        return None if moment is None else (moment - self._zero) // MINUTE

    def moment(self, minutes: int) -> datetime:
        return self._zero + minutes * MINUTE

    def end_of(self, work: Work) -> int:
        left = self.minutes(work.until) or 0
        return left if left >= 0 else OPEN_ENDED


def is_foreseeable(scene: Scene, train: Train) -> bool:
    """Return whether a train's run can be forecast. Any other train counts as a fixed obstacle."""
    out_of_course = any(leg.returning or leg.limit == "line" for leg in train.legs)
    rescuing = train.kind == "rescue" and any(other.failed for other in scene.state.trains)
    stray, halted = scene.state.stray(train.number), train.failed or train.stop_ordered_at
    return bool(train.ahead) and not (out_of_course or rescuing or halted or stray)


def trains_within(scene: Scene, horizon: timedelta) -> list[Train]:
    """Return the trains that are out or due out within the horizon, and those that they cross.

    A delay extends the horizon. Otherwise, holding a late train beyond it would seem to cost
    nothing.
    """
    trains = [train for train in scene.state.trains if is_foreseeable(scene, train)]
    horizon += min(max([0, *(train.delay_min for train in trains)]), _MAX_EXTENSION) * MINUTE
    near = {
        train.number
        for train in trains
        if not train.waiting_to_start
        or (expected_departure(train, train.at) or scene.now) <= scene.now + horizon
    }
    partners = {number for x in scene.state.crossings if x.trains & near for number in x.trains}
    return [train for train in trains if train.number in near | partners]


def closures(scene: Scene) -> dict[str, int]:
    """Return the minute at which each closed section is expected to be free again."""
    ends: dict[str, int] = {}
    for sections, end in _closed(scene, Clock(scene)):
        ends |= {section: max(end, ends.get(section, 0)) for section in sections}
    return ends


def _closed(scene: Scene, clock: Clock) -> Iterator[tuple[tuple[str, ...], int]]:
    for work in scene.state.works:
        yield work.closes, clock.end_of(work)
        if work.kind in ("release", "shunting") and scene.layout[work.place].unstaffed:
            yield scene.layout.sections_around(work.place), clock.end_of(work)
    for stray in scene.state.strays:
        yield stray.sections, OPEN_ENDED
    for obstruction in scene.state.obstructions:
        yield obstruction.sections, OPEN_ENDED
    for train in scene.state.trains:
        if not is_foreseeable(scene, train):
            due = clock.minutes(train.leg.due) if train.leg and not train.failed else None
            yield sections_of(train), due if due and due > 0 else OPEN_ENDED


def journey(scene: Scene, problem: Problem, closed: dict[str, int], train: Train) -> Journey:
    """Add a train's remaining departures and arrivals to the problem, and return its journey."""
    clock, hops, last = Clock(scene), list[Hop](), NOW
    for origin, to in pairwise((train.at, *train.ahead)):
        leg, sections = train.leg_to(to), scene.layout.path(origin, to)
        minutes = running_time(scene.layout, train, origin, to) // MINUTE
        ready = _ready(scene, clock, train, origin)
        if leg is None:
            ready = max(ready, *(closed.get(section, 0) for section in sections))
        stop = _stop(train, origin) if hops else 0
        departure = problem.moment(ready, clock.minutes(train.call(origin).departure), last, stop)
        least = minutes if hops else _still_to_run(clock, train, ready, minutes)
        last = problem.moment(0, clock.minutes(train.call(to).arrival), departure, least)
        hops.append(Hop(origin, to, sections, departure, last, minutes, leg))
    goal = Goal(last, problem.booked[last], PASSENGER_WEIGHT if train.kind == "passenger" else 1)
    problem.goals.append(goal)
    return Journey(train, tuple(hops), goal)


def _ready(scene: Scene, clock: Clock, train: Train, place: str) -> int:
    """Return the earliest minute at which a train may leave a place, given any reported delay."""
    if place == train.at and train.under_way:
        return 0
    times = [clock.minutes(train.call(place).departure)]
    if place == (train.ahead[0] if train.under_way else train.at):
        times.append(clock.minutes(expected_departure(train, place)))
        times += [clock.end_of(work) for work in scene.state.works if work.train == train.number]
        times.append(OPEN_ENDED if scene.state.alarm_of(train.number) else 0)
    return max(time or 0 for time in (0, *times))


def _stop(train: Train, place: str) -> int:
    call = train.call(place)
    through = call.departure == call.arrival and bool(train.calls)
    return 0 if through else _SHORTEST_STOP


def _still_to_run(clock: Clock, train: Train, ready: int, minutes: int) -> int:
    leg = train.leg
    if leg is None or not leg.in_force or (not train.under_way and ready > 0):
        return minutes
    # The train may be running already, even if its departure has not been reported.
    due = clock.minutes(leg.due) or 0
    if due >= 0:
        return due
    return 0 if leg.enters else ENTRY
