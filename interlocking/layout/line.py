"""A layout is a tree of places joined by sections, with its root at the start of the line."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, wraps
from itertools import pairwise
from typing import Any, TypeVar

from interlocking.layout.detectors import AlarmLimit, AlarmStop, Detector, DetectorKind
from interlocking.layout.parts import (
    DIRECTIONS,
    Contact,
    Desk,
    Direction,
    FlatCrossing,
    Key,
    LevelCrossing,
    Place,
    Section,
    Signal,
    Switches,
    opposite,
)

_Answer = TypeVar("_Answer")


def _cached(
    ask: Callable[["Layout", str, str], _Answer],
) -> Callable[["Layout", str, str], _Answer]:
    """Cache a method's result for each pair of places, which is safe as a layout never changes."""

    @wraps(ask)
    def asking(layout: "Layout", one: str, other: str) -> _Answer:
        try:
            answer: _Answer = layout._answers[ask, one, other]
        except KeyError:
            answer = layout._answers[ask, one, other] = ask(layout, one, other)
        return answer

    return asking


@dataclass(frozen=True)
class Layout:
    code: str
    name: str
    rulebook: str
    outbound: Direction
    """Trains of this direction run toward rising chainage."""
    desks: tuple[Desk, ...]
    places: tuple[Place, ...]
    sections: tuple[Section, ...]
    level_crossings: tuple[LevelCrossing, ...] = ()
    flat_crossings: tuple[FlatCrossing, ...] = ()
    keys: tuple[Key, ...] = ()
    detectors: tuple[Detector, ...] = ()
    alarm_limits: tuple[AlarmLimit, ...] = ()
    alarm_stops: tuple[AlarmStop, ...] = ()
    directory: tuple[Contact, ...] = ()
    """The telephone numbers are listed in the order of preference."""
    switches: Switches = field(default_factory=Switches)
    citations: Mapping[str, str] = field(default_factory=dict)
    """This maps each reason code to its rulebook section. A missing code is a rule of our own."""
    wording: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def by_name(self) -> Mapping[str, Place]:
        return {place.name: place for place in self.places}

    @cached_property
    def by_middle(self) -> Mapping[int, Place]:
        """Return the stations and halts by their middle chainage, where reports place a train."""
        return {place.middle: place for place in self.places if place.kind != "junction"}

    def __getitem__(self, name: str) -> Place:
        return self.by_name[name]

    @cached_property
    def stations(self) -> tuple[Place, ...]:
        return tuple(place for place in self.places if place.is_station)

    @cached_property
    def dispatcher(self) -> Desk:
        return next(desk for desk in self.desks if desk.dispatcher)

    def desk(self, code: str) -> Desk:
        return next(desk for desk in self.desks if desk.code == code)

    def detector(self, kind: DetectorKind) -> Detector | None:
        return next((detector for detector in self.detectors if detector.kind == kind), None)

    def desk_at(self, place: str) -> str:
        return self[place].desk or self.dispatcher.code

    def home_of(self, desk: str) -> str:
        """Return the staffed station whose trains fill the desk's journal."""
        staffed = (place.name for place in self.places if place.kind == "staffed")
        return next(name for name in staffed if self.desk_at(name) == desk)

    def contacts_of_desk(self, code: str) -> tuple[Contact, ...]:
        """Return the contacts that name the desk, in the order of preference."""
        return tuple(contact for contact in self.directory if contact.desk == code)

    def contacts_at(self, place: str) -> tuple[Contact, ...]:
        """Return the place's own contacts. A staffed station that has none gets its desk's."""
        own = tuple(contact for contact in self.directory if contact.place == place)
        if own or self[place].kind != "staffed":
            return own
        return self.contacts_of_desk(self.desk_at(place))

    @_cached
    def needs_permission(self, origin: str, to: str) -> bool:
        """8.1.1: a leg needs a permission if its two stations belong to different desks."""
        return self.desk_at(origin) != self.desk_at(to)

    def gives_line_clear(self, origin: str, to: str) -> bool:
        """8.3: return whether the desk that sent a train is always told of its arrival."""
        asked = self[origin].wants_line_clear or not self[to].unstaffed
        return asked and self.needs_permission(origin, to)

    def is_dispatched(self, *stations: str) -> bool:
        """Return whether any of the stations is in the dispatcher's charge."""
        return any(self.desk_at(station) == self.dispatcher.code for station in stations)

    @_cached
    def is_regulated(self, origin: str, to: str) -> bool:
        """Return whether the rules that `switches` turns on apply between the two places."""
        return any(section.regulated for section in self.sections_between(origin, to))

    def runs_on_signal(self, origin: str, to: str, direction: Direction) -> bool:
        return all(s.on_signal in (direction, "both") for s in self.sections_between(origin, to))

    @_cached
    def crew_worked_junction(self, origin: str, to: str) -> Place | None:
        """Return the junction between two stations whose points the crew must throw, if any."""
        junctions = (self[name] for name in self.between(origin, to))
        return next((place for place in junctions if place.diverges_to in (origin, to)), None)

    @_cached
    def stops_short_at(self, origin: str, to: str) -> Place | None:
        """Return the junction at whose signal leave from `origin` must end, if there is one."""
        junction = self.crew_worked_junction(origin, to)
        return junction if junction and junction.diverges_to == origin else None

    @_cached
    def end_of(self, origin: str, to: str) -> str:
        """Return the place that leave for a leg names: `to`, or the junction where it must end."""
        return (self.stops_short_at(origin, to) or self[to]).name

    def limit_signal(
        self, origin: str, to: str, direction: Direction
    ) -> tuple[Place, Signal] | None:
        """Return the place and the signal to which leave for this leg can be limited, if any."""
        place = self.stops_short_at(origin, to) or self[to]
        signal = place.check_signal(direction)
        return (place, signal) if signal else None

    def onward(self, place: str, direction: Direction) -> tuple[tuple[Section, str], ...]:
        """Return each section that leads on from `place`, with the place at its far end."""
        if direction == self.outbound:
            return tuple((s, s.end) for s in self.sections if s.start == place)
        return tuple((s, s.start) for s in self.sections if s.end == place)

    def walk(self, origin: str, to: str, direction: Direction) -> tuple[str, ...] | None:
        """Return the stations and junctions from `origin` to `to` inclusive, without reversing."""
        if origin == to:
            return (to,)
        for _, place in self.onward(origin, direction):
            if rest := self.walk(place, to, direction):
                return (origin, *rest)
        return None

    def route(self, origin: str, to: str, direction: Direction) -> tuple[str, ...] | None:
        """Return the stations from `origin` to `to` inclusive, or None if there is no such way."""
        places = self.walk(origin, to, direction)
        return places and tuple(name for name in places if self[name].is_station)

    @_cached
    def between(self, one: str, other: str) -> tuple[str, ...]:
        """Return the stations and junctions from `one` to `other`, reversing if need be."""
        mine, theirs = self._ancestry(one), self._ancestry(other)
        fork = next(place for place in mine if place in theirs)
        return (*mine[: mine.index(fork)], *theirs[theirs.index(fork) :: -1])

    @_cached
    def path(self, origin: str, to: str) -> tuple[str, ...]:
        """Return the names of the sections from `origin` to `to`, in running order."""
        return tuple(section.name for section in self.sections_between(origin, to))

    @_cached
    def sections_between(self, origin: str, to: str) -> tuple[Section, ...]:
        return tuple(self._joining[pair] for pair in pairwise(self.between(origin, to)))

    def are_neighbours(self, one: str, other: str) -> bool:
        """Return whether the two places are stations that a single leg joins."""
        routes = (self.route(one, other, direction) or () for direction in DIRECTIONS)
        return self[one].is_station and any(route == (one, other) for route in routes)

    def sections_around(self, place: str) -> tuple[str, ...]:
        return tuple(s.name for s in self.sections if place in (s.start, s.end))

    def span(self, section: Section) -> range:
        """Return a section's chainages, from the middle of one end to the middle of the other."""
        return range(self[section.start].middle, self[section.end].middle + 1)

    def sections_at(self, chainage: int) -> tuple[Section, ...]:
        """Return the sections at a chainage, with that of the main line first."""
        found = (s for s in self.sections if self.own_chainage(s, chainage) is not None)
        return tuple(sorted(found, key=lambda s: (s.branch, chainage not in self.span(s))))

    def station_at(self, chainage: int, among: Iterable[str] | None = None) -> Place | None:
        """Return the station at a chainage. Its very edge counts only where the line ends."""
        for station in self.stations if among is None else map(self.__getitem__, among):
            inside = station.start < chainage < station.end or chainage == station.middle
            at_the_buffers = chainage in (station.start, station.end)
            if inside or (at_the_buffers and not self.sections_at(chainage)):
                return station
        return None

    def sign(self, direction: Direction) -> int:
        """Return 1 for the direction in which the chainage rises, and -1 for the other."""
        return 1 if direction == self.outbound else -1

    def open_line(self, section: Section) -> tuple[int, int]:
        """Return the chainages between which a vehicle is in a section.

        They leave out the stations at its ends, and take in a junction up to its signals.
        """
        start, end = self[section.start], self[section.end]
        return (
            start.end if start.is_station else min(start.edges),
            end.start if end.is_station else max(end.edges) - 1,
        )

    def section_near(self, chainage: int) -> Section:
        """Return the section at a chainage, or the nearest section if it is beyond the line."""
        if found := self.sections_at(chainage):
            return found[0]
        return min(self.sections, key=lambda s: min(abs(end - chainage) for end in self._ends(s)))

    def _ends(self, section: Section) -> tuple[int, int]:
        return self[section.start].middle, self[section.end].middle

    def own_chainage(self, section: Section, chainage: int) -> int | None:
        """Convert a chainage to this line's numbering, or return None if it is off the section."""
        readings = (chainage - section.offset, chainage)
        return next((reading for reading in readings if reading in self.span(section)), None)

    @cached_property
    def _answers(self) -> dict[tuple[object, str, str], Any]:
        return {}

    @cached_property
    def _joining(self) -> Mapping[tuple[str, str], Section]:
        return {ends: s for s in self.sections for ends in ((s.start, s.end), (s.end, s.start))}

    def _ancestry(self, place: str) -> tuple[str, ...]:
        inward = self.onward(place, opposite(self.outbound))
        return (place, *self._ancestry(inward[0][1])) if inward else (place,)
