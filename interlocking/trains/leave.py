"""These rules handle permission between desks, and authority to the crew (8.1, 8.6.3)."""

from collections.abc import Iterator

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.move import Move, Rule
from interlocking.ground.path import unresolved
from interlocking.ground.routing import (
    move_as_given,
    move_asked,
    next_leg,
    not_next,
    origin_for,
    station_meant,
)
from interlocking.ground.timing import expected_arrival
from interlocking.registry import train_rule
from interlocking.state import Train
from interlocking.trains import readiness
from interlocking.trains.cautions import cautions
from interlocking.trains.gate import pass_gate
from interlocking.trains.jams import unless_jam
from interlocking.verdict import Decision, Reason, Scene, accept, because, refuse, step, unchanged


@train_rule(c.RequestPermission)
def request_permission(scene: Scene, command: c.RequestPermission, train: Train) -> Decision:
    command = command.model_copy(update={"to": station_meant(scene.layout, train, command.to)})
    origin = origin_for(train, command.to)
    if origin is None:
        return refuse(not_next(train, command.to))
    leg = train.leg_to(command.to)
    if (leg and not train.stranded) or train.requested:
        return unchanged()
    if not scene.layout.needs_permission(origin, command.to):
        return refuse(because("no_permission_needed", origin=origin, place=command.to))
    return accept(e.PermissionRequested(train=train.number, origin=origin, to=command.to))


@train_rule(c.DeclinePermission)
def decline_permission(scene: Scene, command: c.DeclinePermission, train: Train) -> Decision:
    wanted = next_leg(train)
    if not train.requested or wanted is None:
        return refuse(because("nothing_requested", train=train.number))
    return accept(e.PermissionDeclined(train=train.number, origin=wanted[0], to=wanted[1]))


@train_rule(c.GivePermission)
def give_permission(scene: Scene, command: c.GivePermission, train: Train) -> Decision:
    move = move_asked(scene, command, train)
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
    held = leg and (leg.permission, leg.track, leg.sections)
    repeated = held == (move.limit, move.promised, move.sections)
    decision = unchanged() if repeated else accept(given, warnings=cautions(move))
    return unless_jam(scene, pass_gate(move, decision))


@train_rule(c.GiveAuthority)
def give_authority(scene: Scene, command: c.GiveAuthority, train: Train) -> Decision:
    move = move_asked(scene, command, train)
    if isinstance(move, Reason):
        return refuse(move)
    if move.origin != train.at:
        return refuse(because("not_arrived", train=train.number, place=move.origin))
    return _authority(scene, move)


@train_rule(c.AllowPass)
def allow_pass(scene: Scene, command: c.AllowPass, train: Train) -> Decision:
    move = move_asked(scene, command, train)
    if isinstance(move, Reason):
        return refuse(move)
    if move.origin != command.place or move.origin == train.at:
        return refuse(because("not_approaching", train=train.number, place=command.place))
    return _authority(scene, move, may_run_through)


def may_run_through(move: Move) -> Iterator[Reason]:
    """8.6.3: a train must stop where its crew works a barrier or passengers are due to alight."""
    call = move.train.call(move.origin)
    if move.layout[move.origin].no_passing == move.train.direction:
        yield because("must_stop", train=move.number, place=move.origin)
    elif move.train.kind == "passenger" and call.arrival and call.arrival != call.departure:
        yield because("booked_stop", train=move.number, place=move.origin)


@train_rule(c.ConfirmReadBack)
def confirm_read_back(scene: Scene, command: c.ConfirmReadBack, train: Train) -> Decision:
    """3.3: a correct read-back puts an authority in force, if it still meets all its conditions."""
    leg = next((leg for leg in reversed(train.legs) if leg.authority), None)
    if leg is None or leg.authority is None:
        return refuse(because("no_authority", train=train.number))
    given = {
        "heard_train": train.number,
        "to": scene.layout.end_of(leg.origin, leg.to),
        "limit": leg.authority,
    }
    wrong = [
        because(f"misheard_{item}", train=train.number, heard=heard, given=value, place=leg.to)
        for item, value in given.items()
        if (heard := getattr(command, item)) not in (None, value)
    ]
    if wrong:
        return refuse(*wrong)
    if leg.in_force:
        return unchanged()
    move = move_as_given(scene, type(command), train, leg)
    work = move.own_possession
    confirmed = e.ReadBackConfirmed(
        train=train.number,
        origin=leg.origin,
        to=leg.to,
        limit=leg.authority,
        due=work.until if work else expected_arrival(scene, train, leg.origin, leg.to),
    )
    return pass_gate(move, accept(confirmed, warnings=readiness.orders_delivered(move)))


@train_rule(c.CancelAuthority)
def cancel_authority(scene: Scene, command: c.CancelAuthority, train: Train) -> Decision:
    """Withdraw the leave that a train has not begun to use."""
    if not train.leave:
        return refuse(because("no_leave", train=train.number))
    if scene.state.stray(train.number):
        return refuse(unresolved(train.number))
    unused = [leg for leg in train.legs if leg.progress == "standing"]
    # With leave to run through, only a report of standing shows that it has not done so.
    may_be_through = train.under_way and not train.legs[0].halted and unused and unused[0].in_force
    if not unused or may_be_through:
        remedy = step(c.OrderStop, train=train.number)
        return refuse(because("already_left", remedy, train=train.number, place=train.at))
    if not command.standing:
        return refuse(because("not_standing", train=train.number))
    return accept(
        *(e.LeaveCancelled(train=train.number, origin=leg.origin, to=leg.to) for leg in unused)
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
        on_signal=_goes_on_signal(move),
        completes_order=move.limit == "station" and move.to in move.train.uncrossed,
        at=scene.now,
        from_the_line=move.from_the_line,
        warned_of=move.warnings_due,
    )
    rules = list(more)
    if move.layout.needs_permission(move.origin, move.to) or move.train.leg_to(move.to):
        rules.append(readiness.within_permission)
    in_force = e.ReadBackConfirmed(
        train=move.number,
        origin=move.origin,
        to=move.to,
        limit=move.limit,
        due=expected_arrival(scene, move.train, move.origin, move.to),
        implied=True,
    )
    decision = accept(given, *([in_force] if given.on_signal else []), warnings=cautions(move))
    return unless_jam(scene, pass_gate(move, decision, *rules))


def _goes_on_signal(move: Move) -> bool:
    """Line 24, 10.4 and 10.5: a train leaves on the signal, unless that cannot be cleared."""
    passed = move.layout.between(move.origin, move.to)
    dark = (
        f for f in move.state.faults if f.kind in ("signal", "interlocking") and f.place in passed
    )
    by_signal = move.layout.runs_on_signal(move.origin, move.to, move.heading)
    from_a_signal = by_signal and not move.from_the_line
    return from_a_signal and move.limit == "station" and next(dark, None) is None
