"""This module says where vehicles may be, and so what holds each section and track.

The whereabouts of a train is all the ground on which any part of it may be, from its tail at its
last report to the end of its leave. An obstruction is a whereabouts with no train. Leave makes a
whereabouts grow, and only a statement of where the train is makes it shrink (`ground/standing.py`).
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from interlocking.layout import Direction, Layout, Place
from interlocking.state import Obstruction, State, StationTrack, Train

UNKNOWN_LENGTH_M = 300
"""Ours: a train of unknown length is taken to reach this far behind its head."""


class Whereabouts(NamedTuple):
    sections: tuple[str, ...]
    tracks: tuple[StationTrack, ...]
    train: str | None = None
    """The number is None for an obstruction."""
    obstruction: Obstruction | None = None

    @property
    def ground(self) -> frozenset[str | StationTrack]:
        return frozenset((*self.sections, *self.tracks))


def whereabouts(state: State) -> Iterator[Whereabouts]:
    """Yield the whereabouts of every started train and obstruction. Irregular trains have two."""
    for train in state.trains:
        if not train.waiting_to_start:
            yield Whereabouts(sections_of(train), tracks_of(train), train.number)
    for stray in state.strays:
        yield Whereabouts(stray.sections, stray.tracks, stray.train)
    for obstruction in state.obstructions:
        yield Whereabouts(obstruction.sections, obstruction.tracks, None, obstruction)


def sections_of(train: Train) -> tuple[str, ...]:
    sections = train.tail
    for leg in train.legs:
        sections += leg.sections
    return sections


def tracks_of(train: Train) -> tuple[StationTrack, ...]:
    tracks = ((train.at, train.track), *train.fouls) if train.track else train.fouls
    for leg in train.legs:
        if leg.track:
            tracks += ((leg.to, leg.track),)
    return tracks


def has_track_in_doubt(train: Train) -> bool:
    """Return whether the train holds more than one track of some station."""
    places = [place for place, _ in set(tracks_of(train))]
    return len(places) > len(set(places))


def possible_tracks(train: Train, place: str) -> tuple[str, ...]:
    """Return the tracks that a train may be on, if it reports from a station and names no track."""
    known = (*tracks_of(train), *train.left_tracks)
    return tuple(dict.fromkeys(track for at, track in known if at == place))


def ground_of(train: Train) -> frozenset[str | StationTrack]:
    return frozenset((*sections_of(train), *tracks_of(train)))


def ground_held_by(state: State, number: str) -> set[str | StationTrack]:
    """Return all the ground held under a number, including what it holds as an irregular train."""
    return {ground for each in whereabouts(state) if each.train == number for ground in each.ground}


def section_holders(state: State, section: str, *, besides: str = "") -> list[str]:
    """Return the numbers of the trains that may be in a section."""
    holders = {w.train for w in whereabouts(state) if w.train and section in w.sections}
    return sorted(holders - {besides})


def track_holders(state: State, place: str, track: str, *, besides: str = "") -> list[str]:
    """Return the numbers of the trains that may be on a track."""
    holders = {w.train for w in whereabouts(state) if w.train and (place, track) in w.tracks}
    return sorted(holders - {besides})


def choose_track(
    state: State,
    place: Place,
    direction: Direction,
    train: str,
    *wishes: str | None,
    length_m: int | None = None,
) -> str | None:
    """Return a free usable track, trying `wishes` first, or a held one if none is free."""
    usable = [track.name for track in place.tracks_for(direction, length_m)]
    if len(usable) < 2:
        return usable[0] if usable else None
    ranked = [*(wish for wish in wishes if wish and wish in usable), *usable]
    taken = {(work.place, work.track) for work in state.works}
    taken.update(track for w in whereabouts(state) if w.train != train for track in w.tracks)
    return next((track for track in ranked if (place.name, track) not in taken), ranked[0])


# The functions below locate things within a section, which matters when two of them share one.


def on_the_way(layout: Layout, origin: str, to: str, chainage: int) -> int | None:
    """Return a chainage in the line's numbering if it is in or between the stations, or None."""
    sections = layout.sections_between(origin, to)
    literally = any(chainage in layout.span(section) for section in sections)
    if literally or layout.station_at(chainage, (origin, to)):
        return chainage
    readings = (layout.own_chainage(section, chainage) for section in sections)
    return next((own for own in readings if own is not None), None)


