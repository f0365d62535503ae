"""These events give a train leave to move, or take it back."""

from dataclasses import replace
from datetime import datetime

from interlocking.events.base import LegEvent, TrainEvent, apply, change_leg
from interlocking.state import Leg, Limit, State
from interlocking.state.editing import change, changed, without


class PermissionRequested(LegEvent, name="permission_requested"):
    pass


class PermissionDeclined(LegEvent, name="permission_declined"):
    pass


class PermissionGiven(LegEvent, name="permission_given"):
    limit: Limit
    sections: tuple[str, ...]
    track: str | None = None


class AuthorityGiven(LegEvent, name="authority_given"):
    limit: Limit
    sections: tuple[str, ...]
    track: str | None = None
    through: bool = False
    on_signal: bool = False
    completes_order: bool = False
    at: datetime | None = None
    from_the_line: bool = False
    """The authority is for a stranded train, and starts where that train stands."""
    warned_of: tuple[str, ...] = ()


class ReadBackConfirmed(LegEvent, name="read_back_confirmed"):
    limit: Limit
    due: datetime
    implied: bool = False
    """The train leaves on a signal, and nothing is read back."""


class LeaveCancelled(LegEvent, name="leave_cancelled"):
    pass


class LeaveCutBack(LegEvent, name="leave_cut_back"):
    """The promised track turned out to be taken, so the train's leave now ends at the signal."""


class Admitted(LegEvent, name="admitted"):
    track: str | None
    due: datetime
    completes_order: bool = False
    junction: tuple[str, ...] = ()
    """A train that is admitted from a junction's signal now holds exactly these sections."""
    sections: tuple[str, ...] = ()
    """A train that is admitted from the open line now holds exactly these sections."""
    start: int | None = None
    at: datetime | None = None
    warned_of: tuple[str, ...] = ()


class SetBackAllowed(LegEvent, name="set_back_allowed"):
    sections: tuple[str, ...]
    track: str | None
    due: datetime
    limit: Limit = "station"
    start: int | None = None
    """The train sets back from this chainage if `located`, and otherwise from no farther."""
    located: bool = False
    """The crew has said that the train stands at `start`."""
    at: datetime | None = None


class StopOrdered(TrainEvent, name="stop_ordered"):
    at: datetime | None = None
    """This is None if the train holds no leave that the order could end."""


class LeaveEnded(TrainEvent, name="leave_ended", changes_state=False):
    """The train has reported standing, and its crew is told that all its leave is over."""


class LeaveKept(LegEvent, name="leave_kept", changes_state=False):
    """An irregular train was found where its leave still holds, and its crew is told so."""

    limit: Limit


class SectionsHeldAgain(LegEvent, name="sections_held_again"):
    sections: tuple[str, ...]


class TrainOverdue(LegEvent, name="train_overdue"):
    due: datetime


@apply.register
def _permission_asked(event: PermissionRequested | PermissionDeclined, state: State) -> State:
    asked = isinstance(event, PermissionRequested)
    return change(state, event.train, requested=asked, must_wait=not asked)


@apply.register
def _permission_given(event: PermissionGiven, state: State) -> State:
    state = change(state, event.train, requested=False, must_wait=False)
    return change_leg(
        state, event, permission=event.limit, sections=event.sections, track=event.track
    )


def _complete_order(state: State, event: AuthorityGiven | Admitted) -> State:
    if not event.completes_order:
        return state
    return change(state, event.train, uncrossed=without(state[event.train].uncrossed, event.to))


@apply.register
def _authority_given(event: AuthorityGiven, state: State) -> State:
    state = change(
        _complete_order(state, event), event.train, must_wait=False, stop_ordered_at=None
    )
    if event.from_the_line:
        state = change_leg(state, event, spent=False, in_force=False)
    return change_leg(
        state,
        event,
        authority=event.limit,
        sections=event.sections,
        track=event.track,
        given_at=event.at,
        warned_of=event.warned_of,
    )


@apply.register
def _read_back_confirmed(event: ReadBackConfirmed, state: State) -> State:
    state = change(state, event.train, stop_ordered_at=None)
    return change_leg(state, event, in_force=True, due=event.due)


@apply.register
def _leave_cancelled(event: LeaveCancelled, state: State) -> State:
    legs = tuple(leg for leg in state[event.train].legs if leg.to != event.to)
    ordered_at = state[event.train].stop_ordered_at if legs else None
    return change(
        state, event.train, legs=legs, requested=False, must_wait=True, stop_ordered_at=ordered_at
    )


@apply.register
def _leave_cut_back(event: LeaveCutBack, state: State) -> State:
    train = state[event.train]
    kept = train.legs[: [leg.to for leg in train.legs].index(event.to) + 1]
    state = change(state, event.train, legs=kept)
    return change_leg(state, event, authority="signal", admitted=False, track=None)


@apply.register
def _admitted(event: Admitted, state: State) -> State:
    state = change(_complete_order(state, event), event.train, failed=False, stop_ordered_at=None)
    state = change_leg(
        state,
        event,
        admitted=True,
        track=event.track,
        due=event.due,
        spent=False,
        seen_at=event.start,
        given_at=event.at,
    )
    if sections := event.junction or event.sections:
        state = change_leg(state, event, sections=sections)
    leg = state[event.train].leg_to(event.to)
    if leg and leg.authority == "line" and leg.progress == "stopped":
        return change_leg(state, event, progress="running", stopped_at=None)
    return state


@apply.register
def _set_back_allowed(event: SetBackAllowed, state: State) -> State:
    leg = Leg(
        event.origin,
        event.to,
        event.sections,
        authority=event.limit,
        in_force=True,
        track=event.track,
        progress="running",
        returning=True,
        due=event.due,
        seen_at=event.start,
        given_at=event.at,
    )
    state = change(state, event.train, backed=event.at is not None)
    return change(
        state, event.train, legs=(leg,), requested=False, failed=False, stop_ordered_at=None
    )


@apply.register
def _held_again(event: SectionsHeldAgain, state: State) -> State:
    return change_leg(state, event, sections=event.sections)


@apply.register
def _train_overdue(event: TrainOverdue, state: State) -> State:
    return change_leg(state, event, overdue=True)


@apply.register
def _stop_ordered(event: StopOrdered, state: State) -> State:
    strays = (replace(x, stop_ordered=True) if x.train == event.train else x for x in state.strays)
    state = changed(state, strays=tuple(strays))
    return change(state, event.train, stop_ordered_at=event.at) if event.at else state
