"""These rules judge a train's departure, passing, stop at a signal and arrival (section 8.3).

Each judging function returns None for a report that the train's leave does not account for.
"""

from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.equipment.faults import axle_counters_failed
from interlocking.ground import standing
from interlocking.ground.berths import berth_on, length_on_track
from interlocking.ground.path import standing_on
from interlocking.ground.routing import move_into_station, station_meant
from interlocking.ground.whereabouts import (
    last_seen,
    possible_tracks,
    sections_over,
    signal_chainage,
    tail_of,
    tracks_of,
)
from interlocking.layout import opposite
from interlocking.reports.stopping import obeys_stop_order
from interlocking.state import Leg, Train
from interlocking.trains.admission import may_creep_in
from interlocking.trains.meeting import alighting_over
from interlocking.verdict import Decision, Scene, accept, because, unchanged

_AtPlace = c.ReportDeparture | c.ReportStopAtSignal | c.ReportArrival | c.ReportPassed


def report_from_the_run(scene: Scene, command: _AtPlace, train: Train) -> Decision | None:
    place = command.place
    if isinstance(command, c.ReportStopAtSignal):
        place = station_meant(scene.layout, train, place)
    if train.stranded:
        return _from_a_stranded_train(scene, command, train, place)
    if scene.layout[place].kind == "junction":
        return _at_a_junction(scene, command, train)
    if scene.layout[place].kind == "halt":
        return _at_a_halt(scene, command, train)
    if isinstance(command, c.ReportArrival):
        return _arrival(scene, command, train)
    if isinstance(command, c.ReportStopAtSignal):
        return _stop_at_signal(scene, train, place)
    return _departure(scene, command, train)


def _departure(
    scene: Scene, command: c.ReportDeparture | c.ReportPassed, train: Train
) -> Decision | None:
    """Judge a report that the train has left a station: all of it, unless `whole` is false."""
    leg, whole = train.leg_from(command.place), getattr(command, "whole", True)
    if leg and leg.in_force and leg.progress == "standing":
        events = standing.departing(scene, train, leg, clear=whole is not False)
        unasked = [because("tail_taken_as_clear", train=train.number)] if whole is None else []
        return accept(*events, warnings=unasked if train.tail else ())
    if leg is None or command.place != train.at or not train.under_way:
        return None
    if scene.layout.path(leg.origin, leg.to)[0] not in leg.sections:
        return None
    if whole is False and _may_not_have_left(scene, train, leg):
        return _not_wholly_out(scene, train)
    if not whole:
        return unchanged()
    track = train.track if scene.layout[train.at].unstaffed else None
    clear = replace(train, track=track, tail=(), fouls=())
    if clear == train or leg.halted:
        return unchanged()
    cleared = e.StationCleared(train=train.number, place=train.at)
    return accept(cleared, *standing.restating(train, clear))


def _not_wholly_out(scene: Scene, train: Train) -> Decision:
    """Give a train that has not wholly left its station the ground that its departure freed."""
    inside = standing.covering(scene, train, scene.layout[train.at].middle)
    if not (events := standing.restating(train, inside)):
        return unchanged()
    return accept(e.StationNotCleared(train=train.number, place=train.at), *events)


def _arrival(scene: Scene, command: c.ReportArrival, train: Train) -> Decision | None:
    leg = train.leg_to(command.place)
    if leg is None:
        return _still_there(scene, train) if command.place == train.at else None
    if not leg.in_force:
        return None
    move = move_into_station(scene, type(command), train, leg)
    fell_back = not leg.enters
    if fell_back and not (command.no_coverage and leg.limit == "signal" and may_creep_in(move)):
        return None
    arrived = _arrived(scene, train, leg, move.track)
    events = [*standing.running_on(scene, train, leg), replace(arrived, no_coverage=fell_back)]
    warnings = list(alighting_over(move)) if fell_back else []
    if arrived.tail:
        warnings.append(because("tail_in_section", train=train.number, section=arrived.tail[0]))
    others = tuple((leg.to, x) for x in _other_tracks(scene, train, leg) if x != arrived.track)
    inside = scene.after(events).state[train.number]
    faces = next((wagons.number for wagons in move.wagons_on_its_track), None)
    parked = _must_be_stabled(scene, train, inside)
    came_up = not leg.returning and any(standing_on(scene.state, inside, leg.to, inside.track))
    placed = replace(inside, fouls=others, returned=leg.returning, parked=parked)
    placed = replace(placed, faces=faces, came_up=came_up)
    events += standing.restating(inside, placed)
    if others:
        warnings.append(because("track_in_doubt", train=train.number))
    if obeys_stop_order(scene, train):
        after = scene.after(events)
        events += standing.stopping_in_station(after, after.state[train.number])
    return accept(*events, warnings=warnings)


