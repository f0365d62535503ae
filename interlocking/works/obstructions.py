"""These rules, the product's own, cover obstructions such as a tree, a broken rail or wagons.

An obstruction holds its section or track from the moment that it is reported, and until a named
person clears it and says at what speed trains may pass.
"""

from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.ground.spots import require_a_spot, sections_by
from interlocking.ground.whereabouts import (
    last_seen,
    sections_of,
    sections_under,
    spread_of,
    stretch_of,
    tracks_of,
)
from interlocking.layout import Layout, Place
from interlocking.registry import rule
from interlocking.state import Obstruction, Train
from interlocking.verdict import (
    Action,
    Decision,
    InvalidError,
    Scene,
    accept,
    because,
    refuse,
    step,
)
from interlocking.wording import phrase
from interlocking.works.possessions import restricting_ground

_NEAR_M = 1500


@rule(c.ReportObstruction)
def report_obstruction(scene: Scene, command: c.ReportObstruction) -> Decision:
    """Record a new obstruction, or a more exact spot for the one that the command numbers."""
    new = _as_named(scene, command)
    if command.obstruction is not None:
        old = _numbered(scene, command.obstruction)
        new = _vehicles_located(scene.layout, old, new) if old.left_of else _located(old, new)
        return accept(e.ObstructionReported(obstruction=new))
    standing = scene.state.obstructions
    for old in standing:
        if (old.where, old.note) == (new.where, new.note):
            # The repeat is recorded, so that no clearance dated before it ends the obstruction.
            again = e.ObstructionReported(obstruction=old)
            return accept(again, warnings=[because("already_recorded")])
    shared = any(set(_ground(old)) & set(_ground(new)) for old in standing)
    return accept(e.ObstructionReported(obstruction=replace(new, one_of_several=shared)))


def _located(old: Obstruction, named: Obstruction) -> Obstruction:
    """Return the obstruction narrowed to a more exact spot, which frees the rest of its ground."""
    if not set(_ground(named)) <= set(_ground(old)):
        raise InvalidError(because("another_obstruction", field="obstruction", where=old.where))
    return replace(named, number=old.number, since=old.since, one_of_several=old.one_of_several)


def _vehicles_located(layout: Layout, old: Obstruction, named: Obstruction) -> Obstruction:
    """Return the vehicles at a corrected chainage. They keep their ground and may gain more."""
    if not set(_ground(named)) & set(_ground(old)):
        raise InvalidError(because("another_obstruction", field="obstruction", where=old.where))
    if named.chainage is None or old.chainage is None or old.stretch is None:
        return old
    was_low, was_high = spread_of(layout, old.chainage)
    low = max(named.chainage - (was_low - old.stretch[0]), 0)
    high = named.chainage + (old.stretch[1] - was_high)
    moved = replace(old, where=named.where, chainage=named.chainage, stretch=(low, high))
    passed = (station.middle for station in layout.stations if low < station.middle < high)
    for end in (low, high, *passed):
        moved = _reaching(layout, moved, end)
    return moved


def _reaching(layout: Layout, vehicles: Obstruction, chainage: int) -> Obstruction:
    """Return the vehicles holding the ground at a chainage too, unless they hold a part of it."""
    if station := layout.station_at(chainage):
        running = [(station.name, track.name) for track in station.tracks if not track.siding]
        known = any(place == station.name for place, _ in vehicles.tracks)
        return vehicles if known else replace(vehicles, tracks=(*vehicles.tracks, *running))
    sections = [section.name for section in layout.sections_at(chainage)]
    known = any(name in vehicles.sections for name in sections)
    return vehicles if known else replace(vehicles, sections=(*vehicles.sections, *sections))


@rule(c.ClearObstruction)
def clear_obstruction(scene: Scene, command: c.ClearObstruction) -> Decision:
    """Clear one obstruction. Where several have lain together, the command must single it out."""
    if command.obstruction is not None:
        meant = [_numbered(scene, command.obstruction)]
    else:
        named = _as_named(scene, command)
        there = [x for x in scene.state.obstructions if set(_ground(x)) & set(_ground(named))]
        if not there:
            return refuse(because("no_obstruction_there", where=named.where))
        meant = [x for x in there if x.where == named.where]
        meant = meant or [x for x in there if _may_be_called(scene.layout, x, named)]
        if len(meant) != 1:
            return refuse(
                *(
                    because("which_obstruction", clearing(x), where=x.where, note=x.note)
                    for x in there
                )
            )
    obstruction = meant[0]
    events: list[e.Event] = [e.ObstructionCleared(obstruction=obstruction, person=command.person)]
    if command.speed_kmh:
        events += restricting_ground(scene, obstruction, command.speed_kmh)
    return accept(*events)


def clearing(obstruction: Obstruction) -> Action:
    return step(c.ClearObstruction, obstruction=obstruction.number)


def lies_over(obstruction: Obstruction, chainage: int) -> bool:
    if obstruction.stretch is None:
        return obstruction.chainage == chainage
    return obstruction.stretch[0] <= chainage <= obstruction.stretch[1]


