"""Work on the line, obstructions, speed restrictions and faults."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from interlocking.layout import Direction
from interlocking.state.trains import StationTrack

WorkKind = Literal["possession", "release", "shunting", "booking", "crossing"]
FaultKind = Literal[
    "axle_counter",
    "interlocking",
    "hot_box",
    "wheel_load",
    "barrier",
    "recorder",
    "check_signal",
    "signal",
    "level_crossing",
    "other",
]


def same_person(one: str, other: str) -> bool:
    return one.casefold() == other.casefold()


@dataclass(frozen=True, slots=True)
class Work:
    """Something that one person holds until they give it back. A booking closes nothing."""

    number: int
    kind: WorkKind
    holder: str
    until: datetime
    place: str
    to: str | None = None
    """The station at the other end of its sections."""
    sections: tuple[str, ...] = ()
    track: str | None = None
    """Closed at `place`; in shunting, the track that the train moves to."""
    train: str | None = None
    subject: str = ""
    overran: bool = False
    reported_clear: bool = False
    disputed_by: str | None = None
    """Someone other than the holder has reported it ended."""
    phone: str | None = None
    """The holder's number, if it was given with the work."""

    @property
    def where(self) -> str:
        if self.to:
            return f"{self.place} – {self.to}"
        return f"{self.place} {self.track}. vágány" if self.track else self.place

    @property
    def closes(self) -> tuple[str, ...]:
        return () if self.kind == "booking" else self.sections


@dataclass(frozen=True, slots=True)
class Obstruction:
    """Something that blocks the line and is no train: a tree, a broken rail, wagons left behind."""

    number: int
    where: str
    """Its place in words."""
    note: str
    since: datetime
    sections: tuple[str, ...] = ()
    tracks: tuple[StationTrack, ...] = ()
    place: str | None = None
    chainage: int | None = None
    """None if only a place was named."""
    left_of: str | None = None
    """The train whose vehicles it is."""
    length_m: int | None = None
    stretch: tuple[int, int] | None = None
    """For vehicles, the lowest and the highest chainage on which a part of them may be."""
    one_of_several: bool = False
    """Another has lain on the same ground, so it is cleared only by its own name."""


@dataclass(frozen=True, slots=True)
class Restriction:
    number: int
    where: str
    sections: tuple[str, ...]
    speed_kmh: int
    order: str
    work: int | None = None
    """It ends with this work."""
    place: str = ""
    """Set if it lies within one station."""


@dataclass(frozen=True, slots=True)
class Fault:
    number: int
    place: str
    device: str
    kind: FaultKind
    desk: str
    """The desk in whose fault book it stands."""
    order: str = ""
    """The written order for trains that run over `sections`, in `direction` if that is set."""
    sections: tuple[str, ...] = ()
    direction: Direction | None = None


@dataclass(frozen=True, slots=True)
class Foreman:
    """On the list of those who may book work by telephone."""

    name: str
    position: str
    phone: str
