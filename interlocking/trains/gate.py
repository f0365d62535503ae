"""The gate makes every movement meet the same conditions for the ground that it covers.

A permission, an authority, its read-back, an admission, running through and setting back all pass
through `pass_gate`. `ground_rules` are also put to leave that is already given, to find dangers.
"""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking.detectors import conditions as alarms
from interlocking.equipment import faults
from interlocking.ground import closures, path
from interlocking.ground.move import Move, Rule
from interlocking.ground.whereabouts import last_seen, sections_of
from interlocking.trains import meeting, open_line, readiness, regime
from interlocking.verdict import Decision, Reason, check, grant


def pass_gate(move: Move, decision: Decision, *more: Rule) -> Decision:
    """Return `decision` if the move meets every condition, and otherwise a refusal."""
    rules = [*_train_rules(move), *ground_rules(move), *_station_rules(move), *more]
    if move.train.leave and move.train.legs[0].to != move.to:
        rules.append(way_there_clear)
    conditions = check(move, rules)
    excused = {rule.__name__ for rule in _excused(move)}
    return grant(tuple(x for x in conditions if x.obstacles or x.name not in excused), decision)


def _excused(move: Move) -> Iterator[Rule]:
    """Yield the conditions that the move meets only by an exception, or that do not concern it.

    They are left out of the result, so that no tick on the screen claims them.
    """
    state, train = move.state, move.train
    others = [other for other in state.trains if other.number != move.number]
    crossings = state.crossings_of(move.number, move.to)
    is_second = any(crossing.second == move.number for crossing in crossings)
    on_the_line = regime.on_the_line(move.layout, state)
    excused: dict[Rule, object] = {
        path.section_free: any(set(move.sections) & set(sections_of(other)) for other in others),
        path.track_free: move.joins or move.wagons_on_its_track,
        path.no_obstruction: move.obstructions or move.wagons_on_its_track,
        closures.no_work_on_the_way: move.own_possession,
        regime.alone_on_the_line: any(other.number != move.number for other in on_the_line),
        regime.has_shunting_leader: train.shunting_leader is None,
        regime.short_enough: train.length_m is None or train.kind == "rescue",
        readiness.within_permission: not move.layout.needs_permission(move.origin, move.to),
        meeting.crossing_arranged: move.layout.switches.one_train_only,
        path.enters_alone: move.layout.switches.one_train_only,
        meeting.first_has_arrived: not is_second,
        meeting.alighting_over: not is_second,
        meeting.second_stops_at_signal: not crossings,
        meeting.first_fits_its_track: not crossings,
    }
    return (rule for rule, applies in excused.items() if applies)


def way_there_clear(move: Move) -> Iterator[Reason]:
    """Ours: no leave is given beyond a station while anything lies in the train's way to it."""
    leg = move.train.legs[0]
    approach = replace(move, origin=leg.origin, to=leg.to, limit=leg.limit, track=leg.track)
    approach = replace(approach, sections=leg.sections, start=last_seen(move.layout, move.train))
    approach = replace(approach, command=c.Admit)
    for rule in ground_rules(approach):
        yield from rule(approach)


def _train_rules(move: Move) -> Iterator[Rule]:
    """Yield the conditions on the train itself, in the order in which a dispatcher meets them."""
    train = move.train
    yield readiness.whereabouts_known
    if train.stop_ordered_at:
        yield readiness.no_stop_pending
    if train.failed and move.is_authority:
        yield readiness.fit_to_run
    if move.state.alarm_of(move.number):
        yield alarms.may_come_in if move.command is c.Admit else alarms.released
    if move.is_authority:
        yield from regime.rules_of_the_line(move)
    if (move.joins and move.limit != "line") or move.wagons_on_its_track:
        yield regime.can_see_the_train_ahead
    new_leave = issubclass(move.command, c.LeaveForLeg)
    yield readiness.orders_delivered if new_leave else readiness.knows_the_line


def ground_rules(move: Move) -> Iterator[Rule]:
    """Yield the conditions that nothing else is on the ground that the move covers."""
    if move.covers:
        yield path.section_free
    if move.state.obstructions:
        yield path.no_obstruction
    yield closures.no_work_on_the_way
    if regime.throws_junction_points(move):
        yield regime.junction_clear
    if move.station.unstaffed:
        yield from (closures.station_ahead_locked, path.no_stray_in_station)
        if move.limit == "station":
            yield path.enters_alone
    if move.promised:
        yield path.track_free


def _station_rules(move: Move) -> Iterator[Rule]:
    """Yield the conditions of the stations that the train leaves and makes for."""
    if move.is_authority and not move.from_the_line:
        yield from _leaving(move)
    own = move.state[move.number]
    if own.stranded and (own.track or own.fouls):
        yield closures.station_under_it_locked
    if move.is_authority and move.limit == "line":
        yield open_line.has_business_on_the_line
    if move.station.unstaffed and move.heading == move.train.direction:
        yield from _approaching_unstaffed(move)
    if move.limit == "station" and move.train.length_m and move.station.unstaffed:
        yield meeting.first_fits_its_track


def _leaving(move: Move) -> Iterator[Rule]:
    if move.layout[move.origin].unstaffed:
        yield from (closures.station_left_in_order, closures.on_a_running_track)
    elif any(work.train == move.number for work in move.state.works):
        yield closures.not_being_shunted
    runs_through = move.train.kind == "rescue" and move.train.leg_to(move.origin)
    if runs_through or (move.train.came_up and move.origin == move.train.at):
        yield path.nothing_in_front_of_it
    if move.state.crossings_of(move.number, move.origin):
        yield meeting.partner_has_arrived


def _approaching_unstaffed(move: Move) -> Iterator[Rule]:
    if move.station.has_lock and any(train.light for train in move.state.trains):
        yield closures.no_light_vehicle_ahead
    if move.limit != "line":
        yield meeting.crossing_arranged
    if move.limit != "station":
        return
    if move.is_authority and move.station.check_signal(move.heading):
        yield from (meeting.second_stops_at_signal, faults.check_signal_works)
    else:
        # With no check signal to wait at, the second train waits where it is until the first is in.
        yield from (meeting.first_has_arrived, meeting.alighting_over)
