"""Find the entries that happened on one day but stand on another day's page.

A train that runs over midnight stays on its operating day's page, a correction stands with the
entry that it corrects, and a sign-off stands on the day that it signs.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from interlocking import events as e
from interlocking.times import RAILWAY_TIME
from journal.books.orders import order_steps
from journal.books.reading import Reading
from journal.models import Entry

_DAY = timedelta(days=1)
_OLDEST_SIGN_OFF = timedelta(days=366)


@dataclass(frozen=True)
class OtherPage:
    """This names another day's page, with the times of the first and last entry found there."""

    day: date
    first: datetime
    last: datetime


_Predicate = Callable[[Reading, Entry], bool]


def _has_event(*kinds: type[e.Event]) -> _Predicate:
    return lambda _, entry: any(isinstance(event, kinds) for event in entry.events)


def _names_the_train(reading: Reading, entry: Entry) -> bool:
    return reading.item in entry.trains.split()


_IS_IN_BOOK: Mapping[str, _Predicate] = {
    "journal": lambda reading, entry: any(x.desk == reading.desk for x in entry.payload.marks),
    "entries": lambda _, entry: True,
    "story": _names_the_train,
    "train_sheet": _names_the_train,
    "train_sheets": _has_event(e.LegEvent),
    "keys": _has_event(e.KeyLent, e.KeyPassed, e.KeyReturned),
    "check_ins": _has_event(e.CheckedIn),
    # An alarm is listed on every day until it ends.
    "alarms": _has_event(e.AlarmEnded),
}


def other_pages(reading: Reading, book: str) -> list[OtherPage]:
    """Return the book's other pages that hold entries of the reading's day, earliest first."""
    start = datetime.combine(reading.day, time(), RAILWAY_TIME)
    end = datetime.combine(reading.day + _DAY, time(), RAILWAY_TIME)
    steps: Iterable[tuple[date, Entry]] = ()
    if book == "orders":
        steps = order_steps(reading)
    elif is_in_book := _IS_IN_BOOK.get(book):
        steps = ((x.day, x) for x in _candidates(reading, start, end) if is_in_book(reading, x))
    times = defaultdict(list)
    for day, entry in steps:
        if day != reading.day and start <= entry.happened_at < end:
            times[day].append(entry.happened_at)
    return [OtherPage(day, min(times[day]), max(times[day])) for day in sorted(times)]


def _candidates(reading: Reading, start: datetime, end: datetime) -> Iterator[Entry]:
    """Yield the entries of other pages that may have happened on this day, using indexes."""
    that_day = reading.journal.entries.filter(happened_at__gte=start, happened_at__lt=end)
    for day in (reading.day - _DAY, reading.day + _DAY):
        yield from that_day.filter(day__range=(day, day))
    earlier = (reading.day - _OLDEST_SIGN_OFF, reading.day - _DAY)
    yield from that_day.filter(kind="sign_off_day", day__range=earlier).order_by()
    yield from (entry for entries in reading.corrections.values() for entry in entries)
