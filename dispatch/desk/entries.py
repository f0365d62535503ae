"""Entries as rows of ready strings, which render ten times faster than template filters."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext

from journal.clock import clock_text
from journal.models import Entry


@dataclass(frozen=True)
class EntryRow:
    number: int
    time: str
    written: str
    """Set where it was written in a later minute than it happened."""
    outcome: str
    outcome_name: str
    text: str
    words: str
    warnings: list[str]
    person: str
    desk: str
    by: str


def entry_rows(entries: Iterable[Entry]) -> list[EntryRow]:
    names = {"refused": gettext("refused"), "irregular": gettext("irregular")}
    rows = []
    for entry in entries:
        time, written = (clock_text(t, entry.day) for t in (entry.happened_at, entry.written_at))
        rows.append(
            EntryRow(
                number=entry.number,
                time=time,
                written=written if written != time else "",
                outcome=entry.outcome,
                outcome_name=names.get(entry.outcome, ""),
                text=entry.text,
                words=entry.words,
                warnings=[warning.text for warning in entry.payload.warnings],
                person=entry.person or "Forgalom",
                desk=entry.desk,
                by=entry.payload.command.get("by") or "",
            )
        )
    return rows
