"""These plain values hold a timetable on its way between a file and the database."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

from django.utils.translation import gettext as _

from lines.timetable.days import Calendar, Period

DAY = 24 * 60
MOST_PROBLEMS = 500

Progress = Callable[[float], None]
"""This callback is told what part of the file has been read, from 0 to 1."""


class UnreadableError(ValueError):
    """A file or a cell cannot be read. The message is for the user."""


@dataclass(frozen=True)
class Visit:
    """A visit is a train's stop at a place. Times are minutes from the operating day's start."""

    place: str
    arrival: int | None
    departure: int | None
    track: str = ""
    where: str = field(default="", compare=False)
    """This names the row that the visit came from."""
    enters_before: tuple[str, ...] | None = None
    """The train crosses these trains here and enters first. None leaves that to the times."""

    @property
    def times(self) -> list[int]:
        return [time for time in (self.arrival, self.departure) if time is not None]


@dataclass(frozen=True)
class Schedule:
    """A schedule is a train number with its days and times."""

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
    """A meeting is a booked crossing. `first` and `second` are indexes into the schedules."""

    place: str
    first: int
    second: int


@dataclass(frozen=True)
class Trip:
    """A trip is a train of a GTFS feed, to which the user may give a number."""

    id: str
    number: str
    """This is the number in the feed, or is empty if the feed has none."""
    calendar: Calendar
    visits: tuple[Visit, ...]


@dataclass
class Reading:
    """A reading holds what a file says. A problem stops its import; a flag or a note does not."""

    schedules: list[Schedule] = field(default_factory=list)
    meetings: list[Meeting] = field(default_factory=list)
    trips: list[Trip] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    flags: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    asked_period: Period = field(default_factory=Period)

    @property
    def period(self) -> Period:
        """Return the period that the user asked for, taking any open end from the trains."""
        own = reduce(or_, (schedule.calendar.period for schedule in self.schedules))
        return Period(self.asked_period.first or own.first, self.asked_period.last or own.last)

    def refuse(self, where: str, cause: object) -> None:
        if len(self.problems) >= MOST_PROBLEMS:
            raise UnreadableError(
                _("Reading stopped after {count} problems.").format(count=MOST_PROBLEMS)
            )
        self.problems.append(Problem(where, str(cause)))


def clock(minutes: int | None, *, wrap: bool = True) -> str:
    """Format minutes as a time. After midnight it is `00:03`, or `24:03` without `wrap`."""
    if minutes is None:
        return ""
    hours, minutes = divmod(minutes % DAY if wrap else minutes, 60)
    return f"{hours:02}:{minutes:02}"


def journey(visits: tuple[Visit, ...]) -> str:
    """Describe a journey by its ends, as in `Vác 06:38 – Diósjenő 07:25`."""
    first, last = visits[0], visits[-1]
    return f"{first.place} {clock(first.times[-1])} – {last.place} {clock(last.times[0])}"
