"""The effect of each event about trains."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from interlocking import events as e
from interlocking.evolve.base import apply
from interlocking.state import NOTICE, Crossing, Finished, Leg, Order, State, Stray, Train

_FINISHED_KEPT = 40


def _put(state: State, train: Train) -> State:
    if state.train(train.number) is None:
        return replace(state, trains=(*state.trains, train))
    trains = tuple(train if old.number == train.number else old for old in state.trains)
    return replace(state, trains=trains)


def _change(state: State, number: str, **changes: Any) -> State:
    return _put(state, replace(state[number], **changes))


def _remove(state: State, number: str) -> State:
    return replace(state, trains=tuple(t for t in state.trains if t.number != number))


def _change_leg(state: State, event: e.LegEvent, **changes: Any) -> State:
    """Change the event's leg, adding it if the train does not hold it yet."""
    train = state[event.train]
    legs = train.legs
    if train.leg_to(event.to) is None:
        legs = (*legs, Leg(event.origin, event.to, sections=()))
    legs = tuple(replace(leg, **changes) if leg.to == event.to else leg for leg in legs)
    return _change(state, event.train, legs=legs)


def _without(names: tuple[str, ...], *unwanted: str) -> tuple[str, ...]:
    return tuple(name for name in names if name not in unwanted)


@apply.register
def _for_the_record(event: e.InstructionGiven | e.TrainStabled, state: State) -> State:
    return state


# Trains


@apply.register
def _timetable_started(event: e.TimetableStarted, state: State) -> State:
    return replace(state, timetable_from=event.at)


@apply.register
def _train_opened(event: e.TrainOpened, state: State) -> State:
    if event.calls:
        recent = (run for run in state.opened_runs if event.day - run[1] <= timedelta(days=1))
        state = replace(state, opened_runs=(*recent, (event.train, event.day)))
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
    return _put(state, train)


@apply.register
def _run_shortened(event: e.RunShortened, state: State) -> State:
    route = state[event.train].route
    return _change(state, event.train, route=route[: route.index(event.to) + 1], requested=False)


@apply.register
def _train_cancelled(event: e.TrainCancelled, state: State) -> State:
    return _remove(state, event.train)


@apply.register
def _train_finished(event: e.TrainFinished, state: State) -> State:
    train = state[event.train]
    run = Finished(
        train.number,
        (*train.behind, train.at),
        event.at,
        train.length_m,
        train.stops,
        train.driver,
        train.phone,
    )
    older = (old for old in state.finished if old.number != train.number)
    return replace(_remove(state, train.number), finished=(*older, run)[-_FINISHED_KEPT:])


@apply.register
def _checked_in(event: e.CheckedIn, state: State) -> State:
    return _change(state, event.train, driver=event.driver, phone=event.phone)


@apply.register
def _keys_confirmed(event: e.KeysConfirmed, state: State) -> State:
    return _change(state, event.train, has_keys=True)


# Leave


@apply.register
def _permission_asked(event: e.PermissionRequested | e.PermissionDeclined, state: State) -> State:
    asked = isinstance(event, e.PermissionRequested)
    return _change(state, event.train, requested=asked, must_wait=not asked)


@apply.register
def _permission_given(event: e.PermissionGiven, state: State) -> State:
    state = _change(state, event.train, requested=False, must_wait=False)
    return _change_leg(
        state, event, permission=event.limit, sections=event.sections, track=event.track
    )


def _complete_order(state: State, event: e.AuthorityGiven | e.Admitted) -> State:
    if not event.completes_order:
        return state
    return _change(state, event.train, uncrossed=_without(state[event.train].uncrossed, event.to))


@apply.register
def _authority_given(event: e.AuthorityGiven, state: State) -> State:
    state = _change(_complete_order(state, event), event.train, must_wait=False)
    return _change_leg(
        state, event, authority=event.limit, sections=event.sections, track=event.track
    )


@apply.register
def _read_back_confirmed(event: e.ReadBackConfirmed, state: State) -> State:
    return _change_leg(state, event, in_force=True, due=event.due)


@apply.register
def _leave_cancelled(event: e.LeaveCancelled, state: State) -> State:
    legs = tuple(leg for leg in state[event.train].legs if leg.to != event.to)
    return _change(state, event.train, legs=legs, requested=False, must_wait=True)


@apply.register
def _leave_cut_back(event: e.LeaveCutBack, state: State) -> State:
    train = state[event.train]
    kept = train.legs[: [leg.to for leg in train.legs].index(event.to) + 1]
    state = _change(state, event.train, legs=kept)
    return _change_leg(state, event, authority="signal", admitted=False, track=None)


@apply.register
def _admitted(event: e.Admitted, state: State) -> State:
    state = _change(_complete_order(state, event), event.train, failed=False)
    state = _change_leg(state, event, admitted=True, track=event.track, due=event.due)
    leg = state[event.train].leg_to(event.to)
    if leg and leg.authority == "line" and leg.progress == "stopped":
        return _change_leg(state, event, progress="running", stopped_at=None)
    return state


@apply.register
def _set_back_allowed(event: e.SetBackAllowed, state: State) -> State:
    leg = Leg(
        event.origin,
        event.to,
        event.sections,
        authority="station",
        in_force=True,
        track=event.track,
        progress="running",
        returning=True,
        due=event.due,
    )
    return _change(state, event.train, legs=(leg,), requested=False, stops=(), failed=False)


# Reports


@apply.register
def _departed(event: e.Departed, state: State) -> State:
    track = state[event.train].track if event.keeps_track else None
    state = _change(state, event.train, track=track, tail=(), delay_min=0, departs=None)
    return _change_leg(state, event, progress="running", due=event.due, overdue=False)


