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
    """One person holds a piece of work until they give it back. A booking closes no ground."""

    number: int
    kind: WorkKind
    holder: str
    until: datetime
    place: str
    to: str | None = None
    """This is the station at the other end of the work's sections."""
    sections: tuple[str, ...] = ()
    track: str | None = None
    """The work closes this track at `place`. In shunting, the train moves to this track."""
    train: str | None = None
    subject: str = ""
    overran: bool = False
    reported_clear: bool = False
    disputed_by: str | None = None
    """This person, who is not the holder, has reported that the work has ended."""
    phone: str | None = None
    """This is the holder's telephone number, if it was given with the work."""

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
    """An obstruction blocks the line and is no train: a tree, a broken rail, wagons left behind."""

    number: int
    where: str
    """This describes the obstruction's place in words."""
    note: str
    since: datetime
    sections: tuple[str, ...] = ()
    tracks: tuple[StationTrack, ...] = ()
    place: str | None = None
    chainage: int | None = None
    """This is None if only a place was named."""
    left_of: str | None = None
    """The obstruction consists of vehicles that this train left behind."""
    length_m: int | None = None
    stretch: tuple[int, int] | None = None
    """If the obstruction is vehicles, they lie between this lowest and highest chainage."""
    one_of_several: bool = False
    """Another obstruction has lain on the same ground, so a clearance must identify this one."""


@dataclass(frozen=True, slots=True)
class Restriction:
    number: int
    where: str
    sections: tuple[str, ...]
    speed_kmh: int
    order: str
    work: int | None = None
    """The restriction ends when the work with this number does."""
    place: str = ""
    """This names the station if the restriction lies wholly within one."""


@dataclass(frozen=True, slots=True)
class Fault:
    number: int
    place: str
    device: str
    kind: FaultKind
    desk: str
    """The fault is entered in this desk's fault book."""
    order: str = ""
    """Trains over `sections` get this written order, but only in `direction` if that is set."""
    sections: tuple[str, ...] = ()
    direction: Direction | None = None


@dataclass(frozen=True, slots=True)
class Foreman:
    """A listed foreman may book work by telephone."""

    name: str
    position: str
    phone: str
