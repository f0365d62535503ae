"""Line 75's traffic, recorded from the simulated crews, and repeated to make a history."""

import re
import secrets
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from operator import attrgetter
from pathlib import Path

from django.db import connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import DateField

from dispatch.training.crews import work_until
from interlocking.events import evolve
from interlocking.memo import memoize
from interlocking.state import State
from interlocking.times import RAILWAY_TIME
from journal import chain, codec
from journal.models import Entry, Journal
from lines import shipped
from lines.layouts import layout_of
from lines.models import Line
from lines.storing import store
from lines.timetable import store as timetables
from lines.timetable.reader import read_timetable

START = datetime(2024, 12, 17, 2, tzinfo=RAILWAY_TIME)
"""A Tuesday. It and the Wednesday are worked; today, the Thursday, has the same timetable."""
TODAY = START.date() + timedelta(days=2)
TIMETABLE = shipped.DATA / "75.csv"

_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_COLUMNS = [field for field in Entry._meta.concrete_fields if not field.primary_key]
_VALUES = attrgetter(*(field.attname for field in _COLUMNS))
_DATED = [(n, field) for n, field in enumerate(_COLUMNS) if isinstance(field, DateField)]
_INSERT = "INSERT INTO {} ({}) VALUES ({})".format(
    Entry._meta.db_table,
    ", ".join(f'"{field.column}"' for field in _COLUMNS),
    ", ".join(["%s"] * len(_COLUMNS)),
)


@dataclass(frozen=True)
class Day:
    """A day's entries, and the state that they began from."""

    date: date
    before: State
    entries: list[Entry]

    @cached_property
    def states(self) -> list[State]:
        states = [self.before]
        for entry in self.entries:
            states.append(evolve(states[-1], entry.events))
        return states[1:]

    def entries_on(self, day: date) -> Iterator[Entry]:
        by = day - self.date
        for entry in self.entries:
            moved = Entry(None, *_VALUES(entry))
            moved.day, moved.stored_payload = entry.day + by, _moved(entry.stored_payload, by)
            moved.happened_at, moved.written_at = entry.happened_at + by, entry.written_at + by
            yield moved

    def state_on(self, day: date, index: int) -> State:
        return codec.load_state(_moved(codec.dump_state(self.states[index]), day - self.date))


@dataclass(frozen=True)
class Recording:
    timetable: Path
    first: Day
    second: Day
    every_other: Day
    """The second again, from the state that the second left: it leaves that same state."""

    def script(self, done: int) -> list[tuple[datetime, dict[str, object]]]:
        """Today's commands after so many entries, each with its time."""
        entries = list(self.every_other.entries_on(TODAY))[done:]
        given = (entry for entry in entries if entry.kind != "keep_time")
        return [(entry.written_at, dict(entry.payload.command)) for entry in given]


def new_journal(timetable: Path) -> Journal:
    """Of a new copy of line 75."""
    code, file, line = f"bench-{secrets.token_hex(4)}", shipped.file("75"), Line(in_service=True)
    store(line, replace(file, layout=replace(file.layout, code=code)))
    timetables.store(line, read_timetable(timetable, layout_of(line)), name=timetable.name)
    return line.journals.create()


@transaction.atomic
def record(timetable: Path) -> Recording:
    journal, days = new_journal(timetable), []
    for start in (START, START + timedelta(days=1)):
        work_until(journal, start, start + timedelta(days=1))
        entries = journal.entries.filter(number__gt=journal.last_number)
        days.append(Day(start.date(), journal.state, list(entries)))
        journal = chain.numbered(journal.pk)
    today = Day(TODAY, journal.state, list(days[1].entries_on(TODAY)))
    return Recording(timetable, *days, today)


@transaction.atomic
def fill(journal: Journal, recording: Recording, days: int, done: int) -> None:
    """Store so many whole days, and `done` entries of today, as a chain that `verify` accepts."""
    number, previous, since, database = 0, journal.last_hash, None, connections["default"]
    for count in range(days + 1):
        day = (recording.first, recording.second, recording.every_other)[min(count, 2)]
        on, rows = TODAY - timedelta(days=days - count), []
        since = since or day.state_on(on, 0).timetable_from

        def state(index: int, day: Day = day, on: date = on, since: datetime = since) -> str:
            return codec.dump_state(replace(day.state_on(on, index), timetable_from=since))

        for index, entry in enumerate(list(day.entries_on(on))[: done if on == TODAY else None]):
            entry.journal_id, entry.number = journal.pk, (number := number + 1)
            entry.hash = previous = entry.hash_after(previous)
            rows.append(_row(entry, database))
            if number % chain.SNAPSHOT_EVERY == 0:
                journal.snapshots.create(number=number, stored_state=state(index))
        with database.cursor() as cursor:
            cursor.executemany(_INSERT, rows)
    journal.last_number, journal.last_hash, journal.stored_state = number, previous, state(index)
    journal.save()


def _row(entry: Entry, database: BaseDatabaseWrapper) -> list[object]:
    row = list(_VALUES(entry))
    for index, field in _DATED:
        row[index] = field.get_db_prep_value(row[index], database, prepared=True)
    return row


def _moved(text: str, by: timedelta) -> str:
    return _DATE.sub(lambda found: _later(found[0], by), text)


@memoize(128)
def _later(day: str, by: timedelta) -> str:
    return str(date.fromisoformat(day) + by)
