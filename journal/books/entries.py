"""These books list entries as they were written: for a day, for a train or for a search."""

from collections.abc import Iterable

from interlocking.times import clock_text, local, month_and_time
from journal.books.document import Document, Ref, Row, Table, cell, row
from journal.books.reading import NoSuchPageError, Reading
from journal.books.runs import runs_of_the_day
from journal.models import Entry
from journal.queries import is_retractable


def all_entries(reading: Reading) -> Document:
    return reading.document("entries", entry_table(reading, reading.entries()), landscape=True)


def train_story(reading: Reading) -> Document:
    """List every entry about one train, even if the train was reported but never opened."""
    runs = runs_of_the_day(reading, reading.item or "-")
    same_day = reading.entries(trains__contains=f" {reading.item} ")
    own = [entry for entry in same_day if entry.kind != "keep_time"]
    entries = {x.number: x for x in (*(x for run in runs for x in run.entries), *own)}
    if not entries:
        raise NoSuchPageError
    table = entry_table(reading, (entries[number] for number in sorted(entries)))
    document = reading.document("entries", table, landscape=True)
    document.title = reading.say("story", train=reading.item)
    return document


def entry_table(reading: Reading, entries: Iterable[Entry], dated: bool = False) -> Table:
    rows = (_row(reading, entry, dated) for entry in entries)
    return reading.table("entries", (0.7, 1.2, 0.8, 7, 5, 2.6), rows, style="entries")


def _row(reading: Reading, entry: Entry, dated: bool) -> Row:
    page = local(entry.happened_at).date() if dated else reading.day
    time, written = (clock_text(t, page) for t in (entry.happened_at, entry.written_at))
    by = entry.payload.command.get("by")
    written_row = row(
        cell(entry.number, ref=Ref.to("replay", entry=entry.number)),
        cell(
            month_and_time(entry.happened_at) if dated else time,
            reading.say("written_at", time=written) if written != time else None,
        ),
        cell(entry.train, ref=Ref.to("story", day=entry.day, item=entry.train), style="train"),
        cell(entry.text, *(warning.text for warning in entry.payload.warnings)),
        f"„{entry.words}”" if entry.words else "",
        cell(entry.person or "Forgalom", entry.desk, by and reading.say("spoken_with", by=by)),
        style=entry.outcome,
        entry=entry.number,
    )
    if is_retractable(entry, reading.scene.now) and entry.number not in reading.retracted:
        written_row.report_of = entry.train
    return written_row
