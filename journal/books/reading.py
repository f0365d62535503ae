"""A `Reading` says for which journal, desk and day a book is opened, and fetches its entries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import TypeVar

from interlocking.events import Event, ReportRetracted
from interlocking.layout import Layout
from interlocking.times import clock_text
from interlocking.verdict import Scene
from interlocking.wording import phrase
from journal.books.document import Column, Document, Row, Table, cell, strike
from journal.models import Entry, Journal

_EventT = TypeVar("_EventT", bound=Event)


class NoSuchPageError(LookupError):
    pass


@dataclass(frozen=True)
class Reading:
    journal: Journal
    scene: Scene
    desk: str
    day: date
    item: str = ""
    """This names the train, order or alarm, in a book that shows only one."""

    @property
    def layout(self) -> Layout:
        return self.scene.layout

    def entries(self, before: int = 0, after: int = 0, **where: object) -> list[Entry]:
        """Return the day's entries, with those of `before` earlier and `after` later days."""
        days = (self.day - timedelta(days=before), self.day + timedelta(days=after))
        written = self.journal.entries.filter(number__lte=self.journal.last_number)
        return list(written.filter(day__range=days, **where))

    @cached_property
    def corrections(self) -> dict[int, list[Entry]]:
        """Return the correcting entries, by the number of the entry that each corrects."""
        found = defaultdict(list)
        for entry in self.journal.entries.filter(corrects__isnull=False):
            found[entry.corrects or 0].append(entry)
        return dict(found)

    @cached_property
    def retracted(self) -> frozenset[int]:
        """Return the numbers of the reports that were retracted, not merely corrected."""
        striking = (entry for entries in self.corrections.values() for entry in entries)
        return frozenset(event.entry for _, event in having(striking, ReportRetracted))

    def time(self, moment: datetime | None) -> str:
        return clock_text(moment, self.day) if moment else ""

    def say(self, key: str, /, **facts: object) -> str:
        return phrase(self.layout, f"book.{key}", **facts)

    def table(self, name: str, widths: Iterable[float], rows: Iterable[Row], **more: str) -> Table:
        headings = self.layout.wording[f"headings.{name}"].split("|")
        columns = [Column(*pair) for pair in zip(headings, widths, strict=False)]
        return Table(columns, list(self._with_corrections(rows, len(columns))), **more)  # type: ignore[arg-type]

    def document(
        self, name: str, *tables: Table, of: str = "", landscape: bool = False
    ) -> Document:
        subtitle = f"{of or f'{self.layout.code} {self.layout.name}'} · {self.day:%Y. %m. %d.}"
        return Document(self.say(name), subtitle, list(tables), landscape=landscape)

    def _with_corrections(self, rows: Iterable[Row], width: int) -> Iterator[Row]:
        """A corrected row is struck through and stays legible, with its correction under it."""
        for row in rows:
            yield row
            for correction in self.corrections.get(row.entry or 0, ()):
                strike(text for each in row.cells for text in each.texts)
                signed = f"{correction.person}, {self.time(correction.written_at)}"
                yield Row([cell(correction.text, signed, span=width, style="wide")], "correction")


def having(entries: Iterable[Entry], kind: type[_EventT]) -> Iterator[tuple[Entry, _EventT]]:
    """Yield each event of the given kind, together with its entry."""
    return (
        (entry, event) for entry in entries for event in entry.events if isinstance(event, kind)
    )
