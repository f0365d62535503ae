"""Timetabled trains open by themselves, with their booked crossings, and follow its changes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.consequences import with_consequences
from interlocking.layout import direction_of
from interlocking.state import Call, Crossing, Train, TrainKind
from interlocking.trains.crossings import PLAN_RULES, Plan
from interlocking.trains.opening import open_train
from interlocking.verdict import Scene, all_met, check

OPENS_BEFORE = timedelta(hours=3)
"""A train opens at the start of its day, or this long before it leaves if that is sooner."""

LAPSES_AFTER = timedelta(hours=6)
"""A train that nobody has heard of this long after it was due out did not run."""


@dataclass(frozen=True)
class Booking:
    """A booking says that a run crosses the train `other`, whose operating day is `day`."""

    place: str
    other: str
    day: date
    enters_first: bool


@dataclass(frozen=True)
class Run:
    """A run is the timetable of one train number on one operating day."""

    number: str
    day: date
    calls: tuple[Call, ...]
    kind: TrainKind = "passenger"
    bookings: tuple[Booking, ...] = ()

    @property
    def departure(self) -> datetime:
        departure = self.calls[0].departure
        assert departure is not None
        return departure

    def crossing(self, booking: Booking) -> Crossing:
        pair = (self.number, booking.other)
        first, second = pair if booking.enters_first else pair[::-1]
        return Crossing(booking.place, first, second, booked_first=first, as_booked=True)

    def books(self, crossing: Crossing) -> bool:
        return any(self.crossing(booking) == crossing for booking in self.bookings)


_Runs = Mapping[tuple[str, date], Run]


def lapsed(scene: Scene) -> Iterator[e.Event]:
    """Cancel each train that is long overdue and unheard of, unless another train waits for it."""
    state = scene.state
    for train in state.trains:
        departure = train.call(train.at).departure
        if departure is None or scene.now - departure <= LAPSES_AFTER:
            continue
        partners = (x.partner_of(train.number) for x in state.crossings if train.number in x.trains)
        if all(_untouched(scene, state[number]) for number in (train.number, *partners)):
            yield e.TrainCancelled(train=train.number, lapsed=True)


def following(scene: Scene, runs: Iterable[Run]) -> Iterator[e.Event]:
    """Bring the board into line with the runs of yesterday, today and tomorrow."""
    by_name = {(run.number, run.day): run for run in runs}
    for stage in (_withdrawing, _unbooking, _opening, _booking):
        if events := list(stage(scene, by_name)):
            scene = scene.after(events)
            yield from events


def _withdrawing(scene: Scene, runs: _Runs) -> Iterator[e.Event]:
    """Withdraw each train whose run has changed or gone, so that it can reopen with its new times.

    A train stays if a crew counts on a crossing with it that the timetable no longer has. Calling
    that off takes written orders, and is the dispatcher's job.
    """
    state = scene.state
    for train in state.trains:
        run = runs.get((train.number, train.day))
        if (run and run.calls == train.calls) or not _follows_timetable(scene, train):
            continue
        stays_on = run is not None and _opens_freely(scene, run)
        crossings = (x for x in state.crossings if train.number in x.trains)
        if all(
            (run and stays_on and run.books(x))
            or _follows_timetable(scene, state[x.partner_of(train.number)])
            for x in crossings
        ):
            yield e.TrainWithdrawn(train=train.number, day=train.day)


def _unbooking(scene: Scene, runs: _Runs) -> Iterator[e.Event]:
    for x in scene.state.crossings:
        trains = [train for number in (x.first, x.second) if (train := scene.state.train(number))]
        own = [runs.get((train.number, train.day)) for train in trains]
        if len(own) == 2 and all(run and run.books(x) for run in own):
            continue
        if x.as_booked and all(_follows_timetable(scene, train) for train in trains):
            yield e.CrossingUnbooked(place=x.place, first=x.first, second=x.second)


def _opening(scene: Scene, runs: _Runs) -> Iterator[e.Event]:
    """Open each run that is due on the board, unless an earlier train still has its number."""
    if scene.state.timetable_from is None:
        started = e.TimetableStarted(at=scene.now.replace(second=0, microsecond=0))
        scene = scene.after([started])
        yield started
    for run in sorted(runs.values(), key=lambda run: run.departure):
        if (run.number, run.day) in scene.state.opened_runs or scene.state.in_use(run.number):
            continue
        if _opens_freely(scene, run):
            opened = e.TrainOpened(
                train=run.number,
                day=run.day,
                route=_route(scene, run),
                kind=run.kind,
                calls=run.calls,
            )
            events: list[e.Event] = [opened]
        else:
            events = list(_taking_over(scene, run, runs))
        if events:
            scene = scene.after(events)
            yield from events


def _route(scene: Scene, run: Run) -> tuple[str, ...]:
    """Return all the stations of a run, timed or not, or none if the layout has no such way."""
    origin, to = run.calls[0].place, run.calls[-1].place
    return scene.layout.route(origin, to, direction_of(run.number)) or ()


def _is_due(scene: Scene, run: Run) -> bool:
    start = scene.state.timetable_from or scene.now
    soon = run.day <= scene.today or run.departure - scene.now <= OPENS_BEFORE
    in_time = run.departure >= max(start, scene.now - LAPSES_AFTER)
    return soon and in_time and bool(_route(scene, run))


def _opens_freely(scene: Scene, run: Run) -> bool:
    return _is_due(scene, run) and not scene.layout[run.calls[0].place].unstaffed


def _taking_over(scene: Scene, run: Run, runs: _Runs) -> Iterator[e.Event]:
    """Open a run at an unstaffed station from the vehicles of a train that has ended there.

    Vehicles that were booked to arrive after the run's departure are meant for a later train.
    """
    if not _is_due(scene, run) or run.departure - scene.now > OPENS_BEFORE:
        return
    origin = run.calls[0].place
    for before in scene.state.trains:
        arrival = before.call(origin).arrival or run.departure
        at_hand = before.ended and before.at == origin and before.kind == run.kind
        if not at_hand or arrival > run.departure:
            continue
        fields = {"train": run.number, "from": origin, "to": run.calls[-1].place}
        command = c.OpenTrain.model_validate(
            fields | {"continues": before.number, "kind": run.kind}
        )
        if events := open_train(scene, command).events:
            events = with_consequences(scene, [_as_booked(event, run) for event in events])
            yield from events
            yield from _crossings_of(scene.after(events), run, runs, under_way=True)
            return


def _as_booked(event: e.Event, run: Run) -> e.Event:
    """Return an event that opens a train, with the day and the times of the train's booked run."""
    if isinstance(event, e.TrainOpened):
        return replace(event, day=run.day, calls=run.calls)
    if isinstance(event, e.TrainRestated):
        return replace(event, value=replace(event.value, day=run.day, calls=run.calls))
    return event


