"""These events put a train on the board, prepare it, or take it off."""

from datetime import date, datetime, timedelta

from interlocking.events.base import Event, TrainEvent, apply
from interlocking.state import Call, Finished, State, Train, TrainKind
from interlocking.state.editing import change, changed, put, remove

_FINISHED_KEPT = 40


class TimetableStarted(Event, name="timetable_started"):
    at: datetime


class TrainOpened(TrainEvent, name="train_opened"):
    day: date
    route: tuple[str, ...]
    kind: TrainKind = "passenger"
    length_m: int | None = None
    calls: tuple[Call, ...] = ()
    track: str | None = None
    tail: tuple[str, ...] = ()
    continues: str | None = None
    light_vehicle: bool = False
    remark: str = ""


class RunShortened(TrainEvent, name="run_shortened"):
    to: str
    parked: bool = False


class TrainCancelled(TrainEvent, name="train_cancelled"):
    lapsed: bool = False
    wreck: bool = False
    """The train's vehicles stay on the line as an obstruction."""


class TrainFinished(TrainEvent, name="train_finished"):
    at: datetime
    kind: TrainKind = "passenger"
    light: bool = False
    track: str | None = None
    returned: bool = False
    joined: str | None = None
    continues: str | None = None
    arrived_at: datetime | None = None


class TrainStabled(TrainEvent, name="train_stabled", changes_state=False):
    place: str


class CheckedIn(TrainEvent, name="checked_in"):
    driver: str
    phone: str
    shunting_leader: str | None = None


class TrainRestated(TrainEvent, name="train_restated"):
    """`value` replaces the whole record of the train. Another event of the entry tells why."""

    value: Train


class TracksLeft(TrainEvent, name="tracks_left"):
    """`tracks` replaces the list of the tracks that the train has lately given up."""

    tracks: tuple[tuple[str, str], ...]


class PermitRecorded(TrainEvent, name="permit_recorded"):
    reference: str
    requested_on: date


class TrainWithdrawn(TrainEvent, name="train_withdrawn"):
    """The train leaves the board. Unlike a cancelled one, it reopens if the timetable has it."""

    day: date


@apply.register
def _timetable_started(event: TimetableStarted, state: State) -> State:
    return changed(state, timetable_from=event.at)


@apply.register
def _train_opened(event: TrainOpened, state: State) -> State:
    if event.calls:
        recent = (run for run in state.opened_runs if event.day - run[1] <= timedelta(days=1))
        state = changed(state, opened_runs=(*recent, (event.train, event.day)))
    train = Train(
        number=event.train,
        day=event.day,
        route=event.route,
        at=event.route[0],
        kind=event.kind,
        length_m=event.length_m,
        calls=event.calls,
        track=event.track,
        tail=event.tail,
        continues=event.continues,
        light=event.light_vehicle or event.kind == "light_vehicle",
        remark=event.remark,
    )
    return put(state, train)


@apply.register
def _run_shortened(event: RunShortened, state: State) -> State:
    route = state[event.train].route
    route = route[: route.index(event.to) + 1]
    return change(state, event.train, route=route, requested=False, parked=event.parked)


@apply.register
def _train_restated(event: TrainRestated, state: State) -> State:
    return put(state, event.value)


@apply.register
def _tracks_left(event: TracksLeft, state: State) -> State:
    return change(state, event.train, left_tracks=event.tracks)


@apply.register
def _train_cancelled(event: TrainCancelled, state: State) -> State:
    return remove(state, event.train)


@apply.register
def _train_finished(event: TrainFinished, state: State) -> State:
    train = state[event.train]
    run = Finished(
        train.number,
        (*train.behind, train.at, *(leg.origin if leg.returning else leg.to for leg in train.legs)),
        event.at,
        train.length_m,
        train.driver,
        train.phone,
        event.kind,
        event.light,
        event.track,
        event.returned,
        event.joined,
        train.backed,
        train.left_tracks,
        event.continues,
        train if event.joined else None,
        event.arrived_at,
    )
    older = (old for old in state.finished if old.number != train.number)
    return changed(remove(state, train.number), finished=(*older, run)[-_FINISHED_KEPT:])


@apply.register
def _checked_in(event: CheckedIn, state: State) -> State:
    leader = event.shunting_leader or state[event.train].shunting_leader
    return change(
        state, event.train, driver=event.driver, phone=event.phone, shunting_leader=leader
    )


@apply.register
def _permit_recorded(event: PermitRecorded, state: State) -> State:
    return change(state, event.train, permit=event.reference)


@apply.register
def _train_withdrawn(event: TrainWithdrawn, state: State) -> State:
    others = tuple(run for run in state.opened_runs if run != (event.train, event.day))
    return changed(remove(state, event.train), opened_runs=others)
