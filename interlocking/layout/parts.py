from dataclasses import dataclass
from typing import Literal

Direction = Literal["even", "odd"]
PlaceKind = Literal["staffed", "unstaffed", "junction", "halt"]
KeyKind = Literal["master", "door", "padlock", "duplicate", "scotch", "cabinet", "barrier", "flags"]
SignalKind = Literal["check", "exit_check", "cover", "home", "exit", "distant"]

DIRECTIONS: tuple[Direction, ...] = ("even", "odd")


def direction_of(train: str) -> Direction:
    return "odd" if int(train) % 2 else "even"


def opposite(direction: Direction) -> Direction:
    return "odd" if direction == "even" else "even"


@dataclass(frozen=True)
class Track:
    name: str
    length_m: int | None = None
    direction: Direction | None = None
    """If this is set, spring points lead every train of this direction onto the track."""
    far: bool = False
    """Passengers must cross another track to reach this one."""
    siding: bool = False

    def fits(self, length_m: int | None) -> bool:
        return length_m is None or self.length_m is None or length_m <= self.length_m


@dataclass(frozen=True)
class Signal:
    name: str
    chainage: int
    kind: SignalKind
    """A `check` signal is one to which leave can be limited."""
    direction: Direction
    desk: str | None = None
    """This desk works the signal and records its faults, if the station's own desk does not."""


@dataclass(frozen=True)
class LevelCrossing:
    name: str
    chainage: int
    road: str = ""
    needs_order: bool = False
    """No signal shows the driver that the crossing has failed, so a written order must."""
    desk: str | None = None


@dataclass(frozen=True)
class Key:
    """A key, or a scotch for securing wagons, is kept at `place` while it is not lent."""

    name: str
    kind: KeyKind
    place: str
    opens: str = ""
    """This names the device that the key opens, if the rules are to know of its faults."""
    freed_by: str | None = None
    """The key can be taken only while the key named here is out, and must go back before it."""
    needs_consent: bool = False
    """The key can be taken only while a consent to use the flat crossing stands."""


@dataclass(frozen=True)
class Points:
    name: str
    normal: Literal["straight", "diverging"] = "straight"
    spring: bool = False
    locked: bool = False


@dataclass(frozen=True)
class FlatCrossing:
    """Another railway crosses on the level, by the consent of the dispatcher at `place`."""

    name: str
    chainage: int
    place: str
    toward: str
    """The section from `place` to this station must be free."""
    takes_min: int = 15


@dataclass(frozen=True)
class Place:
    name: str
    kind: PlaceKind
    start: int
    end: int
    desk: str | None = None
    """This desk sends and receives trains at the place. None means the dispatcher's desk."""
    tracks: tuple[Track, ...] = ()
    """A neighbour's station lists no tracks, since its permission vouches for a free one."""
    signals: tuple[Signal, ...] = ()
    points: tuple[Points, ...] = ()
    has_lock: bool = False
    """The points are under a lock that must be released for shunting and for light vehicles."""
    diverges_to: str | None = None
    """At a junction, the crew must throw the points to reach the station that is named here.

    A train toward that station needs the junction's other lines empty. A train from it stops at the
    junction's signal until it is admitted.
    """
    no_passing: Direction | None = None
    """Trains of this direction must stop here."""
    wants_line_clear: bool = False
    """The station's desk is told whenever a train that it sent has arrived."""
    wants_departure_time: bool = False
    """The keeper of this halt is told when a train will leave toward it."""
    sealed_phone: bool = False
    keys_from: str | None = None
    """This station lends the master key for work at the place."""

    @property
    def is_station(self) -> bool:
        return self.kind in ("staffed", "unstaffed")

    @property
    def unstaffed(self) -> bool:
        return self.kind == "unstaffed"

    @property
    def middle(self) -> int:
        return (self.start + self.end) // 2

    @property
    def edges(self) -> tuple[int, ...]:
        """Return the chainages of the place's two ends and of its check signals."""
        return self.start, self.end, *(s.chainage for s in self.signals if s.kind == "check")

    def track(self, name: str) -> Track | None:
        return next((track for track in self.tracks if track.name == name), None)

    def is_siding(self, name: str | None) -> bool:
        return any(track.name == name and track.siding for track in self.tracks)

    def tracks_for(self, direction: Direction, length_m: int | None = None) -> tuple[Track, ...]:
        """Return the running tracks for a direction, and only those long enough if any is."""
        tracks = tuple(t for t in self.tracks if not t.siding and t.direction in (None, direction))
        if length_m is None:
            return tracks
        return tuple(track for track in tracks if track.fits(length_m)) or tracks

    def check_signal(self, direction: Direction) -> Signal | None:
        facing = (s for s in self.signals if s.kind == "check" and s.direction == direction)
        return next(facing, None)

    def too_short_for(self, length_m: int | None, direction: Direction) -> bool:
        tracks = self.tracks_for(direction)
        return bool(tracks) and not any(self.has_room(track, length_m) for track in tracks)

    def has_room(self, track: Track, length_m: int | None) -> bool:
        """Return whether a train fits. A track of unknown length is as long as its station."""
        whole_m = self.end - self.start
        return track.fits(length_m) and not (
            track.length_m is None and 0 < whole_m < (length_m or 0)
        )


