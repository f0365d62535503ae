"""This module models the next hours as a scheduling problem, and reads a solution as a forecast."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from interlocking.advice import pairs, resources
from interlocking.advice.journeys import Clock, Journey, closures, journey
from interlocking.advice.problem import NEVER, Choice, Problem, Stay, Times
from interlocking.state import Call, Train
from interlocking.verdict import Scene


@dataclass(frozen=True)
class Meeting:
    place: str
    first: str
    second: str
    at: datetime
    """Both trains are at the place from this time."""
    binds: bool
    """A crossing must be planned: the station is unstaffed, or a train must await the other."""
    waits: tuple[int, int]
    """The first and the second train lose this many minutes at the place."""

    @property
    def trains(self) -> frozenset[str]:
        return frozenset((self.first, self.second))


@dataclass(frozen=True)
class Forecast:
    paths: Mapping[str, tuple[Call, ...]]
    """Each path begins where its train last stood, with no departure time if it has left."""
    meetings: tuple[Meeting, ...]
    delays: Mapping[str, int]
    """Each train is this many minutes late at the end of its run."""
    cost: int
    """The cost is the sum of the weighted delays and the price of each changed crossing."""


class Model:
    """A model turns trains into a `Problem`, which is complete once `occupy` has been called."""

    def __init__(self, scene: Scene, trains: Iterable[Train]) -> None:
        self.scene, self.clock, self.problem = scene, Clock(scene), Problem()
        self.closed = closures(scene)
        self.journeys = [journey(scene, self.problem, self.closed, train) for train in trains]

    def occupy(self, more: Sequence[tuple[str, Stay]] = ()) -> Problem:
        self.problem.pools = list(resources.pools(self.scene, self.journeys, more))
        self.problem.choices = list(pairs.choices(self.scene, self.journeys))
        return self.problem

    def read(self, times: Times) -> Forecast:
        goals = {j.train.number: j.goal for j in self.journeys}
        met = (self._meeting(one, other, times) for one, other in pairs.opposing(self.journeys))
        return Forecast(
            paths={j.train.number: tuple(self._calls(j, times)) for j in self.journeys},
            meetings=tuple(sorted(filter(None, met), key=lambda x: (x.at, x.first, x.second))),
            delays={number: max(times[g.moment] - g.due, 0) for number, g in goals.items()},
            cost=self.problem.cost(times),
        )

    def _calls(self, journey: Journey, times: Times) -> Iterator[Call]:
        for place in (journey.train.at, *journey.into):
            into, out = journey.into.get(place), journey.out_of.get(place)
            leaves = out and place in journey.stations
            yield Call(
                place,
                self.clock.moment(times[into.arrival]) if into else None,
                self.clock.moment(times[out.departure]) if out and leaves else None,
            )

    def _meeting(self, one: Journey, other: Journey, times: Times) -> Meeting | None:
        both = {one.train.number: one, other.train.number: other}

        def meeting(place: str, first: str, second: str, binds: bool) -> Meeting:
            at = self.clock.moment(max(times[j.arrival(place)] for j in both.values()))
            waits = (
                self._minutes_lost(both[first], place, times),
                self._minutes_lost(both[second], place, times),
            )
            return Meeting(place, first, second, at, binds, waits)

        x = self.scene.state.crossing_between(*both)
        if x and Choice([pairs.keeping(self.scene, x, one, other)]).holds(times):
            return meeting(x.place, x.first, x.second, binds=True)
        for place in pairs.ahead_of_both(one, other):
            unstaffed = self.scene.layout[place].unstaffed
            (_, first, left), (came, second, _) = sorted(
                self._visit(j, place, times) for j in both.values()
            )
            shared = _passes(one, other, place) or _passes(other, one, place)
            if came <= left and (unstaffed or shared):
                through = all(place in j.out_of for j in both.values())
                return meeting(place, first, second, unstaffed or through or left == came)
        return None

    def _minutes_lost(self, journey: Journey, place: str, times: Times) -> int:
        """Return the minutes that a train loses by waiting at a station or at its signal."""
        into, out = journey.into.get(place), journey.out_of.get(place)
        moments = [*([into.arrival] if into else []), *([out.departure] if out else [])]
        could = times[into.departure] if into else 0
        for moment in moments:
            could = max(could + self.problem.least[moment], self.problem.earliest[moment])
        return times[moments[-1]] - could

    def _visit(self, journey: Journey, place: str, times: Times) -> tuple[int, str, int]:
        """Return a train's arrival, number and departure. A starting train arrives when due out."""
        out, came = journey.out_of.get(place), times[journey.arrival(place)]
        if out is None:
            return came, journey.train.number, NEVER if self.scene.layout[place].unstaffed else came
        if place not in journey.into:
            due = min(self.problem.booked[out.departure], times[out.departure])
            came = due if journey.train.waiting_to_start else -1
        return came, journey.train.number, times[out.departure]


def _passes(coming: Journey, going: Journey, place: str) -> bool:
    """Return whether `going` leaves the place by the section over which `coming` arrives."""
    into, out = coming.into.get(place), going.out_of.get(place)
    return bool(into and out and into.sections[-1] == out.sections[0])
