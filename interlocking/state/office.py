"""What the office keeps track of: duties, keys and who holds each desk."""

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
    """Something that a desk must do because of an event."""

    number: int
    kind: DutyKind
    desk: str
    place: str
    words: str
    since: datetime
    train: str | None = None
    origin: str | None = None
    """Where the train's leg began."""
    fault: int | None = None


@dataclass(frozen=True, slots=True)
class KeyAway:
    """A key that is not in its place: in someone's hands, or lying at another station."""

    key: str
    place: str
    """Where it was lent, or where it lies."""
    since: datetime
    holder: str | None = None
    train: str | None = None
    until: datetime | None = None
    overdue: bool = False
    implied: bool = False
    """Taken to be out because of another command, and not entered singly."""


@dataclass(frozen=True, slots=True)
class Shift:
    desk: str
    person: str
    username: str
    since: datetime
    offered: bool = False
    """The holder has handed over, and waits for a relief to accept."""


@dataclass(frozen=True, slots=True)
class ShiftNote:
    """A note that the next person to take a desk is to read."""

    desk: str
    text: str
    at: datetime
    handed_over: bool = False
    """That person holds the desk now. The note goes when they are relieved in their turn."""


@dataclass(frozen=True, slots=True)
class Restore:
    """The journal was put back from a backup, so it may lack what happened after that."""

    backup_at: datetime
    lost: tuple[str, ...] = ()
    """Sentences on the trains and work of the journal that it replaced, if there was one."""
