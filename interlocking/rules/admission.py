"""Letting a train into a station: from the check signal, or back where it came from."""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.detectors import holding
from interlocking.rules import closures, meeting, notices, path, readiness
from interlocking.rules.jams import unless_jam
from interlocking.rules.move import Move, Rule
from interlocking.rules.routing import move_on, station_meant
from interlocking.rules.timing import ENTRY_TIME, running_time
from interlocking.state import Leg, Train
from interlocking.verdict import (
    Decision,
    Scene,
    accept,
    all_met,
    because,
    check,
    grant,
    refuse,
    step,
    unchanged,
)


def admit(scene: Scene, command: c.Admit, train: Train) -> Decision:
    """8.1.3, 8.6.1; also 11.2, for a train that finds the check signal at stop."""
    leg = train.leg_to(station_meant(scene.layout, train, command.place))
    if leg is None or leg.authority is None:
        return refuse(because("not_approaching", train=train.number, place=command.place))
    from_the_line = leg.authority == "line"
    if not from_the_line and scene.layout.limit_signal(leg.origin, leg.to, train.heading) is None:
        return refuse(because("no_check_signal", place=leg.to))
    if not leg.in_force:
        remedy = step(c.ConfirmReadBack, train=train.number)
        return refuse(because("not_read_back", remedy, train=train.number))
    move = move_on(scene, type(command), train, leg)
    rules = [*_rules_for_entry(move), readiness.knows_the_line]
    if move.station.unstaffed and not leg.returning:
        rules += [meeting.crossing_arranged, meeting.first_has_arrived, meeting.alighting_over]
    if train.length_m:
        rules.append(meeting.first_fits_its_track)
    at_junction = move.end != move.to
    if from_the_line or at_junction:
        rules.append(path.section_free)
    remaining = running_time(scene.layout, train, leg.origin, leg.to)
    due = (
        scene.now + remaining
        if from_the_line
        else max(leg.due or scene.now, scene.now + ENTRY_TIME)
    )
    admitted = e.Admitted(
        train=train.number,
        origin=leg.origin,
        to=leg.to,
        track=move.track,
        due=due,
        completes_order=leg.to in train.uncrossed,
        junction=move.sections if at_junction else (),
    )
    pending = readiness.orders_delivered(move)
    decision = unchanged() if leg.admitted else accept(admitted, warnings=pending)
    return unless_jam(scene, grant(check(move, rules), decision))


def may_creep_in(move: Move) -> bool:
    """8.1.3: with no coverage, the second train may enter once the first has stopped."""
    rules = (*_rules_for_entry(move), meeting.crossing_arranged, meeting.first_has_arrived)
    return move.station.unstaffed and all_met(check(move, rules))


def _rules_for_entry(move: Move) -> Iterator[Rule]:
    yield from (readiness.whereabouts_known, closures.no_work_on_the_way)
    if move.state.alarm_of(move.number):
        yield holding.may_come_in
    if move.station.unstaffed:
        yield from (closures.station_ahead_locked, path.no_stray_in_station, path.enters_alone)
    if move.track:
        yield path.track_free


def set_back(scene: Scene, command: c.SetBack, train: Train) -> Decision:
    """The product's own way out for a train that cannot go on. It enters as an opposing train."""
    if train.leg is None or not train.under_way or train.leg.returning:
        return refuse(because("not_under_way", train=train.number))
    if not command.standing:
        return refuse(because("not_standing", train=train.number))
    origin, to = train.leg.to, train.at
    whole, junction = scene.layout.path(origin, to), scene.layout.stops_short_at(origin, to)
    back = Leg(origin, to, whole, authority="station", returning=True)
    if junction and whole[-1] not in train.leg.sections:
        # It has left the junction's other line, and must ask to come out onto it again.
        back = replace(back, sections=scene.layout.path(origin, junction.name), authority="signal")
    elif junction and _seen_beyond(scene, train, whole[-1]):
        remedy = step(c.ReportPassed, train=train.number, place=junction.name)
        facts = {"train": train.number, "place": junction.name}
        return refuse(because("junction_not_reported", remedy, **facts))
    move = replace(
        move_on(scene, type(command), replace(train, legs=(back,)), back), limit=back.limit
    )
    rules = [*_rules_for_entry(move), path.way_back_free, readiness.knows_the_line]
    if notices.untold(scene, replace(move.train, legs=(replace(back, progress="running"),))):
        # A stop on record drafts the orders for both directions.
        return refuse(
            because(
                "orders_for_way_back", step(c.ReportStop, train=train.number), train=train.number
            )
        )
    allowed = e.SetBackAllowed(
        train=train.number,
        origin=origin,
        to=to,
        sections=back.sections,
        track=move.promised,
        limit=back.limit,
        due=scene.now + running_time(scene.layout, train, to, origin),
    )
    sharing = [replace(reason, code="shares_section") for reason in path.section_free(move)]
    # A rescue with its train, or a trip that has served its siding, has done what it came for.
    done = [e.RunShortened(train=train.number, to=to)] if train.coupled or train.served else []
    return unless_jam(scene, grant(check(move, rules), accept(allowed, *done, warnings=sharing)))


def _seen_beyond(scene: Scene, train: Train, section: str) -> bool:
    """Line 112, 8.4: its way back ends at the junction's signal, reported past it or not."""
    stopped_at = train.legs[0].stopped_at
    if stopped_at is None:
        return train.served
    return all(there.name != section for there in scene.layout.sections_at(stopped_at))
