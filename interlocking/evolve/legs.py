"""The effect of leave, and of reports from the run."""

from dataclasses import replace

from interlocking import events as e
from interlocking.evolve.base import apply
from interlocking.evolve.editing import change, change_leg, without
from interlocking.state import Leg, State

# Leave


@apply.register
def _permission_asked(event: e.PermissionRequested | e.PermissionDeclined, state: State) -> State:
    asked = isinstance(event, e.PermissionRequested)
    return change(state, event.train, requested=asked, must_wait=not asked)


@apply.register
def _permission_given(event: e.PermissionGiven, state: State) -> State:
    state = change(state, event.train, requested=False, must_wait=False)
    return change_leg(
        state, event, permission=event.limit, sections=event.sections, track=event.track
    )


def _complete_order(state: State, event: e.AuthorityGiven | e.Admitted) -> State:
    if not event.completes_order:
        return state
    return change(state, event.train, uncrossed=without(state[event.train].uncrossed, event.to))


@apply.register
def _authority_given(event: e.AuthorityGiven, state: State) -> State:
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
def _read_back_confirmed(event: e.ReadBackConfirmed, state: State) -> State:
    state = change(state, event.train, stop_ordered_at=None)
    return change_leg(state, event, in_force=True, due=event.due)


@apply.register
def _leave_cancelled(event: e.LeaveCancelled, state: State) -> State:
    legs = tuple(leg for leg in state[event.train].legs if leg.to != event.to)
    ordered_at = state[event.train].stop_ordered_at if legs else None
    return change(
        state, event.train, legs=legs, requested=False, must_wait=True, stop_ordered_at=ordered_at
    )


@apply.register
def _leave_cut_back(event: e.LeaveCutBack, state: State) -> State:
    train = state[event.train]
    kept = train.legs[: [leg.to for leg in train.legs].index(event.to) + 1]
    state = change(state, event.train, legs=kept)
    return change_leg(state, event, authority="signal", admitted=False, track=None)


@apply.register
def _admitted(event: e.Admitted, state: State) -> State:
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
def _set_back_allowed(event: e.SetBackAllowed, state: State) -> State:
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


# Reports


@apply.register
def _departed(event: e.Departed, state: State) -> State:
    train = state[event.train]
    track, tail = train.track if event.keeps_track else None, train.tail if event.keeps_tail else ()
    state = change(state, event.train, returned=False, backed=False)
    state = change(state, event.train, track=track, tail=tail, delay_min=0, departs=None)
    return change_leg(state, event, progress="running", due=event.due, overdue=False)


@apply.register
def _stopped_at_signal(event: e.StoppedAtSignal, state: State) -> State:
    return change_leg(state, event, progress="at_signal", stopped_at=None, overdue=False)


@apply.register
def _stopped_on_line(event: e.StoppedOnLine, state: State) -> State:
    return change_leg(state, event, progress="stopped", stopped_at=event.chainage, overdue=False)


@apply.register
def _held_again(event: e.SectionsHeldAgain, state: State) -> State:
    return change_leg(state, event, sections=event.sections)


@apply.register
def _train_failed(event: e.TrainFailed, state: State) -> State:
    leg = replace(state[event.train].legs[0], authority="line", admitted=False, track=None)
    return change(state, event.train, failed=True, track=None, legs=(leg,), requested=False)


@apply.register
def _condition_reported(event: e.FailedInStation | e.TrainRepaired, state: State) -> State:
    return change(state, event.train, failed=isinstance(event, e.FailedInStation))


@apply.register
def _trains_coupled(event: e.TrainsCoupled, state: State) -> State:
    state = change(state, event.train, length_m=event.length_m, coupled=True)
    return change_leg(state, event, progress="stopped", stopped_at=event.chainage, overdue=False)


@apply.register
def _departure_time_reported(event: e.DepartureTimeReported, state: State) -> State:
    return change(state, event.train, departs=event.departs)


@apply.register
def _train_shunted(event: e.TrainShunted, state: State) -> State:
    return change(state, event.train, track=event.track, tail=event.tail, fouls=())


@apply.register
def _position_reported(event: e.PositionReported, state: State) -> State:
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
def _arrived(event: e.Arrived, state: State) -> State:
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
def _alighting_done(event: e.AlightingDone, state: State) -> State:
    return change(state, event.train, alighted=True)


@apply.register
def _delay_reported(event: e.DelayReported, state: State) -> State:
    return change(state, event.train, delay_min=event.minutes, departs=None)


@apply.register
def _train_overdue(event: e.TrainOverdue, state: State) -> State:
    return change_leg(state, event, overdue=True)
