"""This module finds the first room for an extra train or for work that delays no other train."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from interlocking.advice.advising import schedules
from interlocking.advice.forecast import Meeting, Model
from interlocking.advice.journeys import trains_within
from interlocking.advice.problem import NEVER, NOW, Goal, Instant, Stay, Times
from interlocking.advice.search import Search
from interlocking.layout import Direction
from interlocking.state import Call, Train, TrainKind
from interlocking.verdict import Scene

_WHOLE_BOARD = timedelta(days=2)
_BUDGET = 600
_EXTRA_NUMBER = {"even": "0", "odd": "-1"}


@dataclass(frozen=True)
class Path:
    calls: tuple[Call, ...]
    meetings: tuple[Meeting, ...]
    number: str
    """This made-up number stands for the extra train in `meetings`."""


@dataclass(frozen=True)
class Gap:
    start: datetime
    end: datetime | None
    """The next train needs the sections at this time. It is None if no train on the board does."""


def find_path(
    scene: Scene,
    route: tuple[str, ...],
    direction: Direction,
    *,
    not_before: datetime,
    kind: TrainKind = "freight",
    length_m: int | None = None,
) -> Path | None:
    """Return the extra run that arrives first, or None if the trains cannot all get through."""
    number = _EXTRA_NUMBER[direction]
    extra = Train(number, scene.today, route, route[0], kind, length_m, departs=not_before)
    others = trains_within(scene, _WHOLE_BOARD)
    settled = _settled(Model(scene, others))
    if settled is None:
        return None
    model = Model(scene, [*others, extra])
    times = _solve_around(model, settled, model.journeys[-1].goal)
    if times is None:
        return None
    forecast = model.read(times)
    meetings = tuple(x for x in forecast.meetings if number in x.trains and x.binds)
    return Path(forecast.paths[number], meetings, number)


def find_gap(
    scene: Scene, sections: tuple[str, ...], minutes: int, *, not_before: datetime
) -> Gap | None:
    model = Model(scene, trains_within(scene, _WHOLE_BOARD))
    settled = _settled(model)
    if settled is None:
        return None
    free = max(model.clock.minutes(not_before) or 0, *(model.closed.get(s, 0) for s in sections))
    start = model.problem.moment(free, None, NOW, 0)
    stay = Stay(Instant(start), Instant(start, minutes))
    times = _solve_around(
        model, settled, Goal(start, free, 1), *((name, stay) for name in sections)
    )
    if times is None:
        return None
    taken = (s for pool in model.problem.pools if stay in pool.stays for s in pool.stays)
    starts = (times[s.start.moment] + s.start.offset for s in taken if s != stay)
    end = min((time for time in starts if time > times[start]), default=None)
    return Gap(model.clock.moment(times[start]), None if end is None else model.clock.moment(end))


def _settled(model: Model) -> Times | None:
    """Return the schedule of the trains on the board, with no crossing changed if possible."""
    standing, best, _ = schedules(model.occupy(), _BUDGET)
    return None if best is None else tuple(standing or best)


def _solve_around(
    model: Model, settled: Times, goal: Goal, *more: tuple[str, Stay]
) -> Times | None:
    """Solve for `goal` while the model's first moments keep the times that `settled` gives them."""
    problem, fixed = model.occupy(more), len(settled)
    problem = replace(
        problem,
        earliest=[*settled, *problem.earliest[fixed:]],
        latest=[*settled, *[NEVER] * (len(problem.latest) - fixed)],
        choices=[choice for choice in problem.choices if choice.price is None],
        goals=[goal],
    )
    return Search(problem, _BUDGET).cheapest(may_pay=False)