@apply.register
def _stopped_at_signal(event: e.StoppedAtSignal, state: State) -> State:
    state = _change(state, event.train, stops=(*state[event.train].stops, event.to))
    return _change_leg(state, event, progress="at_signal", stopped_at=None, overdue=False)


@apply.register
def _stopped_on_line(event: e.StoppedOnLine, state: State) -> State:
    state = _change(state, event.train, stops=(*state[event.train].stops, event.chainage))
    return _change_leg(state, event, progress="stopped", stopped_at=event.chainage, overdue=False)


@apply.register
def _held_again(event: e.SectionsHeldAgain, state: State) -> State:
    return _change_leg(state, event, sections=event.sections)


@apply.register
def _train_failed(event: e.TrainFailed, state: State) -> State:
    leg = replace(state[event.train].legs[0], authority="line", admitted=False, track=None)
    return _change(state, event.train, failed=True, track=None, legs=(leg,), requested=False)


@apply.register
def _trains_coupled(event: e.TrainsCoupled, state: State) -> State:
    state = _change(_remove(state, event.other), event.train, length_m=event.length_m, coupled=True)
    return _change_leg(state, event, progress="stopped", stopped_at=event.chainage, overdue=False)


@apply.register
def _departure_time_reported(event: e.DepartureTimeReported, state: State) -> State:
    return _change(state, event.train, departs=event.departs)


@apply.register
def _train_shunted(event: e.TrainShunted, state: State) -> State:
    return _change(state, event.train, track=event.track, tail=event.tail)


@apply.register
def _position_reported(event: e.PositionReported, state: State) -> State:
    leg = state[event.train].legs[0]
    return _change_leg(
        state,
        event,
        sections=_without(leg.sections, *event.freed),
        progress="running" if leg.progress == "stopped" else leg.progress,
        stopped_at=None,
    )


@apply.register
def _arrived(event: e.Arrived, state: State) -> State:
    return _change(
        state,
        event.train,
        at=event.to,
        arrived_at=event.at,
        track=event.track,
        tail=event.tail,
        legs=state[event.train].legs[1:],
        alighted=False,
        coupled=False,
        uncrossed=_without(state[event.train].uncrossed, event.to),
    )


@apply.register
def _alighting_done(event: e.AlightingDone, state: State) -> State:
    return _change(state, event.train, alighted=True)


@apply.register
def _delay_reported(event: e.DelayReported, state: State) -> State:
    return _change(state, event.train, delay_min=event.minutes, departs=None)


@apply.register
def _train_overdue(event: e.TrainOverdue, state: State) -> State:
    return _change_leg(state, event, overdue=True)


# Crossings and orders


def _set_crossing(state: State, event: e.CrossingEvent, *new: Crossing) -> State:
    others = (c for c in state.crossings if c.trains != {event.first, event.second})
    return replace(state, crossings=(*others, *new))


@apply.register
def _crossing_booked(event: e.CrossingBooked, state: State) -> State:
    crossing = Crossing(event.place, event.first, event.second, event.first, as_booked=True)
    return _set_crossing(state, event, crossing)


@apply.register
def _crossing_planned(event: e.CrossingPlanned, state: State) -> State:
    for number in (event.first, event.second):
        state = _change(state, number, uncrossed=_without(state[number].uncrossed, event.place))
    crossing = Crossing(event.place, event.first, event.second, event.booked_first)
    return _set_crossing(state, event, crossing)


@apply.register
def _crossing_cancelled(event: e.CrossingCancelled, state: State) -> State:
    for train in state.trains:
        if train.number in (event.first, event.second) and event.place in train.ahead:
            owed = (*_without(train.uncrossed, event.place), event.place)
            state = _change(state, train.number, uncrossed=owed)
    return _set_crossing(state, event)


@apply.register
def _crossing_done(event: e.CrossingDone, state: State) -> State:
    return _set_crossing(state, event)


@apply.register
def _order_drafted(event: e.OrderDrafted, state: State) -> State:
    order = Order(event.number, event.train, event.text, event.subject)
    if order.subject.startswith(NOTICE):
        state = _change(state, event.train, told=(*state[event.train].told, order.subject))
    return replace(state, orders=(*state.orders, order), last_order=event.number)


@apply.register
def _order_closed(event: e.OrderDelivered | e.OrderWithdrawn, state: State) -> State:
    if isinstance(event, e.OrderWithdrawn) and (train := state.train(event.train)):
        subjects = (order.subject for order in state.orders if order.number == event.number)
        state = _change(state, event.train, told=_without(train.told, *subjects))
    return replace(state, orders=tuple(o for o in state.orders if o.number != event.number))


# Irregularities


def _set_stray(state: State, train: str, *new: Stray) -> State:
    return replace(state, strays=(*(s for s in state.strays if s.train != train), *new))


@apply.register
def _irregular_report(event: e.IrregularReport, state: State) -> State:
    old = state.stray(event.train) or Stray(event.train, (), (), ())
    stray = Stray(
        event.train,
        sections=tuple(sorted({*old.sections, *event.sections})),
        tracks=tuple(sorted({*old.tracks, *event.tracks})),
        reports=(*old.reports, (event.report, event.where)),
    )
    return _set_stray(state, event.train, stray)


@apply.register
def _train_found(event: e.TrainFound, state: State) -> State:
    train = replace(
        state.train(event.train) or Train(event.train, event.day, event.route, event.at),
        route=event.route,
        at=event.at,
        track=event.track,
        tail=event.tail,
        legs=(event.leg,) if event.leg else (),
        requested=False,
        alighted=False,
        stops=(),
        failed=False,
    )
    return _put(_set_stray(state, event.train), train)


@apply.register
def _no_such_train(event: e.NoSuchTrain, state: State) -> State:
    return _remove(_set_stray(state, event.train), event.train)