def _booking(scene: Scene, runs: _Runs) -> Iterator[e.Event]:
    for train in scene.state.trains:
        run = runs.get((train.number, train.day))
        if run and (booked := list(_crossings_of(scene, run, runs))):
            scene = scene.after(booked)
            yield from booked


def _crossings_of(
    scene: Scene, run: Run, runs: _Runs, *, under_way: bool = False
) -> Iterator[e.Event]:
    """Book a run's crossings, except with a crew that has checked in and so needs a written order.

    `under_way` lifts that exception for a run that opens late because it waited for its vehicles.
    """
    for booking in run.bookings:
        other, theirs = scene.state.train(booking.other), runs.get((booking.other, booking.day))
        if not (other and theirs) or scene.state.crossing_between(run.number, other.number):
            continue
        train = scene.state[run.number]
        if (train.calls, other.calls) != (run.calls, theirs.calls):
            continue
        if under_way or all(_follows_timetable(scene, each) for each in (train, other)):
            x = run.crossing(booking)
            if all_met(check(Plan(scene, x), PLAN_RULES)):
                yield e.CrossingBooked(place=x.place, first=x.first, second=x.second)


def _untouched(scene: Scene, train: Train) -> bool:
    quiet = train.driver is None and not train.delay_min and not scene.state.stray(train.number)
    return quiet and train.waiting_to_start


def _follows_timetable(scene: Scene, train: Train) -> bool:
    """Return whether a train came from the timetable and nobody has acted on it since."""
    state = scene.state
    if not (train.calls and _untouched(scene, train)) or (scene.today - train.day).days > 1:
        return False
    return not (
        train.has_keys
        or train.requested
        or train.uncrossed
        or train.route[-1] != train.calls[-1].place
        or state.orders_for(train.number)
        or any(work.train == train.number for work in state.works)
        or any(train.number in x.trains and not x.as_booked for x in state.crossings)
    )
