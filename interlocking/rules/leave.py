"""Permission between desks, and authority to the crew (8.1, 8.6.3)."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.holdings import choose_track
from interlocking.rules import closures, faults, meeting, open_line, path, readiness
from interlocking.rules.cautions import cautions
from interlocking.rules.jams import unless_jam
from interlocking.rules.move import Move
from interlocking.rules.timing import expected_arrival
from interlocking.state import Leg, Train
from interlocking.verdict import (
    Decision,
    Reason,
    Scene,
    accept,
    because,
    check,
    grant,
    refuse,
    step,
    unchanged,
)

Rule = Callable[[Move], Iterable[Reason]]


def request_permission(scene: Scene, command: c.RequestPermission, train: Train) -> Decision:
    origin = _origin_for(train, command.to)
    if origin is None:
        return refuse(_not_next(train, command.to))
    leg = train.leg_to(command.to)
    if leg or train.requested:
        return unchanged()
    if not scene.layout.needs_permission(origin, command.to):
        return refuse(because("no_permission_needed", origin=origin, place=command.to))
    return accept(e.PermissionRequested(train=train.number, origin=origin, to=command.to))


def decline_permission(scene: Scene, command: c.DeclinePermission, train: Train) -> Decision:
    wanted = next_leg(train)
    if not train.requested or wanted is None:
        return refuse(because("nothing_requested", train=train.number))
    return accept(e.PermissionDeclined(train=train.number, origin=wanted[0], to=wanted[1]))


def give_permission(scene: Scene, command: c.GivePermission, train: Train) -> Decision:
    move = _move(scene, command, train)
    if isinstance(move, Reason):
        return refuse(move)
    given = e.PermissionGiven(
        train=train.number,
        origin=move.origin,
        to=move.to,
        limit=move.limit,
        sections=move.sections,
        track=move.promised,
    )
    leg = train.leg_to(move.to)
    repeated = leg is not None and (leg.permission, leg.track) == (move.limit, move.promised)
    decision = unchanged() if repeated else accept(given, warnings=cautions(move))
    return unless_jam(scene, grant(check(move, _rules_for_leg(move)), decision))


def give_authority(scene: Scene, command: c.GiveAuthority, train: Train) -> Decision:
    move = _move(scene, command, train)
    if isinstance(move, Reason):
        return refuse(move)
    if move.origin != train.at:
        return refuse(because("not_arrived", train=train.number, place=move.origin))
    return _authority(scene, move)


def allow_pass(scene: Scene, command: c.AllowPass, train: Train) -> Decision:
    move = _move(scene, command, train)
    if isinstance(move, Reason):
        return refuse(move)
    if move.origin != command.place or move.origin == train.at:
        return refuse(because("not_approaching", train=train.number, place=command.place))
    return _authority(scene, move, may_run_through)


def may_run_through(move: Move) -> Iterator[Reason]:
    """8.6.3: not where the crew must work a barrier, nor where passengers are booked to alight."""
    call = move.train.call(move.origin)
    if move.layout[move.origin].no_passing == move.train.direction:
        yield because("must_stop", train=move.number, place=move.origin)
    elif move.train.kind == "passenger" and call.arrival and call.arrival != call.departure:
        yield because("booked_stop", train=move.number, place=move.origin)


def confirm_read_back(scene: Scene, command: c.ConfirmReadBack, train: Train) -> Decision:
    """3.3: every instruction is repeated. The path is checked again, as things may have changed."""
    leg = next((leg for leg in reversed(train.legs) if leg.authority), None)
    if leg is None or leg.authority is None:
        return refuse(because("no_authority", train=train.number))
    given = {"heard_train": train.number, "to": leg.to, "limit": leg.authority}
    wrong = [
        because(f"misheard_{item}", train=train.number, heard=heard, given=value, place=leg.to)
        for item, value in given.items()
        if (heard := getattr(command, item)) not in (None, value)
    ]
    if wrong:
        return refuse(*wrong)
    if leg.in_force:
        return unchanged()
    move = replace(move_on(scene, type(command), train, leg), limit=leg.limit)
    rules: list[Rule] = [readiness.whereabouts_known, readiness.knows_the_line, path.section_free]
    if move.station.unstaffed:
        rules.append(path.no_stray_in_station)
    if leg.track:
        rules.append(path.track_free)
    work = move.own_possession
    confirmed = e.ReadBackConfirmed(
        train=train.number,
        origin=leg.origin,
        to=leg.to,
        limit=leg.authority,
        due=work.until if work else expected_arrival(scene, train, leg.origin, leg.to),
    )
    return grant(check(move, rules), accept(confirmed, warnings=readiness.orders_delivered(move)))


def cancel_authority(scene: Scene, command: c.CancelAuthority, train: Train) -> Decision:
    if not train.legs:
        return refuse(because("no_leave", train=train.number))
    if scene.state.stray(train.number):
        return refuse(readiness.unresolved(train.number))
    if train.under_way:
        remedy = step(c.SetBack, train=train.number)
        return refuse(because("already_left", remedy, train=train.number, place=train.at))
    if not command.standing:
        return refuse(because("not_standing", train=train.number))
    return accept(
        *(e.LeaveCancelled(train=train.number, origin=leg.origin, to=leg.to) for leg in train.legs)
    )


def next_leg(train: Train) -> tuple[str, str] | None:
    """The ends of the first leg for which the train holds no authority."""
    if train.leg and train.leg.returning:
        return None
    stations = (train.at, *train.ahead)[sum(1 for leg in train.legs if leg.authority) :]
    return (stations[0], stations[1]) if len(stations) > 1 else None


def move_on(scene: Scene, command: type[c.Command], train: Train, leg: Leg) -> Move:
    """The move into the station at the end of a leg that the train holds."""
    wishes = (leg.track, train.call(leg.to).track)
    track = choose_track(scene.state, scene.layout[leg.to], train.heading, train.number, *wishes)
    return Move(
        scene.layout,
        scene.state,
        command,
        train,
        train.heading,
        leg.origin,
        leg.to,
        "station",
        leg.track or track,
    )


def _authority(scene: Scene, move: Move, *more: Rule) -> Decision:
    given = e.AuthorityGiven(
        train=move.number,
        origin=move.origin,
        to=move.to,
        limit=move.limit,
        sections=move.sections,
        track=move.promised,
        through=move.origin != move.train.at,
        completes_order=move.limit == "station" and move.to in move.train.uncrossed,
    )
    rules = [*_rules_for_leg(move), *more]
    if move.layout.needs_permission(move.origin, move.to) or move.train.leg_to(move.to):
        rules.append(readiness.within_permission)
    decision = accept(given, warnings=cautions(move))
    return unless_jam(scene, grant(check(move, rules), decision))


def _rules_for_leg(move: Move) -> Iterator[Rule]:
    """The conditions that apply to this leg, in the order in which a dispatcher meets them."""
    yield readiness.whereabouts_known
    if move.layout.is_dispatched(move.origin, move.to):
        if move.layout.switches.needs_check_in:
            yield readiness.checked_in
        if move.layout.switches.needs_keys:
            yield readiness.carries_keys
    yield from (readiness.orders_delivered, path.section_free, closures.no_work_on_the_way)
    if move.layout[move.origin].unstaffed:
        yield from (closures.station_left_in_order, closures.on_a_running_track)
    if move.state.crossings_of(move.number, move.origin):
        yield meeting.partner_has_arrived
    if move.limit == "line":
        yield open_line.has_business_on_the_line
    if move.station.unstaffed:
        yield from _rules_toward_an_unstaffed_station(move)
    if move.promised:
        yield path.track_free


def _rules_toward_an_unstaffed_station(move: Move) -> Iterator[Rule]:
    yield from (closures.station_ahead_open, path.no_stray_in_station)
    if move.limit != "line":
        yield meeting.crossing_arranged
    if move.limit == "station":
        yield from (meeting.second_stops_at_signal, path.enters_alone, faults.check_signal_works)
        if move.train.length_m:
            yield meeting.first_fits_its_track


def _move(scene: Scene, command: c.LeaveForLeg, train: Train) -> Move | Reason:
    """The move that the command asks for, or why there is no such move."""
    held = train.leg_to(command.to)
    if held and held.authority:
        admit = step(c.Admit, train=train.number, place=held.to)
        remedy = step(c.CancelAuthority, train=train.number) if held.enters else admit
        return because("authority_held", remedy, train=train.number, place=held.to)
    origin = _origin_for(train, command.to)
    if origin is None:
        return _not_next(train, command.to)
    station = scene.layout[command.to]
    if command.limit == "signal" and station.check_signal(train.direction) is None:
        return because("no_check_signal", place=command.to)
    usable = [track.name for track in station.tracks_for(train.direction)]
    if command.track and command.track not in usable:
        return because("no_such_track", place=command.to, track=command.track)
    wishes = (held.track if held else None, train.call(command.to).track)
    track = command.track or choose_track(
        scene.state, station, train.direction, train.number, *wishes
    )
    return Move(
        scene.layout,
        scene.state,
        type(command),
        train,
        train.direction,
        origin,
        command.to,
        command.limit,
        track,
        command.foreman,
    )


def _origin_for(train: Train, to: str) -> str | None:
    """Where the leg to `to` starts, if the train may ask for that leg now.

    That is its next leg, or the one after once it may enter the station between them: leave that
    waited on something else would be conditional.
    """
    leg = train.leg
    if leg and leg.returning:
        return None
    if train.ahead[:1] == (to,):
        return train.at
    if train.ahead[1:2] == (to,) and leg and leg.in_force and leg.enters:
        return leg.to
    return None


def _not_next(train: Train, to: str) -> Reason:
    if not train.ahead:
        return because("run_over", train=train.number, place=train.at)
    following = train.leg.to if train.leg else train.ahead[0]
    return because("not_next_station", train=train.number, place=to, following=following)
