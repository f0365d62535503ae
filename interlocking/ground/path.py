"""These conditions require a clear way: the sections, the track, and the entry into the station."""

from collections.abc import Iterator

from interlocking import commands as c
from interlocking.ground.move import Move
from interlocking.ground.whereabouts import (
    UNKNOWN_LENGTH_M,
    head_between,
    sections_of,
    spread_of,
    stretch_of,
    track_holders,
    tracks_of,
    whereabouts,
)
from interlocking.state import Obstruction, State, Train
from interlocking.verdict import Action, Reason, because, step


def section_free(move: Move) -> Iterator[Reason]:
    """1.3.3: a section holds one train, and none follows before that train's arrival is reported.

    Ours: a rescue goes up to a failed train, and two trains in one section may draw apart.
    """
    covers = move.covers
    held: dict[str, list[str]] = {}
    for other in whereabouts(move.state):
        if other.train and other.train != move.number:
            for section in other.sections:
                if section in covers and section not in held.setdefault(other.train, []):
                    held[other.train].append(section)
    for holder, sections in sorted(held.items()):
        train = None if move.state.stray(holder) else move.state[holder]
        if train and (move.is_warned_of(train) or leads_away_from(move, train, sections)):
            continue
        remedy = clearing(move.state, holder)
        yield because("section_held", remedy, other=holder, section=", ".join(sections))


def leads_away_from(move: Move, other: Train, shared: list[str]) -> bool:
    """Return whether the move leads away from another train in the same section.

    Trains that give the same chainage face each other if their directions differ, and a rescue is
    behind the train that it followed. For any other pair the order is not known.
    """
    if move.start is None or not set(shared) <= set(sections_of(move.state[move.number])):
        return False
    sign, train = move.layout.sign(move.heading), move.train
    start = min(sign * spot for spot in spread_of(move.layout, move.start))
    edges = head_between(move.layout, other)
    if _may_be_side_by_side(move, other):
        edges = stretch_of(move.layout, other)
    nearest = max(sign * edge - start for edge in edges)
    if nearest:
        return nearest < 0
    if other.direction == train.direction and (train.kind == "rescue") == (other.kind == "rescue"):
        return False
    it_is_ahead = other.direction != train.direction or train.kind == "rescue"
    return it_is_ahead != (move.heading == train.direction)


def _may_be_side_by_side(move: Move, other: Train) -> bool:
    """Return whether the two trains may stand alongside each other on a station's tracks."""
    station = move.layout.station_at(move.start or 0)
    if station is None or other.leave:
        return False
    both = (*tracks_of(move.state[move.number]), *tracks_of(other))
    return len({track for place, track in both if place == station.name}) > 1


def no_obstruction(move: Move) -> Iterator[Reason]:
    """Ours: no train is sent over an obstruction. A rescue or a works train may go up to it."""
    # A train that stands partly on a track may go onto that one instead of the one promised.
    held = tracks_of(move.state[move.number]) if move.promised else ()
    tracks = {(move.to, move.promised), *(track for track in held if track[0] == move.to)}
    fetched = move.wagons_on_its_track if _may_enter_an_occupied_track(move) else []
    for obstruction in move.state.obstructions:
        on_its_track = tracks.intersection(obstruction.tracks) and obstruction not in fetched
        on_the_line = _lies_ahead(move, obstruction) and not move.is_warned_of(obstruction)
        if on_its_track or on_the_line or _bars_the_way_out(move, obstruction):
            yield obstructed(obstruction)


def obstructed(obstruction: Obstruction) -> Reason:
    remedy = step(c.ClearObstruction, obstruction=obstruction.number)
    return because("obstructed", remedy, where=obstruction.where, note=obstruction.note)


def _lies_ahead(move: Move, obstruction: Obstruction) -> bool:
    """Return whether the obstruction may lie in the way of the move on the open line.

    One that is known only by a halt bars going on, and bars setting back past that halt.
    """
    layout, train, start = move.layout, move.train, move.start
    on_its_way = move.covers if obstruction.chainage is None else move.sections
    shared = set(obstruction.sections).intersection(on_its_way)
    sections = [section for section in layout.sections if section.name in shared]
    if start is None or not sections:
        return bool(sections)
    forward, sign = move.heading == train.direction, layout.sign(train.direction)
    if train.faces == obstruction.number:
        return forward
    if obstruction.chainage is not None:
        readings = (layout.own_chainage(section, obstruction.chainage) for section in sections)
        spots = [obstruction.chainage if own is None else own for own in readings]
    elif forward:
        return True
    else:
        spots = list(layout[obstruction.place or ""].edges)
    if obstruction.left_of:
        spots = [edge for spot in spots for edge in spread_of(layout, spot)]
    gaps = [sign * (spot - head) for spot in spots for head in spread_of(layout, start)]
    if forward:
        # An obstruction under the train counts too, and wagons reach back from their chainage.
        reach = max(train.length_m or UNKNOWN_LENGTH_M, obstruction.length_m or 0)
        return max(gaps) >= -reach
    return min(gaps) < train.load_ahead_m