def left_behind(scene: Scene, train: Train, number: str) -> e.ObstructionReported:
    """Return the event that makes the vehicles of `number` an obstruction where `train` stands."""
    layout, head = scene.layout, last_seen(scene.layout, train)
    if head is None:
        where = _station_text(layout, layout[train.at], train.track)
    else:
        where = phrase(layout, "spot.chainage", chainage=format_chainage(head))
    obstruction = Obstruction(
        scene.state.last_item + 1,
        where,
        phrase(layout, "spot.left_behind", train=number),
        scene.now,
        sections=tuple(dict.fromkeys(sections_under(layout, train))),
        tracks=tuple(dict.fromkeys(tracks_of(train))),
        place=train.at if head is None else None,
        chainage=head,
        left_of=number,
        length_m=train.length_m,
        stretch=stretch_of(layout, train) if sections_of(train) else None,
    )
    shared = any(set(_ground(x)) & set(_ground(obstruction)) for x in scene.state.obstructions)
    return e.ObstructionReported(obstruction=replace(obstruction, one_of_several=shared))


def _as_named(scene: Scene, command: c.AtASpot) -> Obstruction:
    """Return the obstruction that would lie where the command says."""
    layout, chainage = scene.layout, command.chainage
    require_a_spot(layout, command)
    place = layout[command.place] if command.place else None
    blank = Obstruction(scene.state.last_item + 1, "", command.note or "", scene.now)
    station = place if chainage is None else _station_meant(layout, chainage, command.place)
    if station and station.is_station:
        tracks = [t.name for t in station.tracks if command.track in (None, t.name)]
        return replace(
            blank,
            where=_station_text(layout, station, command.track),
            # A neighbour's tracks are not on the board, so the way in and out is closed instead.
            sections=() if tracks else layout.sections_around(station.name),
            tracks=tuple((station.name, track) for track in tracks),
            place=station.name,
        )
    if command.track:
        raise InvalidError(because("track_needs_one_station", field="track"))
    if chainage is not None:
        sections = tuple(section.name for section in layout.sections_at(chainage))
        if place:
            sections = tuple(name for name in sections if name in sections_by(layout, place.name))
        for junction in (each for each in layout.places if each.kind == "junction"):
            around = layout.sections_around(junction.name)
            if min(junction.edges) < chainage < max(junction.edges) and set(around) & set(sections):
                # An obstruction between a junction's signals blocks every line that meets there.
                sections = around
        where = phrase(layout, "spot.chainage", chainage=format_chainage(chainage))
        # A station on the junction's other line may be meant as well.
        other = None if place else layout.station_at(chainage)
        there = tuple((other.name, track.name) for track in other.tracks) if other else ()
        return replace(blank, where=where, sections=sections, tracks=there, chainage=chainage)
    assert place is not None
    sections = sections_by(layout, place.name)
    where = phrase(layout, "spot.near", place=place.name)
    return replace(blank, where=where, sections=sections, place=place.name)


def _station_meant(layout: Layout, chainage: int, named: str | None) -> Place | None:
    """Return the station at a chainage, unless a junction's other line may be meant instead."""
    station = layout.station_at(chainage)
    if station is None or station.name == named:
        return station
    own = layout.sections_around(station.name)
    return station if all(each.name in own for each in layout.sections_at(chainage)) else None


def _may_be_called(layout: Layout, obstruction: Obstruction, named: Obstruction) -> bool:
    """Return whether a clearance that names its spot in other words plainly means this obstruction.

    A chainage must be under it, a halt must be near it, and a station must contain all of it.
    """
    if obstruction.one_of_several:
        return False
    if obstruction.chainage is not None and named.chainage is not None:
        return lies_over(obstruction, named.chainage)
    if named.tracks:
        return set(_ground(obstruction)) <= set(named.tracks)
    for one, other in ((obstruction, named), (named, obstruction)):
        if one.chainage is not None and other.place:
            return _is_near(layout, one.chainage, other.place)
    return obstruction.place == named.place


def _is_near(layout: Layout, chainage: int, name: str) -> bool:
    """Return whether a chainage is a short walk from the place, or nearer to it than to others."""

    def distance(place: Place) -> int:
        return max(place.start - chainage, chainage - place.end, 0)

    return distance(layout[name]) <= max(_NEAR_M, min(map(distance, layout.places)))


def _station_text(layout: Layout, station: Place, track: str | None) -> str:
    return phrase(
        layout, "spot.track" if track else "spot.station", place=station.name, track=track
    )


def _numbered(scene: Scene, number: int) -> Obstruction:
    for obstruction in scene.state.obstructions:
        if obstruction.number == number:
            return obstruction
    raise InvalidError(because("no_such_obstruction", field="obstruction", value=number))


def _ground(obstruction: Obstruction) -> tuple[object, ...]:
    return (*obstruction.sections, *obstruction.tracks)
