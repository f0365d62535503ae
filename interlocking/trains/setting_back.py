"""These rules, the product's own, set back a train that cannot go on.

The train returns to the station that it came from, and enters it as an opposing train would.
"""

from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.ground import standing
from interlocking.ground.routing import move_as_given, move_into_station
from interlocking.ground.timing import running_time
from interlocking.ground.whereabouts import (
    last_seen,
    section_holders,
    sections_of,
    sections_over,
    stretch_of,
    tail_of,
    tracks_of,
)
from interlocking.layout import Layout, opposite
from interlocking.registry import train_rule
from interlocking.state import Leg, Train
from interlocking.trains import notices, readiness
from interlocking.trains.gate import pass_gate
from interlocking.trains.jams import unless_jam
from interlocking.verdict import Decision, Reason, Scene, accept, because, refuse, step


@train_rule(c.SetBack)
def set_back(scene: Scene, command: c.SetBack, train: Train) -> Decision:
    """Set a train back. Only a chainage, given now or in a report, frees the ground ahead of it."""
    number, chainage = train.number, command.chainage
    leg = train.leg
    may_have_left = leg is not None and leg.in_force and chainage is not None
    returning = leg is not None and leg.returning and not (train.stop_ordered_at or train.stranded)
    if leg is None or returning or not (train.under_way or may_have_left):
        return refuse(because("not_under_way", train=number))
    if not command.standing:
        return refuse(because("not_standing", train=number))
    if chainage is None and leg.halted:
        chainage = last_seen(scene.layout, train)
    if chainage is None:
        may_be_inside = train.tail or train.fouls or any(x.in_force for x in train.legs[1:])
        if leg.returning or may_be_inside:
            return refuse(_position_needed(number))
        return go_back(scene, train)
    over = standing.leg_over(scene.layout, train, chainage)
    if over is None or _is_not_where_it_coupled(scene, train, chainage):
        remedy = step(c.ReportStop, train=number, chainage=format_chainage(chainage))
        return refuse(because("not_where_allowed", remedy, train=number))
    stopping = standing.stopping_on_the_line(scene, train, over, chainage, ends_leave=True)
    # The words for setting back replace those that would tell the crew to stand.
    stopping = [event for event in stopping if not isinstance(event, e.LeaveEnded)]
    after = scene.after(stopping)
    return go_back(after, after.state[number], *stopping)


def _is_not_where_it_coupled(scene: Scene, train: Train, chainage: int) -> bool:
    """Whether a rescue that has not set back yet says that it is short of where it coupled."""
    if not train.coupled or train.backed:
        return False
    low, high = stretch_of(scene.layout, train)
    is_short = chainage < low if scene.layout.sign(train.direction) > 0 else chainage > high
    return is_short or (train.stranded and not low <= chainage <= high)


def go_back(scene: Scene, train: Train, *before: e.Event) -> Decision:
    """Judge the way back. The events `before` are already in `scene`, and join the same entry."""
    layout, number = scene.layout, train.number
    if train.stranded and train.legs[0].returning:
        # In journals of version 1, a train that failed while setting back keeps its reversed leg.
        train = standing.stranded_at(scene, train, last_seen(layout, train) or 0)
        restated = e.TrainRestated(train=number, value=train)
        scene, before = scene.after([restated]), (*before, restated)
    back = _way_back(scene, train)
    if isinstance(back, Reason):
        return refuse(back)
    turned = replace(train, legs=(back,), stop_ordered_at=None)
    if notices.untold(scene, turned):
        # Once a stop is reported, the orders for both directions are drafted.
        remedy = step(c.ReportStop, train=number)
        return refuse(because("orders_for_way_back", remedy, train=number))
    move = replace(
        move_into_station(scene, c.SetBack, turned, back), limit=back.limit, sections=back.sections
    )
    allowed = e.SetBackAllowed(
        train=number,
        origin=back.origin,
        to=back.to,
        sections=back.sections,
        track=move.promised,
        limit=back.limit,
        due=scene.now + running_time(layout, train, back.to, back.origin),
        start=back.seen_at,
        located=train.stranded,
        at=scene.now,
    )
    # A rescue with its train, or a trip that has served its siding, has done what it came for.
    # So has a rescue that is no longer needed.
    needed = scene.state.obstructions or any(other.failed for other in scene.state.trains)
    over = train.coupled or train.served or (train.kind == "rescue" and not needed)
    done = [e.RunShortened(train=number, to=train.at)] if over else []
    warnings = [
        because("shares_section", other=other, section=section)
        for section in sections_of(train)
        for other in section_holders(scene.state, section, besides=number)
    ]
    warnings += readiness.taken_as_repaired(train)
    decision = accept(*_keeping_ground(train, move.promised), allowed, *done, warnings=warnings)
    decision = unless_jam(scene, pass_gate(move, decision))
    if decision.outcome == "accepted":
        return replace(decision, events=(*before, *decision.events))
    in_doubt = back.seen_at is None and any(r.code == "obstructed" for r in decision.reasons)
    reasons = (*decision.reasons, *([_position_needed(number)] if in_doubt else []))
    return replace(decision, reasons=reasons, withheld=(*before, *decision.withheld))


