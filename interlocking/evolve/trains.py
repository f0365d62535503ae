"""The effect of events about trains on the board, crossings, orders and irregularities."""

from dataclasses import replace
from datetime import timedelta

from interlocking import events as e
from interlocking.evolve.base import apply
from interlocking.evolve.editing import change, changed, put, remove, set_crossing, without
from interlocking.state import Crossing, Finished, Order, State, Stray, Train

_FINISHED_KEPT = 40


@apply.register
def _for_the_record(
    event: e.InstructionGiven
    | e.TrainStabled
    | e.ReportedReady
    | e.CountedBack
    | e.StandsInStation
    | e.StationCleared
    | e.StationNotCleared
    | e.WagonsCoupled
    | e.LeaveEnded
    | e.LeaveKept
    | e.OldReportNoted
    | e.OldEntryNoted,
    state: State,
) -> State:
    return state


# Trains


@apply.register
def _timetable_started(event: e.TimetableStarted, state: State) -> State:
    return changed(state, timetable_from=event.at)


@apply.register
def _train_opened(event: e.TrainOpened, state: State) -> State:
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
def _run_shortened(event: e.RunShortened, state: State) -> State:
    route = state[event.train].route
    route = route[: route.index(event.to) + 1]
    return change(state, event.train, route=route, requested=False, parked=event.parked)


@apply.register
def _train_restated(event: e.TrainRestated, state: State) -> State:
    return put(state, event.value)


@apply.register
def _tracks_left(event: e.TracksLeft, state: State) -> State:
    return change(state, event.train, left_tracks=event.tracks)


@apply.register
def _train_cancelled(event: e.TrainCancelled, state: State) -> State:
    return remove(state, event.train)


@apply.register
def _train_finished(event: e.TrainFinished, state: State) -> State:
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
    )
    older = (old for old in state.finished if old.number != train.number)
    return changed(remove(state, train.number), finished=(*older, run)[-_FINISHED_KEPT:])


@apply.register
def _checked_in(event: e.CheckedIn, state: State) -> State:
    leader = event.shunting_leader or state[event.train].shunting_leader
    return change(
        state, event.train, driver=event.driver, phone=event.phone, shunting_leader=leader
    )


@apply.register
def _permit_recorded(event: e.PermitRecorded, state: State) -> State:
    return change(state, event.train, permit=event.reference)


@apply.register
def _place_served(event: e.PlaceServed, state: State) -> State:
    others = (standing for standing in state.wagons if standing[0] != event.place)
    state = changed(state, wagons=(*others, (event.place, event.wagons)))
    return change(state, event.train, served=True)


@apply.register
def _trains_joined(event: e.TrainsJoined, state: State) -> State:
    return change(remove(state, event.other), event.train, length_m=event.length_m, coupled=True)


@apply.register
def _keys_confirmed(event: e.KeysConfirmed, state: State) -> State:
    return change(state, event.train, has_keys=True)


# Crossings and orders


@apply.register
def _crossing_booked(event: e.CrossingBooked, state: State) -> State:
    crossing = Crossing(event.place, event.first, event.second, event.first, as_booked=True)
    return set_crossing(state, event, crossing)


@apply.register
def _crossing_planned(event: e.CrossingPlanned, state: State) -> State:
    for number in (event.first, event.second):
        state = change(state, number, uncrossed=without(state[number].uncrossed, event.place))
    crossing = Crossing(event.place, event.first, event.second, event.booked_first)
    return set_crossing(state, event, crossing)


@apply.register
def _crossing_cancelled(event: e.CrossingCancelled, state: State) -> State:
    for train in state.trains:
        if train.number in (event.first, event.second) and event.place in train.ahead:
            owed = (*without(train.uncrossed, event.place), event.place)
            state = change(state, train.number, uncrossed=owed)
    return set_crossing(state, event)


@apply.register
def _crossing_done(event: e.CrossingDone, state: State) -> State:
    return set_crossing(state, event)


@apply.register
def _order_drafted(event: e.OrderDrafted, state: State) -> State:
    order = Order(event.number, event.train, event.text, event.subject)
    if order.is_notice:
        state = change(state, event.train, told=(*state[event.train].told, order.subject))
    return changed(state, orders=(*state.orders, order), last_order=event.number)


@apply.register
def _order_closed(event: e.OrderDelivered | e.OrderWithdrawn, state: State) -> State:
    if isinstance(event, e.OrderWithdrawn) and (train := state.train(event.train)):
        subjects = (order.subject for order in state.orders if order.number == event.number)
        state = change(state, event.train, told=without(train.told, *subjects))
    return changed(state, orders=tuple(o for o in state.orders if o.number != event.number))


# Irregularities


def _set_stray(state: State, train: str, *new: Stray) -> State:
    return changed(state, strays=(*(s for s in state.strays if s.train != train), *new))


@apply.register
def _irregular_report(event: e.IrregularReport, state: State) -> State:
    old = state.stray(event.train) or Stray(event.train, (), (), ())
    train = state.train(event.train)
    was_ordered = old.stop_ordered or bool(train and train.stop_ordered_at)
    stray = Stray(
        event.train,
        sections=tuple(sorted({*old.sections, *event.sections})),
        tracks=tuple(sorted({*old.tracks, *event.tracks})),
        reports=(*old.reports, (event.report, event.where)),
        heirs=old.heirs,
        on_track=event.on_track,
        stop_ordered=was_ordered and event.report in ("report_stop", "report_failure"),
    )
    if event.report == "same_vehicles" and (earlier := state.stray(event.where)):
        heirs = (*earlier.heirs, event.train)
        state = _set_stray(state, earlier.train, replace(earlier, heirs=heirs))
    return _set_stray(state, event.train, stray)


@apply.register
def _stop_ordered(event: e.StopOrdered, state: State) -> State:
    strays = (replace(x, stop_ordered=True) if x.train == event.train else x for x in state.strays)
    state = changed(state, strays=tuple(strays))
    return change(state, event.train, stop_ordered_at=event.at) if event.at else state


@apply.register
def _report_retracted(event: e.ReportRetracted, state: State) -> State:
    """An irregular train keeps all that it holds, but no longer counts as having said this."""
    state = changed(state, crossings=(*state.crossings, *event.crossings))
    if stray := state.stray(event.train):
        kept = (said for said in stray.reports if said != (event.report, event.where))
        reports = (*kept, ("retract_report", ""))
        return _set_stray(state, event.train, replace(stray, reports=reports))
    return state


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
        failed=False,
    )
    strays = (
        replace(x, found_as=event.train) if ("same_vehicles", event.train) in x.reports else x
        for x in state.strays
        if x.train != event.train
    )
    return put(changed(state, strays=tuple(strays)), train)


@apply.register
def _no_such_train(event: e.NoSuchTrain, state: State) -> State:
    return remove(_set_stray(state, event.train), event.train)
