"""These rules admit a train into a station from the check signal or from the open line."""

from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.move import Move
from interlocking.ground.routing import move_into_station, station_meant
from interlocking.ground.timing import ENTRY_TIME, running_time
from interlocking.registry import train_rule
from interlocking.state import Train
from interlocking.trains import meeting, readiness
from interlocking.trains.gate import ground_rules, pass_gate
from interlocking.trains.jams import unless_jam
from interlocking.trains.setting_back import go_back
from interlocking.verdict import (
    Decision,
    Scene,
    accept,
    all_met,
    because,
    check,
    refuse,
    step,
    unchanged,
)


@train_rule(c.Admit)
def admit(scene: Scene, command: c.Admit, train: Train) -> Decision:
    """8.1.3, 8.6.1: admit a train, also one that has found the check signal at stop (11.2)."""
    if train.stranded and command.place == train.at:
        return go_back(scene, train)
    leg = train.leg_to(station_meant(scene.layout, train, command.place))
    if leg is None or leg.authority is None:
        return refuse(because("not_approaching", train=train.number, place=command.place))
    from_the_line = leg.authority == "line"
    has_signal = scene.layout.limit_signal(leg.origin, leg.to, train.heading)
    # Leave that was cut back ends at the home signal, where the station has no check signal.
    if leg.enters and not (from_the_line or has_signal or train.stop_ordered_at):
        return refuse(because("no_check_signal", place=leg.to))
    if not leg.in_force:
        remedy = step(c.ConfirmReadBack, train=train.number)
        return refuse(because("not_read_back", remedy, train=train.number))
    move = move_into_station(scene, type(command), train, leg)
    remaining = running_time(scene.layout, train, leg.origin, leg.to)
    soonest = max(leg.due or scene.now, scene.now + ENTRY_TIME)
    admitted = e.Admitted(
        train=train.number,
        origin=leg.origin,
        to=leg.to,
        track=move.track,
        due=scene.now + remaining if from_the_line else soonest,
        completes_order=leg.to in train.uncrossed,
        junction=move.sections if move.end != move.to else (),
        sections=move.sections if from_the_line else (),
        start=move.start,
        at=scene.now,
        warned_of=move.warnings_due,
    )
    warnings = [*readiness.orders_delivered(move), *readiness.taken_as_repaired(train)]
    warnings += (because("goes_on_sight", what=text) for text in move.warnings_due)
    repeated = leg.admitted and not train.stop_ordered_at
    decision = unchanged() if repeated else accept(admitted, warnings=warnings)
    return unless_jam(scene, pass_gate(move, decision))


def may_creep_in(move: Move) -> bool:
    """8.1.3: with no telephone coverage, the second train may enter once the first has stopped."""
    move = replace(move, command=c.Admit)
    rules = [*ground_rules(move), meeting.crossing_arranged, meeting.first_has_arrived]
    stopped = move.train.stop_ordered_at or move.state.alarm_of(move.number)
    return move.station.unstaffed and not stopped and all_met(check(move, rules))
