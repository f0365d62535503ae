"""This module finds the best forecast, and the changes of crossings that lead to it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from interlocking import commands as c
from interlocking.advice.forecast import Forecast, Meeting, Model
from interlocking.advice.journeys import trains_within
from interlocking.advice.problem import NEVER, Problem, Times
from interlocking.advice.search import Search
from interlocking.state import Crossing
from interlocking.verdict import Scene

HORIZON = timedelta(hours=3)

BUDGET = 150
"""One search settles at most this many conflicts. A time limit would vary between machines."""


@dataclass(frozen=True)
class Change:
    old: Crossing | None
    new: Meeting | None

    @property
    def cancels(self) -> Crossing | None:
        return None if self.old and self.new and self.old.place == self.new.place else self.old

    @property
    def plans(self) -> Meeting | None:
        return self.new if self.new and self.new.binds else None


@dataclass(frozen=True)
class Advice:
    standing: Forecast | None
    """This forecast changes no crossing. It is None if the trains cannot get through that way."""
    best: Forecast
    changes: tuple[Change, ...] = ()
    proved: bool = True
    """This is true if no plan is better, and false if the search ran out of budget first."""

    def command(self) -> c.ReplanCrossings:
        """Return the command that makes all the advised changes at once."""

        def named(*crossings: Crossing | Meeting | None) -> tuple[c.NamedCrossing, ...]:
            given = (x for x in crossings if x)
            return tuple(
                c.NamedCrossing(place=x.place, first=x.first, second=x.second) for x in given
            )

        return c.ReplanCrossings(
            cancel=named(*(change.cancels for change in self.changes)),
            plan=named(*(change.plans for change in self.changes)),
        )


def advise(scene: Scene, horizon: timedelta = HORIZON, budget: int = BUDGET) -> Advice:
    """Find the best crossings, assuming that check-ins, keys and written orders come in time."""
    model = Model(scene, trains_within(scene, horizon))
    standing, best, proved = schedules(model.occupy(), budget)
    if best is None:
        return Advice(None, Forecast(paths={}, meetings=(), delays={}, cost=0), proved=False)
    forecast = model.read(best)
    if best is standing:
        return Advice(forecast, forecast, proved=proved)
    kept = None if standing is None else model.read(standing)
    return Advice(kept, forecast, tuple(_changes(scene, forecast)), proved)


def schedules(problem: Problem, budget: int) -> tuple[Times | None, Times | None, bool]:
    """Return the best schedule with no change, the best of all, and whether the search finished.

    A search that runs out of budget also tries the two simple policies, so it never does worse.
    """
    keeping, changing = Search(problem, budget // 2), Search(problem, budget)
    found = [keeping.cheapest(may_pay=False)]
    found.append(
        changing.cheapest(may_pay=True, below=problem.cost(found[0]) if found[0] else NEVER)
    )
    proved = keeping.complete and changing.complete
    if not proved:
        found += simple_policies(problem)
    ranked = sorted(filter(None, found), key=lambda x: (problem.cost(x), problem.price(x)))
    standing = next((times for times in ranked if not problem.price(times)), None)
    return standing, next(iter(ranked), None), proved


def simple_policies(problem: Problem) -> tuple[Times | None, Times | None]:
    """Return the schedules that keep the booked crossings and that serve the first comer first."""
    budget = 20 * len(problem.earliest)
    return Search(problem, budget).as_booked(), Search(problem, budget).first_come_first_served()


def _changes(scene: Scene, forecast: Forecast) -> Iterator[Change]:
    planned = {x.trains: x for x in scene.state.crossings if x.trains <= forecast.paths.keys()}
    for new in forecast.meetings:
        old = planned.pop(new.trains, None)
        if old and (old.place, old.first) != (new.place, new.first):
            yield Change(old, new)
        elif not old and scene.layout[new.place].unstaffed:
            yield Change(None, new)
    yield from (Change(old, None) for old in planned.values())
