from dataclasses import dataclass
from datetime import datetime
from typing import Literal

DutyKind = Literal[
    "tell_halt",
    "line_clear",
    "tell_desk",
    "report_fault",
    "report_seal",
    "ask_securing",
    "incident",
    "tell_worker",
    "ask_arrival",
    "count_back",
    "warn_crew",
]


@dataclass(frozen=True, slots=True)
class Duty:
    """A duty is something that a desk must do because of an event."""

    number: int
    kind: DutyKind
    desk: str
    place: str
    words: str
    since: datetime
    train: str | None = None
    origin: str | None = None
    """The leg that the duty concerns began at this station."""
    fault: int | None = None


@dataclass(frozen=True, slots=True)
class KeyAway:
    """This records a key that is in someone's hands, or lies at a station other than its own."""

    key: str
    place: str
    """The key was lent at this station, or lies there if it has no holder."""
    since: datetime
    holder: str | None = None
    train: str | None = None
    until: datetime | None = None
    overdue: bool = False
    implied: bool = False
    """The loan was inferred from another command, and was not entered by itself."""


@dataclass(frozen=True, slots=True)
class Shift:
    desk: str
    person: str
    username: str
    since: datetime
    offered: bool = False
    """The holder has offered the desk, and waits for a relief to accept it."""


@dataclass(frozen=True, slots=True)
class ShiftNote:
    """A shift note is left for the next person who takes a desk."""

    desk: str
    text: str
    at: datetime
    handed_over: bool = False
    """The note's reader now holds the desk. The note is dropped when they are relieved."""


@dataclass(frozen=True, slots=True)
class Restore:
    """The journal was put back from a backup, so it may lack what happened after that."""

    backup_at: datetime
    lost: tuple[str, ...] = ()
    """These sentences describe the trains and work of the replaced journal, if there was one."""
