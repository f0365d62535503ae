"""Read the entries for a day's graph, each with the time at which it really happened."""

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
    """This report was taken back, so the train was not where it says."""


@dataclass(frozen=True)
class Record:
    before: State
    """This is the state before the first entry, which may hold a possession of several days."""
    happenings: list[Happening]


def record_around(journal: Journal, day: date) -> Record:
    """Read a day's pages and those on either side. A correction's time replaces its entry's."""
    first, last = day - timedelta(days=1), day + timedelta(days=1)
    written = journal.entries.filter(number__lte=journal.last_number)
    pages = written.filter(day__range=(first, last))
    striking = list(pages.filter(corrects__isnull=False))
    corrections = [x for _, x in having(striking, EntryCorrected)]
    retracted = {x.entry for _, x in having(striking, ReportRetracted)}
    struck = {correction.entry for correction in corrections}
    times = {correction.entry: correction.time for correction in corrections if correction.time}
    columns = pages.values_list("number", "happened_at", "written_at", "stored_payload", named=True)
    rows = list(columns.exclude(outcome="refused"))
    moments = _in_order([(row.happened_at, row.written_at) for row in rows])
    happenings = []
    for row, at in zip(rows, moments, strict=True):
        at, events = times.get(row.number, at), _events(row.stored_payload)
        happenings.append(Happening(at, events, row.number in struck, row.number in retracted))
    beyond = journal.entries.filter(day__gt=last).order_by("day", "number")[:1]
    numbers = [*(row.number for row in rows), *beyond.values_list("number", flat=True)]
    opening = min(numbers, default=None)
    if opening is None or opening > journal.last_number:
        return Record(journal.state, happenings)
    entry_hash = written.values_list("hash", flat=True).get(number=opening)
    return Record(_state_before(journal, opening, entry_hash), happenings)


def _in_order(stamps: list[tuple[datetime, datetime]]) -> list[datetime]:
    """Return when each entry happened, given pairs of its `happened_at` and `written_at`.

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
    """Cache the decoded events, since a live graph reads three pages again after every entry."""
    return codec.events_in(stored_payload)


@memoize(32)
def _state_before(journal: Journal, number: int, entry_hash: str) -> State:
    return chain.state_after(journal, number - 1)
