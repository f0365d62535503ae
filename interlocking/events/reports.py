from dataclasses import replace
from datetime import datetime

from interlocking.events.base import LegEvent, TrainEvent, apply, change_leg
from interlocking.state import State
from interlocking.state.editing import change, changed, remove, without


class Departed(LegEvent, name="departed"):
    keeps_track: bool
    due: datetime | None
    implied: bool = False
    """The departure was not reported, but a later report shows that the train has left."""
    keeps_tail: bool = False


class StoppedAtSignal(LegEvent, name="stopped_at_signal"):
    pass


class StoppedOnLine(LegEvent, name="stopped_on_line"):
    chainage: int


class TrainFailed(LegEvent, name="train_failed"):
    """A train has failed and lost its leave. The next `TrainRestated` says what it stands on."""

    had_no_leave: bool = False


class FailedInStation(TrainEvent, name="failed_in_station"):
    place: str


class TrainRepaired(TrainEvent, name="train_repaired"):
    pass


class StandsInStation(TrainEvent, name="stands_in_station", changes_state=False):
    place: str


class StationCleared(TrainEvent, name="station_cleared", changes_state=False):
    """A train that had only started is now reported wholly out of the station."""

    place: str


class StationNotCleared(TrainEvent, name="station_not_cleared", changes_state=False):
    """A train that was recorded as wholly out of the station has only started."""

    place: str


class WagonsCoupled(TrainEvent, name="wagons_coupled", changes_state=False):
    """The train has coupled to vehicles that stand as an obstruction."""

    where: str


class TrainsCoupled(LegEvent, name="trains_coupled"):
    other: str
    chainage: int | None
    length_m: int | None
    in_part: bool = False


class PositionReported(LegEvent, name="position_reported"):
    place: str
    freed: tuple[str, ...] = ()
    diverged: bool = False
    """The train has turned off at the junction, and is clear of the other line there."""
    at: datetime | None = None
    chainage: int | None = None


class Arrived(LegEvent, name="arrived"):
    at: datetime
    track: str | None = None
    tail: tuple[str, ...] = ()
    no_coverage: bool = False
    through: bool = False
    returned: bool = False


class AlightingDone(TrainEvent, name="alighting_done"):
    place: str


class DelayReported(TrainEvent, name="delay_reported"):
    minutes: int


class DepartureTimeReported(TrainEvent, name="departure_time_reported"):
    place: str
    departs: datetime


class ReportedReady(TrainEvent, name="reported_ready", changes_state=False):
    place: str


class PlaceServed(TrainEvent, name="place_served"):
    place: str
    wagons: str


class TrainsJoined(TrainEvent, name="trains_joined"):
    """A rescue has taken on the train that it found in a station."""

    other: str
    length_m: int | None
    in_part: bool = False


@apply.register
def _departed(event: Departed, state: State) -> State:
    train = state[event.train]
    track, tail = train.track if event.keeps_track else None, train.tail if event.keeps_tail else ()
    state = change(state, event.train, returned=False, backed=False)
    state = change(state, event.train, track=track, tail=tail, delay_min=0, departs=None)
    return change_leg(state, event, progress="running", due=event.due, overdue=False)


@apply.register
def _stopped_at_signal(event: StoppedAtSignal, state: State) -> State:
    return change_leg(state, event, progress="at_signal", stopped_at=None, overdue=False)


@apply.register
def _stopped_on_line(event: StoppedOnLine, state: State) -> State:
    return change_leg(state, event, progress="stopped", stopped_at=event.chainage, overdue=False)


@apply.register
def _train_failed(event: TrainFailed, state: State) -> State:
    leg = replace(state[event.train].legs[0], authority="line", admitted=False, track=None)
    return change(state, event.train, failed=True, track=None, legs=(leg,), requested=False)


@apply.register
def _condition_reported(event: FailedInStation | TrainRepaired, state: State) -> State:
    return change(state, event.train, failed=isinstance(event, FailedInStation))


@apply.register
def _trains_coupled(event: TrainsCoupled, state: State) -> State:
    state = change(state, event.train, length_m=event.length_m, coupled=True)
    return change_leg(state, event, progress="stopped", stopped_at=event.chainage, overdue=False)


@apply.register
def _departure_time_reported(event: DepartureTimeReported, state: State) -> State:
    return change(state, event.train, departs=event.departs)


@apply.register
def _position_reported(event: PositionReported, state: State) -> State:
    leg = state[event.train].legs[0]
    if event.freed:
        state = change(state, event.train, passed_at=event.at)
    return change_leg(
        state,
        event,
        sections=without(leg.sections, *event.freed),
        progress="running" if leg.progress == "stopped" else leg.progress,
        stopped_at=None,
        seen_at=event.chainage,
    )


@apply.register
def _arrived(event: Arrived, state: State) -> State:
    return change(
        state,
        event.train,
        at=event.to,
        arrived_at=event.at,
        track=event.track,
        tail=event.tail,
        fouls=(),
        legs=state[event.train].legs[1:],
        alighted=False,
        coupled=False,
        faces=None,
        came_up=False,
        load_ahead_m=0,
        parked=False,
        returned=False,
        uncrossed=without(state[event.train].uncrossed, event.to),
    )


@apply.register
def _alighting_done(event: AlightingDone, state: State) -> State:
    return change(state, event.train, alighted=True)


@apply.register
def _delay_reported(event: DelayReported, state: State) -> State:
    return change(state, event.train, delay_min=event.minutes, departs=None)


@apply.register
def _place_served(event: PlaceServed, state: State) -> State:
    others = (standing for standing in state.wagons if standing[0] != event.place)
    state = changed(state, wagons=(*others, (event.place, event.wagons)))
    return change(state, event.train, served=True)


@apply.register
def _trains_joined(event: TrainsJoined, state: State) -> State:
    return change(remove(state, event.other), event.train, length_m=event.length_m, coupled=True)
