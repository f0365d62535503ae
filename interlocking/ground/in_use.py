"""This module finds what a change of layout must leave alone because it is held or named."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from interlocking.ground.whereabouts import sections_of, tracks_of
from interlocking.layout.line import Layout
from interlocking.layout.parts import direction_of
from interlocking.state import State, Train

Holder = Literal[
    "alarm", "train", "work", "key", "obstruction", "restriction", "fault", "duty", "shift"
]
Thing = Literal["place", "station", "track", "section", "route", "device", "key", "desk"]
"""A `place` is only named, so just its name and kind must stay. A `station` is held whole."""
_Claim = tuple[Thing, tuple[str, ...]]


@dataclass(frozen=True)
class Clash:
    holder: Holder
    who: str
    thing: Thing
    names: tuple[str, ...]


def clashes(state: State, old: Layout, new: Layout) -> list[Clash]:
    """Return what is in use and differs between the layouts. `new` must be a valid layout."""
    found = (
        Clash(holder, who, thing, names)
        for holder, who, claims in _holders(state)
        for thing, names in claims
        if _look_up(old, thing, names) != _look_up(new, thing, names)
    )
    return list(dict.fromkeys(found))


def can_run(layout: Layout, train: str, stations: tuple[str, ...]) -> bool:
    """Return whether `stations` are all those of a run in the train's direction, in order."""
    if len(stations) < 2 or not all(name in layout.by_name for name in stations):
        return False
    return layout.route(stations[0], stations[-1], direction_of(train)) == stations


def _holders(state: State) -> Iterator[tuple[Holder, str, list[_Claim]]]:
    for train in state.trains:
        yield "train", train.number, list(_of_a_train(train))
    for stray in state.strays:
        tracks: list[_Claim] = [("track", track) for track in stray.tracks]
        yield "train", stray.train, _each("section", stray.sections) + tracks
    for crossing in state.crossings:
        yield "train", crossing.first, _each("place", [crossing.place])
    for work in state.works:
        claims = _each("station", (work.place, work.to)) + _each("section", work.sections)
        closed: list[_Claim] = [("track", (work.place, work.track))] if work.track else []
        yield "work", work.holder, claims + closed
    for obstruction in state.obstructions:
        claims = _each("section", obstruction.sections) + _each("place", [obstruction.place])
        yield "obstruction", obstruction.where, claims + [("track", x) for x in obstruction.tracks]
    for limit in state.restrictions:
        claims = _each("section", limit.sections) + _each("place", [limit.place])
        yield "restriction", limit.where, claims + _each("station", [limit.place])
    for fault in state.faults:
        claims = _each("section", fault.sections) + _each("place", [fault.place])
        claims += [("device", (fault.place, fault.device)), ("desk", (fault.desk,))]
        yield "fault", fault.device, claims
    for duty in state.duties:
        claims = _each("place", (duty.place, duty.origin)) + _each("desk", [duty.desk])
        yield "duty", duty.words, claims
    for key in state.keys:
        yield "key", key.holder or key.place, _each("key", [key.key]) + _each("place", [key.place])
    for alarm in state.alarms:
        yield "alarm", alarm.train or str(alarm.number), _each("desk", alarm.desks)
    for shift in state.shifts:
        yield "shift", shift.person, _each("desk", [shift.desk])


def _of_a_train(train: Train) -> Iterator[_Claim]:
    yield "route", (train.number, *train.route)
    yield from _each("place", train.route)
    yield from _each("section", sections_of(train))
    yield from (("track", track) for track in tracks_of(train))
    if not train.waiting_to_start:
        yield from _each("station", (train.at, *(leg.to for leg in train.legs)))


def _each(thing: Thing, names: Iterable[str | None]) -> list[_Claim]:
    return [(thing, (name,)) for name in names if name]


def _look_up(layout: Layout, thing: Thing, names: tuple[str, ...]) -> object:
    """Return the properties of a thing that must stay the same while it is in use."""
    name, place = names[0], layout.by_name.get(names[0])
    match thing:
        case "route":
            return can_run(layout, name, names[1:])
        case "place":
            return place and place.kind
        case "station" if place:
            flat = [crossing for crossing in layout.flat_crossings if crossing.place == name]
            return replace(place, tracks=(), desk=layout.desk_at(name)), not place.tracks, flat
        case "station":
            return None
        case "track":
            return place and place.track(names[1])
        case "section":
            return [(s, layout.span(s)) for s in layout.sections if s.name == name]
        case "key":
            return [key for key in layout.keys if name in (key.name, key.freed_by)]
        case "desk":
            return [desk.dispatcher for desk in layout.desks if desk.code == name]
        case "device":
            own: tuple[Any, ...] = (*place.signals, *place.points) if place else ()
            parts = [part for part in (*own, *layout.level_crossings) if part.name == names[1]]
            worded = [k for k, v in layout.wording.items() if v == names[1] and "device." in k]
            return parts, worded, [key for key in layout.keys if key.opens == names[1]]