@dataclass(frozen=True)
class Section:
    """A section is the line between two stations or junctions. `start` has the lower chainage."""

    start: str
    end: str
    branch: bool = False
    """The section is off the main line, so the main line's halts and chainages are not on it."""
    regulated: bool = True
    """The rules that the line's `Switches` turn on apply to trains in this section."""
    on_signal: Literal["even", "odd", "both"] | None = None
    """Trains of this direction leave on a signal, so their authority needs no read-back."""
    offset: int = 0
    """Add this to the line's chainage to get the chainage of another line that runs here."""

    @property
    def name(self) -> str:
        return f"{self.start} – {self.end}"


@dataclass(frozen=True)
class Desk:
    code: str
    name: str
    dispatcher: bool = False


@dataclass(frozen=True)
class Contact:
    """A contact is one number in the line's telephone directory."""

    name: str
    """This says who answers, and no two contacts of a line share it."""
    phone: str
    """The number is written as dialled from a mobile, and may hold spaces, hyphens and slashes."""
    place: str | None = None
    desk: str | None = None
    emergency: bool = False
    """The contact is to be told when a train is stopped in an emergency or the line is blocked."""

    @property
    def dialled(self) -> str:
        """Return the number without its separators, as a `tel:` link needs it."""
        return self.phone.replace(" ", "").replace("-", "").replace("/", "")


@dataclass(frozen=True)
class Switches:
    """These settings turn optional rules on for a line, and give the figures that they use."""

    needs_check_in: bool = False
    check_in_lead_min: int = 0
    check_in_in_journal: bool = False
    needs_shunting_leader: bool = False
    needs_keys: bool = False
    standard_set: tuple[KeyKind, ...] = ()
    lends_keys: bool = False
    """Every train is lent the standard set, and it is counted back on arrival."""
    permit_notice_days: int | None = None
    """If this is set, each train needs a written permit, requested this many days ahead."""
    standing_order: bool = False
    one_train_only: bool = False
    rescue_onto_occupied_track: bool = False
    max_length_m: int | None = None
    no_shunting_toward_line: bool = False
    has_interlocking: bool = False
    """Arrivals are seen on an interlocking, and must be asked for when it has failed."""
    tell_workers_of_trains: bool = False
    stop_before_orders: bool = False
    possession_needs_controller: bool = False
    numbered_columns: bool = False
    """The journal has the numbered columns 4, 10 and 11, and its column 21 is split."""
    average_speed_kmh: int = 30
    overdue_after_min: int = 10
