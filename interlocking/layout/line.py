"""A line as the rules see it: places joined by sections, in a tree that grows from its start."""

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


def _remembered(
    ask: Callable[["Layout", str, str], _Answer],
) -> Callable[["Layout", str, str], _Answer]:
    """A layout never changes, and the rules ask it the same about two places again and again."""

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
    """The direction that runs toward rising chainage."""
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
    """Reason code to rulebook section. A code that is missing is a rule of the product's own."""
    wording: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def by_name(self) -> Mapping[str, Place]:
        return {place.name: place for place in self.places}

    @cached_property
    def by_middle(self) -> Mapping[int, Place]:
        """The stations and halts, by the chainage at which a report that names one is recorded."""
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
        """The staffed station whose trains fill the desk's journal."""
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

    @_remembered
    def needs_permission(self, origin: str, to: str) -> bool:
        """8.1.1: a leg from one desk's station to another's."""
        return self.desk_at(origin) != self.desk_at(to)

    def gives_line_clear(self, origin: str, to: str) -> bool:
        """8.3: whether the desk that sent a train is always told of its arrival."""
        asked = self[origin].wants_line_clear or not self[to].unstaffed
        return asked and self.needs_permission(origin, to)

    def is_dispatched(self, *stations: str) -> bool:
        """Whether any of the stations is in the dispatcher's charge."""
        return any(self.desk_at(station) == self.dispatcher.code for station in stations)

    @_remembered
    def is_regulated(self, origin: str, to: str) -> bool:
        """Whether the line's switches apply to a run between the two."""
        return any(section.regulated for section in self.sections_between(origin, to))

    def runs_on_signal(self, origin: str, to: str, direction: Direction) -> bool:
        return all(s.on_signal in (direction, "both") for s in self.sections_between(origin, to))

    @_remembered
    def crew_worked_junction(self, origin: str, to: str) -> Place | None:
        """The junction at which a train between the two has its points thrown by its crew."""
        junctions = (self[name] for name in self.between(origin, to))
        return next((place for place in junctions if place.diverges_to in (origin, to)), None)

    @_remembered
    def stops_short_at(self, origin: str, to: str) -> Place | None:
        """The junction at whose signal leave from `origin` must end."""
        junction = self.crew_worked_junction(origin, to)
        return junction if junction and junction.diverges_to == origin else None

    @_remembered
    def end_of(self, origin: str, to: str) -> str:
        """What a leg is called after: its station, or the junction at whose signal it stops."""
        return (self.stops_short_at(origin, to) or self[to]).name

    def limit_signal(
        self, origin: str, to: str, direction: Direction
    ) -> tuple[Place, Signal] | None:
        """The signal to which leave for this leg can be limited, with its place."""
        place = self.stops_short_at(origin, to) or self[to]
        signal = place.check_signal(direction)
        return (place, signal) if signal else None

    def onward(self, place: str, direction: Direction) -> tuple[tuple[Section, str], ...]:
        """Each section that leads on from `place`, with the place at its far end."""
        if direction == self.outbound:
            return tuple((s, s.end) for s in self.sections if s.start == place)
        return tuple((s, s.start) for s in self.sections if s.end == place)

    def walk(self, origin: str, to: str, direction: Direction) -> tuple[str, ...] | None:
        """The stations and junctions from `origin` to `to`, both included, without reversing."""
        if origin == to:
            return (to,)
        for _, place in self.onward(origin, direction):
            if rest := self.walk(place, to, direction):
                return (origin, *rest)
        return None

    def route(self, origin: str, to: str, direction: Direction) -> tuple[str, ...] | None:
        """The stations of `walk`."""
        places = self.walk(origin, to, direction)
        return places and tuple(name for name in places if self[name].is_station)

    @_remembered
    def between(self, one: str, other: str) -> tuple[str, ...]:
        """The stations and junctions from `one` to `other`, reversing at a junction if need be."""
        mine, theirs = self._ancestry(one), self._ancestry(other)
        fork = next(place for place in mine if place in theirs)
        return (*mine[: mine.index(fork)], *theirs[theirs.index(fork) :: -1])

    @_remembered
    def path(self, origin: str, to: str) -> tuple[str, ...]:
        """The names of the sections from `origin` to `to`, in running order."""
        return tuple(section.name for section in self.sections_between(origin, to))

    @_remembered
    def sections_between(self, origin: str, to: str) -> tuple[Section, ...]:
        return tuple(self._joining[pair] for pair in pairwise(self.between(origin, to)))

    def are_neighbours(self, one: str, other: str) -> bool:
        """Two stations that one leg joins."""
        routes = (self.route(one, other, direction) or () for direction in DIRECTIONS)
        return self[one].is_station and any(route == (one, other) for route in routes)

    def sections_around(self, place: str) -> tuple[str, ...]:
        return tuple(s.name for s in self.sections if place in (s.start, s.end))

    def span(self, section: Section) -> range:
        """The chainages of a section, from the middle of one end to the middle of the other."""
        return range(self[section.start].middle, self[section.end].middle + 1)

    def sections_at(self, chainage: int) -> tuple[Section, ...]:
        """The sections at a chainage, the main line's first."""
        found = (s for s in self.sections if self.own_chainage(s, chainage) is not None)
        return tuple(sorted(found, key=lambda s: (s.branch, chainage not in self.span(s))))

    def station_at(self, chainage: int, among: Iterable[str] | None = None) -> Place | None:
        """The station that a chainage lies inside. One at a station's very edge is outside it."""
        for station in self.stations if among is None else map(self.__getitem__, among):
            inside = station.start < chainage < station.end or chainage == station.middle
            at_the_buffers = chainage in (station.start, station.end)
            if inside or (at_the_buffers and not self.sections_at(chainage)):
                return station
        return None

    def sign(self, direction: Direction) -> int:
        """1 for the direction in which the chainage rises, and -1 for the other."""
        return 1 if direction == self.outbound else -1

    def open_line(self, section: Section) -> tuple[int, int]:
        """The chainages between which a vehicle is in a section.

        They leave out the stations at its ends, and take in a junction up to its signals.
        """
        start, end = self[section.start], self[section.end]
        return (
            start.end if start.is_station else min(start.edges),
            end.start if end.is_station else max(end.edges) - 1,
        )

    def section_near(self, chainage: int) -> Section:
        """The section at a chainage, or the nearest to one beyond the line's last station."""
        if found := self.sections_at(chainage):
            return found[0]
        return min(self.sections, key=lambda s: min(abs(end - chainage) for end in self._ends(s)))

    def _ends(self, section: Section) -> tuple[int, int]:
        return self[section.start].middle, self[section.end].middle

    def own_chainage(self, section: Section, chainage: int) -> int | None:
        """A chainage in this line's numbering, if either numbering puts it on the section."""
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
