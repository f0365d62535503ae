"""The entries that a day's graph is read from, each at the time when it really happened."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import accumulate

from interlocking.events import EntryCorrected, Event, ReportRetracted
from interlocking.memo import memoize
from interlocking.state import State
from journal import chain, codec
from journal.books.reading import having
from journal.models import Journal


@dataclass(frozen=True, slots=True)
class Happening:
    at: datetime
    events: tuple[Event, ...]
    corrected: bool
    retracted: bool = False
    """It is a report that was taken back, so the train was not where it says."""


@dataclass(frozen=True)
class Record:
    before: State
    """What already stood, such as a possession of several days."""
    happenings: list[Happening]


def record_around(journal: Journal, day: date) -> Record:
    """The day's pages and those either side. A correction's time replaces its entry's."""
    first, last = day - timedelta(days=1), day + timedelta(days=1)
    written = journal.entries.filter(number__lte=journal.last_number)
    pages = written.filter(day__range=(first, last))
    striking = list(pages.filter(corrects__isnull=False))
    corrections = [x for _, x in having(striking, EntryCorrected)]
    retracted = {x.entry for _, x in having(striking, ReportRetracted)}
    struck = {correction.entry for correction in corrections}
    times = {correction.entry: correction.time for correction in corrections if correction.time}
    columns = ("number", "happened_at", "written_at", "stored_payload")
    rows = list(pages.exclude(outcome="refused").values_list(*columns))
    moments = _in_order([(at, written_at) for _, at, written_at, _ in rows])
    happenings = [
        Happening(times.get(number, at), _events(payload), number in struck, number in retracted)
        for (number, _, _, payload), at in zip(rows, moments, strict=True)
    ]
    beyond = journal.entries.filter(day__gt=last).order_by("day", "number")[:1]
    numbers = [*(number for number, *_ in rows), *beyond.values_list("number", flat=True)]
    opening = min(numbers, default=None)
    if opening is None or opening > journal.last_number:
        return Record(journal.state, happenings)
    entry_hash = written.values_list("hash", flat=True).get(number=opening)
    return Record(_state_before(journal, opening, entry_hash), happenings)


def _in_order(stamps: list[tuple[datetime, datetime]]) -> list[datetime]:
    """When each happened, given that and when it was written.

    Nothing happened after a later entry was written. Where a clock that was set back says
    otherwise, its newer reading counts, so no path runs backwards or through another.
    """
    ceilings = list(accumulate((written_at for _, written_at in reversed(stamps)), min))
    return [
        min(at, ceiling) if ceiling < written_at else at
        for (at, written_at), ceiling in zip(stamps, reversed(ceilings), strict=True)
    ]


@memoize(8192)
def _events(stored_payload: str) -> tuple[Event, ...]:
    """A live graph reads its three pages again after every entry."""
    return codec.events_in(stored_payload)


@memoize(32)
def _state_before(journal: Journal, number: int, entry_hash: str) -> State:
    return chain.state_after(journal, number - 1)
