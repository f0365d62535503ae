"""The entries that a day's graph is read from, each at the time when it really happened."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache

from django.db.models import Min

from interlocking.events import EntryCorrected, Event
from interlocking.state import State
from journal import chain, codec
from journal.books.reading import having
from journal.models import Journal


@dataclass(frozen=True, slots=True)
class Happening:
    at: datetime
    events: tuple[Event, ...]
    corrected: bool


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
    corrections = [x for _, x in having(pages.filter(corrects__isnull=False), EntryCorrected)]
    struck = {correction.entry for correction in corrections}
    times = {correction.entry: correction.time for correction in corrections if correction.time}
    rows = pages.exclude(outcome="refused").values_list("number", "happened_at", "stored_payload")
    happenings = [
        Happening(times.get(number, at), _events(payload), number in struck)
        for number, at, payload in rows
    ]
    opening = written.filter(day__gte=first).aggregate(first=Min("number"))["first"]
    if opening is None:
        return Record(journal.state, happenings)
    entry_hash = written.values_list("hash", flat=True).get(number=opening)
    return Record(_state_before(journal, opening, entry_hash), happenings)


@lru_cache(maxsize=8192)
def _events(stored_payload: str) -> tuple[Event, ...]:
    """A live graph reads its three pages again after every entry."""
    return codec.load_events(codec.load_payload(stored_payload).events)


@lru_cache(maxsize=32)
def _state_before(journal: Journal, number: int, entry_hash: str) -> State:
    return chain.state_after(journal, number - 1)