def _way_back(scene: Scene, train: Train) -> Leg | Reason:
    layout, leg = scene.layout, train.legs[0]
    far, home = leg.to, train.at
    whole = layout.path(far, home)
    sections = whole[min(whole.index(section) for section in leg.sections) :]
    start = last_seen(layout, train) if train.stranded else _farthest(scene, train)
    track = train.track if _goes_back_onto_its_track(layout, train) else None
    back = Leg(far, home, sections, authority="station", track=track, progress="running")
    back = replace(back, returning=True, seen_at=start)
    junction = layout.stops_short_at(far, home)
    if junction and whole[-1] not in leg.sections:
        # The train has left the junction's other line, and must ask to come onto it again.
        return replace(back, sections=layout.path(far, junction.name), authority="signal")
    if junction and _seen_beyond(scene, train, whole[-1]):
        remedy = step(c.ReportPassed, train=train.number, place=junction.name)
        return because("junction_not_reported", remedy, train=train.number, place=junction.name)
    return back


def _goes_back_onto_its_track(layout: Layout, train: Train) -> bool:
    """Return whether a train is still partly on its track, and no spring points can divert it."""
    track, head = layout[train.at].track(train.track or ""), last_seen(layout, train)
    if not train.stranded or track is None or track.siding or head is None:
        return False
    sprung = track.direction == train.direction
    return not sprung or layout.station_at(head, [train.at]) is not None


def _seen_beyond(scene: Scene, train: Train, section: str) -> bool:
    """Line 112, 8.4: return whether the train is known to be wholly past the junction."""
    head, leg = last_seen(scene.layout, train), train.legs[0]
    if head is None:
        return train.served
    tail = tail_of(scene.layout, train, head)
    return section not in sections_over(scene.layout, leg.origin, leg.to, head, tail)


def _farthest(scene: Scene, train: Train) -> int | None:
    """Return the chainage of the first hazard that a train was warned of and so cannot pass."""
    move = move_as_given(scene, c.SetBack, train, train.legs[0])
    spots = [last_seen(scene.layout, each) for each in move.casualties if move.is_warned_of(each)]
    spots += [
        each.chainage if each.place is None else scene.layout[each.place].middle
        for each in move.obstructions
        if move.is_warned_of(each)
    ]
    # What stands in the station that it left, or behind its last report, is not in its way.
    layout, sign = scene.layout, scene.layout.sign(train.direction)
    left = max(sign * edge for edge in (layout[train.at].start, layout[train.at].end))
    passed = left if move.start is None else max(left, sign * move.start)
    known = [spot for spot in spots if spot is not None and sign * spot >= passed]
    nearest = max if opposite(train.direction) == scene.layout.outbound else min
    return nearest(known) if known else None


def _keeping_ground(train: Train, promised: str | None) -> list[e.Event]:
    """Keep all the ground that a train's leave reached, unless it is known where the train stands.

    A train whose tail is in the station may end up on its old track instead of the promised one.
    """
    own = (train.at, train.track)
    in_doubt = train.stranded and train.track != promised
    ahead = [track for track in tracks_of(train) if track != own or in_doubt]
    beyond = [section for leg in train.legs[1:] for section in leg.sections]
    kept = replace(train, fouls=tuple(ahead), tail=(*train.tail, *beyond))
    return [] if kept == train else [e.TrainRestated(train=train.number, value=kept)]


def _position_needed(number: str) -> Reason:
    return because("position_needed", step(c.ReportStop, train=number), train=number)