def _must_be_stabled(scene: Scene, train: Train, arrived: Train) -> bool:
    """Return whether a rescue has ended at a staffed station and keeps its track until stabled."""
    is_staffed = not scene.layout[arrived.at].unstaffed
    return train.coupled and arrived.ended and arrived.track is not None and is_staffed


def _other_tracks(scene: Scene, train: Train, leg: Leg) -> list[str]:
    """Return the tracks that an arriving train may be on, whichever it was promised.

    The tail of a train that sets back may never have left its old track, so that track counts too.
    """
    held = [track for place, track in train.fouls if place == leg.to]
    old = possible_tracks(train, leg.to) if leg.returning else ()
    free = (track for track in old if not any(standing_on(scene.state, train, leg.to, track)))
    return list(standing.joined(held, free))


def _arrived(scene: Scene, train: Train, leg: Leg, track: str | None) -> e.Arrived:
    length_m = length_on_track(scene.state, train, leg.to, track)
    came = opposite(train.direction) if leg.returning else train.direction
    berth = berth_on(scene, leg.to, track, came, length_m)
    return e.Arrived(
        train=train.number,
        origin=leg.origin,
        to=leg.to,
        at=scene.now,
        track=track,
        tail=berth.tail,
        returned=leg.returning,
    )


def _still_there(scene: Scene, train: Train) -> Decision | None:
    """Judge a report that the train is in the station where it was last known to stand."""
    leg = train.leg
    if leg and train.under_way and not _may_not_have_left(scene, train, leg):
        return None
    if obeys_stop_order(scene, train):
        stands = e.StandsInStation(train=train.number, place=train.at)
        return accept(stands, *standing.stopping_in_station(scene, train))
    if leg is None or not train.under_way:
        return _wholly_inside(scene, train)
    inside = standing.covering(scene, train, scene.layout[train.at].middle)
    events = standing.restating(train, inside)
    said = [e.StandsInStation(train=train.number, place=train.at)] if events else []
    doubt = because("recorded_as_left", train=train.number, place=train.at)
    return accept(*said, *events, warnings=[doubt])


def _wholly_inside(scene: Scene, train: Train) -> Decision:
    """Free a section kept after a coupling, when a train that fits its track reports arrival again.

    A report dated before another entry frees nothing, since it may only repeat the first arrival.
    """
    track = scene.layout[train.at].track(train.track or "")
    length_m = length_on_track(scene.state, train, train.at, train.track)
    fits = track is not None and scene.layout[train.at].has_room(track, length_m)
    if scene.later or not (train.tail and fits):
        return unchanged()
    stands = e.StandsInStation(train=train.number, place=train.at)
    freed = because("taken_as_inside", train=train.number, section=", ".join(train.tail))
    return accept(stands, *standing.restating(train, replace(train, tail=())), warnings=[freed])


def _may_not_have_left(scene: Scene, train: Train, leg: Leg) -> bool:
    """Return whether nothing has been heard of the train from outside the station."""
    whole_way = scene.layout.path(leg.origin, leg.to)[0] in leg.sections
    head = last_seen(scene.layout, train)
    return whole_way and (head is None or scene.layout.station_at(head, [train.at]) is not None)


def _stop_at_signal(scene: Scene, train: Train, place: str) -> Decision | None:
    leg = train.leg_to(place)
    if leg is None or not leg.in_force:
        return None
    # A train that has cleared a junction is past its signal.
    if (
        scene.layout.path(leg.origin, scene.layout.end_of(leg.origin, place))[-1]
        not in leg.sections
    ):
        return None
    events = standing.running_on(scene, train, leg)
    if leg.progress != "at_signal":
        events.append(e.StoppedAtSignal(train=train.number, origin=leg.origin, to=leg.to))
    if obeys_stop_order(scene, train):
        head = signal_chainage(scene.layout, leg.origin, leg.to, train.heading)
        events += standing.ending_leave(scene.after(events).state[train.number])
        train = scene.after(events).state[train.number]
        events += standing.restating(train, standing.stranded_at(scene, train, head))
    return accept(*events) if events else unchanged()


