"""This rule, the product's own, makes a standing train hold all the ground under it.

The rule runs after every statement of where a train stands, and only ever adds ground, so no other
rule can free what a vehicle is said to stand on.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.spots import is_on_named_track
from interlocking.ground.standing import joined, on_tracks, restating
from interlocking.ground.whereabouts import (
    ends_of,
    ground_held_by,
    has_track_in_doubt,
    last_seen,
    tracks_of,
)
from interlocking.layout import Layout, Place
from interlocking.state import StationTrack, Train
from interlocking.verdict import Decision, Scene, because

_Statement = c.StandingReport | c.ResolveIrregularity | c.SetBack
_NO_LONGER_TRUE = ("already_recorded", "track_not_named", "track_in_doubt")


class _Piece(NamedTuple):
    """A piece is a stretch of the train that lies in one station, or in one of `sections`."""

    station: Place | None
    sections: tuple[str, ...]
    is_certain: bool
    """This is false if the train may not reach there, because its driver may be at either end."""


def with_its_ground(scene: Scene, command: c.Command, decision: Decision) -> Decision:
    """Return the decision, amended so that the train holds any ground under it that was left free.

    `scene` is the one before the command, and `decision` is what the command's own rule made of it.
    """
    is_old = any(isinstance(x, e.OldReportNoted | e.OldEntryNoted) for x in decision.events)
    if not isinstance(command, _Statement) or decision.outcome != "accepted" or is_old:
        return decision
    after = scene.after(decision.events).state
    train = after.train(command.train)
    if train is None or (not decision.events and (scene.later or after.stray(train.number))):
        return decision
    whole = train
    for piece in _pieces(scene.layout, command, train):
        if piece.station:
            whole = on_tracks(whole, _tracks_under(scene, command, train, piece))
        elif ground_held_by(after, train.number).isdisjoint(piece.sections):
            had = [x for x in piece.sections if x in ground_held_by(scene.state, train.number)]
            # A slip may have put a train in its station, so there a doubtful reach counts too.
            counts = piece.is_certain or not train.under_way
            more = had or (piece.sections if counts else ())
            whole = replace(whole, tail=joined(whole.tail, more))
    if (whole.tail, set(tracks_of(whole))) == (train.tail, set(tracks_of(train))):
        return decision
    said = decision.events or (e.StandsInStation(train=train.number, place=train.at),)
    warnings = [warning for warning in decision.warnings if warning.code not in _NO_LONGER_TRUE]
    if sections := ", ".join(whole.tail[len(train.tail) :]):
        warnings.append(because("tail_in_section", train=train.number, section=sections))
    if has_track_in_doubt(whole):
        warnings.append(because("track_in_doubt", train=train.number))
    return replace(decision, events=(*said, *restating(train, whole)), warnings=tuple(warnings))


def _tracks_under(
    scene: Scene, command: _Statement, train: Train, piece: _Piece
) -> list[StationTrack]:
    """Return the named track, or else the tracks that the train has had, or every running track."""
    station, old = piece.station, scene.state.train(train.number)
    assert station is not None
    tracks = [(station.name, track.name) for track in station.tracks]
    if named := [track for track in tracks if is_on_named_track(scene.state, command, track)]:
        return named
    was_at_rest = old is not None and not (old.under_way or scene.state.stray(old.number))
    had = {*ground_held_by(scene.state, train.number), *tracks_of(train)}
    had.update(() if was_at_rest else (old or train).left_tracks)
    if known := [track for track in tracks if track in had]:
        return known
    # The staff of a station look after a train that starts there, until it fails or moves.
    is_looked_after = station.name == train.at and not (train.failed or train.under_way)
    if is_looked_after or not piece.is_certain:
        return []
    return [track for track in tracks if not station.is_siding(track[1])]


def _pieces(layout: Layout, command: _Statement, train: Train) -> Iterator[_Piece]:
    head, place = command.chainage, getattr(command, "place", None)
    if head is None:
        if place and layout[place].is_station and not getattr(command, "at_signal", False):
            yield _Piece(layout[place], (), is_certain=True)
        return
    if train.leg and train.leg.halted:
        head = last_seen(layout, train) or head
    low, high = sorted(ends_of(layout, train, head))
    spans = {section.name: layout.open_line(section) for section in layout.sections}
    edges = {low, high, head, *(x for span in spans.values() for x in span if low < x < high)}
    for start, end in pairwise(sorted(edges)):
        station = next((x for x in layout.stations if x.start <= start and end <= x.end), None)
        sections = tuple(name for name, x in spans.items() if x[0] <= start and end <= x[1])
        has_its_head = station is not None and head in (start, end)
        yield _Piece(station, sections, is_certain=has_its_head or not train.has_no_front)
