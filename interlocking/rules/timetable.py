"""Timetabled trains open by themselves, with the crossings that their times imply."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from interlocking import events as e
from interlocking.rules.crossings import PLAN_RULES, Plan
from interlocking.state import Call, Crossing, Train, TrainKind
from interlocking.verdict import Scene, check

OPENS_BEFORE = timedelta(hours=3)
"""A train opens at the start of its day, or this long before it leaves if that is sooner."""

LAPSES_AFTER = timedelta(hours=6)
"""A train that nobody has heard of this long after it was due out did not run."""


@dataclass(frozen=True)
class Run:
    """A train number on one operating day."""

    number: str
    day: date
    calls: tuple[Call, ...]
    kind: TrainKind = "passenger"

    @property
    def departure(self) -> datetime:
        departure = self.calls[0].departure
        assert departure is not None
        return departure


def lapsed(scene: Scene) -> Iterator[e.Event]:
    """Such a train holds nothing, so nothing is freed. One that another waits for stays."""
    state = scene.state
    for train in state.trains:
        departure = train.call(train.at).departure
        if departure is None or scene.now - departure <= LAPSES_AFTER:
            continue
        partners = (x.partner_of(train.number) for x in state.crossings if train.number in x.trains)
        if all(_untouched(scene, state[number]) for number in (train.number, *partners)):
            yield e.TrainCancelled(train=train.number, lapsed=True)


def opening(scene: Scene, runs: Iterable[Run]) -> Iterator[e.Event]:
    """Open each run that is due on the board. It waits while yesterday's train has its number."""
    start = scene.state.timetable_from
    if start is None:
        start = scene.now.replace(second=0, microsecond=0)
        yield e.TimetableStarted(at=start)
    for run in sorted(runs, key=lambda run: run.departure):
        due = run.day <= scene.today or run.departure - scene.now <= OPENS_BEFORE
        if not due or run.departure < max(start, scene.now - LAPSES_AFTER):
            continue
        if (run.number, run.day) in scene.state.opened_runs or scene.state.in_use(run.number):
            continue
        route = tuple(call.place for call in run.calls)
        opened = e.TrainOpened(
            train=run.number, day=run.day, route=route, kind=run.kind, calls=run.calls
        )
        scene = scene.after([opened])
        booked = list(_booked_crossings(scene, scene.state[run.number]))
        scene = scene.after(booked)
        yield from (opened, *booked)


def _untouched(scene: Scene, train: Train) -> bool:
    quiet = train.driver is None and not train.delay_min and not scene.state.stray(train.number)
    return quiet and train.waiting_to_start


def _booked_crossings(scene: Scene, train: Train) -> Iterator[e.Event]:
    """Opposing trains that stand at an unstaffed station together; the earlier enters first."""
    for call in train.calls:
        if not scene.layout[call.place].unstaffed:
            continue
        for other in scene.state.trains:
            mine, theirs = _stay(call), _stay(other.call(call.place))
            if other.direction == train.direction or mine is None or theirs is None:
                continue
            if mine[0] <= theirs[1] and theirs[0] <= mine[1]:
                (_, first), (_, second) = sorted([(mine, train.number), (theirs, other.number)])
                plan = Plan(scene, Crossing(call.place, first, second))
                if not any(condition.obstacles for condition in check(plan, PLAN_RULES)):
                    yield e.CrossingBooked(place=call.place, first=first, second=second)


def _stay(call: Call) -> tuple[datetime, datetime] | None:
    times = [time for time in (call.arrival, call.departure) if time]
    return (times[0], times[-1]) if times else None