def signal_chainage(layout: Layout, origin: str, to: str, heading: Direction) -> int:
    """Return where a train waits outside `to`, or at the junction's signal before it."""
    end = layout[layout.end_of(origin, to)]
    edges = (end.start, end.end) if end.is_station else end.edges
    return min(edges) if heading == layout.outbound else max(edges)


def last_seen(layout: Layout, train: Train) -> int | None:
    """Return the chainage at which the head of a train out on the line was last reported."""
    leg = train.leg
    if leg is None:
        return None
    if leg.progress == "at_signal":
        return signal_chainage(layout, leg.origin, leg.to, train.heading)
    if leg.stopped_at is None:
        return leg.seen_at
    own = on_the_way(layout, leg.origin, leg.to, leg.stopped_at)
    return leg.stopped_at if own is None else own


def spread_of(layout: Layout, chainage: int) -> tuple[int, int]:
    """Return the lowest and the highest chainage that a reported one stands for.

    A report that names a place is recorded at its middle, and means anywhere in that place.
    """
    place = layout.by_middle.get(chainage)
    return (place.start, place.end) if place else (chainage, chainage)


def tail_of(layout: Layout, train: Train, head: int) -> int:
    return head - layout.sign(train.direction) * (train.length_m or UNKNOWN_LENGTH_M)


def ends_of(layout: Layout, train: Train, head: int) -> tuple[int, int]:
    """Return the chainages to which a train may reach, behind its reported head and ahead of it."""
    rear = tail_of(layout, train, head)
    return rear, 2 * head - rear if train.has_no_front else head


def stretch_of(layout: Layout, train: Train) -> tuple[int, int]:
    """Return the lowest and the highest chainage on which a part of a standing train may be."""
    head, station = last_seen(layout, train), layout[train.at]
    if head is not None:
        ends = [end for spot in spread_of(layout, head) for end in ends_of(layout, train, spot)]
        return max(min(ends), 0), max(ends)
    length_m = train.length_m or UNKNOWN_LENGTH_M
    fouled = [section for section in layout.sections if section.name in train.tail]
    below = length_m if any(section.end == station.name for section in fouled) else 0
    above = length_m if any(section.start == station.name for section in fouled) else 0
    return max(station.start - below, 0), station.end + above


def head_between(layout: Layout, train: Train) -> tuple[float, float]:
    """Return the lowest and the highest chainage at which the train's head may be."""
    leg, seen = train.leg, last_seen(layout, train)
    if leg is None:
        return layout[train.at].middle, layout[train.at].middle
    if seen is None:
        return -inf, inf
    low, high = spread_of(layout, seen)
    if train.stranded or (leg.progress == "at_signal" and not leg.enters):
        return low, high
    return (low, inf) if train.heading == layout.outbound else (-inf, high)


def sections_under(layout: Layout, train: Train) -> tuple[str, ...]:
    """Return the sections in which a train with no leave stands. It may hold more than these."""
    leg, head = train.leg, last_seen(layout, train)
    if leg is None or head is None:
        return sections_of(train)
    tail = tail_of(layout, train, head)
    return (*train.tail, *sections_over(layout, leg.origin, leg.to, head, tail))


def cannot_move(layout: Layout, state: State, train: Train) -> bool:
    """Return whether the train has failed, or stands with no leave in an obstructed section."""
    if train.failed or not train.stranded:
        return train.failed
    under = set(sections_under(layout, train))
    return any(under.intersection(obstruction.sections) for obstruction in state.obstructions)


def sections_touched(layout: Layout, *ends: int) -> set[str]:
    """Return the sections that the stretch between `ends` touches, on any branch of a junction."""
    spans = {section.name: layout.open_line(section) for section in layout.sections}
    return {name for name, (low, high) in spans.items() if low <= max(ends) and min(ends) <= high}


def sections_over(layout: Layout, origin: str, to: str, *ends: float) -> tuple[str, ...]:
    """Return the sections between two stations that the stretch between `ends` touches.

    A stretch that lies wholly inside one of the stations is counted in the section beside it.
    """
    sections = layout.sections_between(origin, to)
    spans = [layout.open_line(section) for section in sections]
    first, last = min(low for low, _ in spans), max(high for _, high in spans)
    start, end = (min(max(chainage, first), last) for chainage in (min(ends), max(ends)))
    touched = zip(sections, spans, strict=True)
    return tuple(section.name for section, (low, high) in touched if low <= end and start <= high)
