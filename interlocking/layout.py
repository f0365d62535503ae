"""A line as the rules see it: places joined by sections, in a tree that grows from its start."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal

Direction = Literal["even", "odd"]
PlaceKind = Literal["staffed", "unstaffed", "junction", "halt"]
KeyKind = Literal["master", "door", "padlock", "duplicate", "scotch"]
SignalKind = Literal["check", "exit_check", "cover", "home", "distant"]


def direction_of(train: str) -> Direction:
    return "odd" if int(train) % 2 else "even"


def opposite(direction: Direction) -> Direction:
    return "odd" if direction == "even" else "even"


@dataclass(frozen=True)
class Track:
    name: str
    length_m: int | None = None
    direction: Direction | None = None
    """Set where spring points lead every train of that direction here."""
    far: bool = False
    """Passengers reach it across another track."""
    siding: bool = False

    def fits(self, length_m: int | None) -> bool:
        return length_m is None or self.length_m is None or length_m <= self.length_m


@dataclass(frozen=True)
class Signal:
    name: str
    chainage: int
    kind: SignalKind
    direction: Direction
    desk: str | None = None
    """The desk that works it and keeps its faults, if that is not its station's."""


@dataclass(frozen=True)
class LevelCrossing:
    name: str
    chainage: int
    road: str
    needs_order: bool = False
    """No signal shows its failure to the driver, so a written order must."""
    desk: str | None = None


@dataclass(frozen=True)
class Key:
    """A key or a scotch, and the place where it is kept."""

    name: str
    kind: KeyKind
    place: str


@dataclass(frozen=True)
class Place:
    name: str
    kind: PlaceKind
    start: int
    end: int
    desk: str | None = None
    """The desk that sends and receives trains here, if it is not the dispatcher's."""
    tracks: tuple[Track, ...] = ()
    """Empty at a neighbour's station, whose permission vouches for a free track."""
    signals: tuple[Signal, ...] = ()
    no_passing: Direction | None = None
    """Trains of this direction must stop here."""
    wants_line_clear: bool = False
    """Its desk is told whenever a train that it sent has arrived."""
    wants_departure_time: bool = False
    """A halt whose keeper is told when a train will leave toward it."""
    sealed_phone: bool = False
    keys_from: str | None = None
    """The station that lends the master key for work here."""

    @property
    def is_station(self) -> bool:
        return self.kind in ("staffed", "unstaffed")

    @property
    def unstaffed(self) -> bool:
        return self.kind == "unstaffed"

    @property
    def middle(self) -> int:
        return (self.start + self.end) // 2

    def track(self, name: str) -> Track | None:
        return next((track for track in self.tracks if track.name == name), None)

    def is_siding(self, name: str | None) -> bool:
        return any(track.name == name and track.siding for track in self.tracks)

    def tracks_for(self, direction: Direction) -> tuple[Track, ...]:
        """The running tracks that a train of this direction can enter."""
        return tuple(t for t in self.tracks if not t.siding and t.direction in (None, direction))

    def check_signal(self, direction: Direction) -> Signal | None:
        facing = (s for s in self.signals if s.kind == "check" and s.direction == direction)
        return next(facing, None)

    def too_short_for(self, length_m: int | None, direction: Direction) -> bool:
        tracks = self.tracks_for(direction)
        return bool(tracks) and not any(track.fits(length_m) for track in tracks)


@dataclass(frozen=True)
class Section:
    """The open line between two stations or junctions; `start` is nearer the line's start."""

    start: str
    end: str
    branch: bool = False
    """Off the main line, so the main line's halts and chainages are not on it."""

    @property
    def name(self) -> str:
        return f"{self.start} – {self.end}"


@dataclass(frozen=True)
class Desk:
    code: str
    name: str
    dispatcher: bool = False


@dataclass(frozen=True)
class Switches:
    """The general rules that a line turns on, and its own figures."""

    needs_check_in: bool = False
    needs_keys: bool = False
    check_in_lead_min: int = 0
    average_speed_kmh: int = 30
    overdue_after_min: int = 10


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
    keys: tuple[Key, ...] = ()
    switches: Switches = Switches()
    citations: Mapping[str, str] = field(default_factory=dict)
    """Reason code to rulebook section. A code that is missing is a rule of the product's own."""
    wording: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def by_name(self) -> Mapping[str, Place]:
        return {place.name: place for place in self.places}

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

    def desk_at(self, place: str) -> str:
        return self[place].desk or self.dispatcher.code

    def home_of(self, desk: str) -> str:
        """The staffed station whose trains fill the desk's journal."""
        staffed = (place.name for place in self.places if place.kind == "staffed")
        return next(name for name in staffed if self.desk_at(name) == desk)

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

    def between(self, one: str, other: str) -> tuple[str, ...]:
        """The stations and junctions from `one` to `other`, reversing at a junction if need be."""
        mine, theirs = self._ancestry(one), self._ancestry(other)
        fork = next(place for place in mine if place in theirs)
        return (*mine[: mine.index(fork)], *theirs[theirs.index(fork) :: -1])

    def path(self, origin: str, to: str) -> tuple[str, ...]:
        """The names of the sections from `origin` to `to`, in running order."""
        return tuple(self._joining[pair].name for pair in pairwise(self.between(origin, to)))

    def are_neighbours(self, one: str, other: str) -> bool:
        """Two stations that one leg joins."""
        routes = (self.route(one, other, direction) or () for direction in ("even", "odd"))
        return self[one].is_station and any(route == (one, other) for route in routes)

    def sections_around(self, place: str) -> tuple[str, ...]:
        return tuple(s.name for s in self.sections if place in (s.start, s.end))

    def span(self, section: Section) -> range:
        """The chainages of a section, from the middle of one end to the middle of the other."""
        return range(self[section.start].middle, self[section.end].middle + 1)

    def sections_at(self, chainage: int) -> tuple[Section, ...]:
        """The sections at a chainage, the main line's first."""
        found = (section for section in self.sections if chainage in self.span(section))
        return tuple(sorted(found, key=lambda section: section.branch))

    @cached_property
    def _joining(self) -> Mapping[tuple[str, str], Section]:
        return {ends: s for s in self.sections for ends in ((s.start, s.end), (s.end, s.start))}

    def _ancestry(self, place: str) -> tuple[str, ...]:
        inward = self.onward(place, opposite(self.outbound))
        return (place, *self._ancestry(inward[0][1])) if inward else (place,)