def _at_a_halt(scene: Scene, command: _AtPlace, train: Train) -> Decision | None:
    """Judge a report from a halt, which shows how far the train has got but frees no section."""
    head = scene.layout[command.place].middle
    leg = standing.leg_over(scene.layout, train, head)
    if leg is None or not leg.in_force:
        return None
    if isinstance(command, c.ReportArrival) and obeys_stop_order(scene, train):
        return accept(*standing.stopping_on_the_line(scene, train, leg, head, ends_leave=True))
    events = [
        *standing.running_on(scene, train, leg, clear=False),
        _seen(scene, command, leg, head),
    ]
    train = scene.after(events).state[train.number]
    events += standing.restating(train, standing.covering(scene, train, head))
    return accept(*events, warnings=[because("frees_nothing", place=command.place)])


def _at_a_junction(scene: Scene, command: _AtPlace, train: Train) -> Decision | None:
    """Judge a report from a junction. Clearing it frees the section behind (section 1.3.2.1)."""
    layout, junction = scene.layout, command.place
    over = (leg for leg in train.legs if junction in layout.between(leg.origin, leg.to))
    leg = next((leg for leg in over if leg.in_force), None)
    if leg is None:
        return None
    held_at_its_signal = not leg.enters and layout.stops_short_at(leg.origin, leg.to)
    if held_at_its_signal and isinstance(command, c.ReportPassed | c.ReportDeparture):
        return None
    behind = [section for section in layout.path(leg.origin, junction) if section in leg.sections]
    if not behind and not leg.returning:
        return unchanged() if isinstance(command, c.ReportPassed) else None
    # A train that sets back may have reported the junction on its way out.
    cleared = isinstance(command, c.ReportPassed) and not leg.returning
    freed = tuple(behind) if cleared and not axle_counters_failed(scene.state) else ()
    seen = replace(
        _seen(scene, command, leg, leg.seen_at if leg.returning else None),
        freed=freed,
        diverged=bool(freed) and layout[junction].diverges_to == leg.to,
    )
    warnings = [] if freed else [because("frees_nothing", place=junction)]
    return accept(*standing.running_on(scene, train, leg), seen, warnings=warnings)


def _seen(scene: Scene, command: _AtPlace, leg: Leg, chainage: int | None) -> e.PositionReported:
    return e.PositionReported(
        train=command.train,
        origin=leg.origin,
        to=leg.to,
        place=command.place,
        at=scene.now,
        chainage=chainage,
    )


def _from_a_stranded_train(
    scene: Scene, command: _AtPlace, train: Train, place: str
) -> Decision | None:
    """Judge a report from a stranded train, which may only say more about where it stands."""
    layout, leg, head = scene.layout, train.legs[0], last_seen(scene.layout, train) or 0
    if isinstance(command, c.ReportStopAtSignal):
        there = place == leg.to and head == signal_chainage(
            layout, leg.origin, place, train.heading
        )
        return unchanged() if there else None
    if isinstance(command, c.ReportArrival):
        if layout[place].kind == "halt":
            return unchanged() if layout[place].start <= head <= layout[place].end else None
        return _complete_in_station(scene, train, place, head)
    passed = isinstance(command, c.ReportPassed) and place in layout.between(leg.origin, leg.to)
    if not passed or layout[place].kind != "junction":
        return None
    behind = layout.path(leg.origin, place)
    ahead = layout.path(place, leg.to)
    under = sections_over(layout, leg.origin, leg.to, head, tail_of(layout, train, head))
    if set(behind) & set(under) or not set(ahead) & set(under):
        return None
    freed = tuple(section for section in behind if section in leg.sections)
    if not freed or axle_counters_failed(scene.state):
        return unchanged()
    diverged = layout[place].diverges_to == leg.to
    seen = replace(_seen(scene, command, leg, None), freed=freed, diverged=diverged)
    rest = replace(leg, sections=tuple(s for s in leg.sections if s not in freed))
    return accept(seen, *standing.restating(train, replace(train, legs=(rest,))))


def _complete_in_station(scene: Scene, train: Train, place: str, head: int) -> Decision | None:
    """Judge the arrival of a stranded train whose head was already known to be in the station."""
    leg = train.legs[0]
    if place not in (leg.origin, leg.to) or not scene.layout.station_at(head, [place]):
        return None
    if place == leg.origin:
        stands = e.StandsInStation(train=train.number, place=place)
        return accept(stands, *standing.stopping_in_station(scene, train))
    tracks = [track for at, track in tracks_of(train) if at == place]
    arrived = _arrived(scene, train, leg, next(iter(tracks), None))
    inside = scene.after([arrived]).state[train.number]
    placed = replace(inside, fouls=tuple((place, track) for track in tracks[1:]), faces=train.faces)
    placed = replace(placed, parked=_must_be_stabled(scene, train, inside))
    return accept(arrived, *standing.restating(inside, placed))