def _bars_the_way_out(move: Move, obstruction: Obstruction) -> bool:
    """Return whether an obstruction on the train's own track keeps it from leaving the station."""
    train = move.train
    has_left = train.under_way and not train.stranded
    draws_away = obstruction.left_of and train.faces != obstruction.number
    if draws_away or has_left or move.origin != train.at:
        return False
    running = (track.name for track in move.layout[train.at].tracks if not track.siding)
    own = [train.track] if train.track else [] if train.under_way else list(running)
    return bool(own) and all((train.at, track) in obstruction.tracks for track in own)


def track_free(move: Move) -> Iterator[Reason]:
    """8.1.3: a train holds its track until it has reached the next station.

    Ours: a rescue is let onto the track of a failed train, from the check signal if there is one.
    """
    if move.track is None:
        return
    to_the_signal = only_to_the_signal(move)
    joined = [train.number for train in move.joins] if _may_enter_an_occupied_track(move) else []
    for holder in track_holders(move.state, move.to, move.track, besides=move.number):
        if holder not in joined:
            remedy = to_the_signal or clearing(move.state, holder)
            yield because("track_held", remedy, other=holder, place=move.to, track=move.track)


def _may_enter_an_occupied_track(move: Move) -> bool:
    """Return whether a rescue may enter an occupied track without first stopping at the signal."""
    return only_to_the_signal(move) is None or move.layout.switches.rescue_onto_occupied_track


def standing_on(state: State, train: Train, place: str, track: str | None) -> Iterator[Train]:
    for other in state.trains if track else ():
        if other.number != train.number and other.stands_at(place) and other.track == track:
            yield other


def nothing_in_front_of_it(move: Move) -> Iterator[Reason]:
    """Ours: a train that comes onto an occupied track does not go on through what stands there."""
    train, approach = move.train, move.train.leg_to(move.origin)
    track = approach.track if approach else train.track
    for other in standing_on(move.state, train, move.origin, track):
        if approach or not other.came_up:
            yield because("track_held", other=other.number, place=move.origin, track=track)
    for wagons in move.state.obstructions if approach else ():
        if (move.origin, track) in wagons.tracks:
            yield obstructed(wagons)


def enters_alone(move: Move) -> Iterator[Reason]:
    """1.3.3: two trains never enter an unstaffed station at once."""
    for other in move.state.trains:
        leg = other.leg_to(move.to)
        if leg and leg.enters and other.number != move.number:
            remedy = only_to_the_signal(move) or clearing(move.state, other.number)
            yield because("simultaneous_entry", remedy, other=other.number, place=move.to)


def no_stray_in_station(move: Move) -> Iterator[Reason]:
    """Ours: an irregular train that may be in the station may be on any part of it."""
    return strays_in(move.state, move.to, besides=move.number)


def strays_in(state: State, place: str, *, besides: str = "") -> Iterator[Reason]:
    for stray in state.strays:
        if stray.train != besides and any(at == place for at, _ in stray.tracks):
            remedy = step(c.ResolveIrregularity, train=stray.train)
            yield because("stray_in_station", remedy, other=stray.train, place=place)


def only_to_the_signal(move: Move) -> Action | None:
    """Return the action that gives the same leave only to the check signal, if that is possible."""
    if not (issubclass(move.command, c.LeaveForLeg) and move.station.check_signal(move.heading)):
        return None
    return step(move.command, train=move.number, to=move.to, limit="signal")


def clearing(state: State, holder: str) -> Action | None:
    """Return the action that would free the holder's ground, such as cancelling unused leave.

    If the action is a report, the desk does not offer it, but offers to ring the train.
    """
    if state.stray(holder):
        return step(c.ResolveIrregularity, train=holder)
    leg = state[holder].leg
    if leg is None or state[holder].stranded:
        return None
    if leg.in_force:
        return step(c.ReportArrival, train=holder, place=leg.to) if leg.enters else None
    return step(c.CancelAuthority, train=holder)


def unresolved(train: str) -> Reason:
    return because("train_irregular", step(c.ResolveIrregularity, train=train), train=train)
