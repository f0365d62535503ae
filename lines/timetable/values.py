"""A timetable as plain values, between a file and the database."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

from django.utils.translation import gettext as _

from lines.timetable.days import Calendar, Period

DAY = 24 * 60
MOST_PROBLEMS = 500

Progress = Callable[[float], None]
"""Is told what part of the file has been read, from 0 to 1."""


class UnreadableError(ValueError):
    """A file or a cell cannot be read. The message is for the user."""


@dataclass(frozen=True)
class Visit:
    """Times are minutes from the start of the operating day."""

    place: str
    arrival: int | None
    departure: int | None
    track: str = ""
    where: str = field(default="", compare=False)
    """The row that it came from."""
    enters_before: tuple[str, ...] | None = None
    """The trains that it crosses here, entering first. None leaves that to the times."""

    @property
    def times(self) -> list[int]:
        return [time for time in (self.arrival, self.departure) if time is not None]


@dataclass(frozen=True)
class Schedule:
    """A train number with its days and times."""

    number: str
    calendar: Calendar
    visits: tuple[Visit, ...]

    @property
    def where(self) -> str:
        return self.visits[0].where

    @property
    def start(self) -> int:
        return self.visits[0].times[0]

    @property
    def states_crossings(self) -> bool:
        return self.visits[0].enters_before is not None


@dataclass(frozen=True)
class Problem:
    where: str
    cause: str

    def __str__(self) -> str:
        return f"{self.where}: {self.cause}" if self.where else self.cause


@dataclass(frozen=True)
class Meeting:
    """A booked crossing, by the indexes of its schedules."""

    place: str
    first: int
    second: int


@dataclass(frozen=True)
class Trip:
    """A train of a GTFS feed, which the user may give a number."""

    id: str
    number: str
    """The feed's own, if it has one."""
    calendar: Calendar
    visits: tuple[Visit, ...]


@dataclass
class Reading:
    """What a file says. A problem stops its import; a flag or a note does not."""

    schedules: list[Schedule] = field(default_factory=list)
    meetings: list[Meeting] = field(default_factory=list)
    trips: list[Trip] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    flags: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    asked_period: Period = field(default_factory=Period)

    @property
    def period(self) -> Period:
        """As the user asked, or else from the first train's first day to the last one's last."""
        own = reduce(or_, (schedule.calendar.period for schedule in self.schedules))
        return Period(self.asked_period.first or own.first, self.asked_period.last or own.last)

    def refuse(self, where: str, cause: object) -> None:
        if len(self.problems) >= MOST_PROBLEMS:
            raise UnreadableError(
                _("Reading stopped after {count} problems.").format(count=MOST_PROBLEMS)
            )
        self.problems.append(Problem(where, str(cause)))


def clock(minutes: int | None, *, wrap: bool = True) -> str:
    """`00:03` after midnight, or `24:03` without `wrap`."""
    if minutes is None:
        return ""
    hours, minutes = divmod(minutes % DAY if wrap else minutes, 60)
    return f"{hours:02}:{minutes:02}"


def journey(visits: tuple[Visit, ...]) -> str:
    """`Vác 06:38 – Diósjenő 07:25`"""
    first, last = visits[0], visits[-1]
    return f"{first.place} {clock(first.times[-1])} – {last.place} {clock(last.times[0])}"
