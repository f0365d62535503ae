"""One day's page of a desk's Fejrovatos előjegyzési napló, read from the entries' marks."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from interlocking.layout import Layout
from journal.clock import clock_text
from journal.codec import Mark
from journal.marks import STRIKE
from journal.models import Entry, Journal

NUMBERED = {"permission": 4, "admission": 10, "unstaffed_authority": 11, "line_clear": 21}
"""The only columns whose numbers the instruction gives."""

_DISPATCHERS_COLUMNS = (
    *("way", "request", "permission", "authority", "departure", "signal_stop", "admission"),
    *("unstaffed_authority", "unstaffed_departure", "arrival", "track", "line_clear"),
    *("crossing", "remark"),
)
_NEIGHBOURS_COLUMNS = (
    *("way", "request", "permission", "authority", "departure", "arrival", "line_clear"),
    *("crossing", "remark"),
)
_LEAVE = ("request", "permission", "authority", "unstaffed_authority", "admission")
_SAID_ONCE = ("way", "crossing", "remark")


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    number: int | None


@dataclass
class Value:
    text: str
    leg: str = ""
    struck: bool = False


@dataclass
class Cell:
    column: Column
    values: list[Value]
    lower: list[Value] | None = None
    """Set where the cell is split (8.3): `values` are then its upper half."""


@dataclass
class TrainRow:
    train: str
    side: str
    values: dict[str, list[Value]] = field(default_factory=lambda: defaultdict(list))
    cells: list[Cell] = field(default_factory=list)

    def write(self, mark: Mark) -> None:
        if mark.column == STRIKE:
            for value in (value for key in _LEAVE for value in self.values[key]):
                value.struck = value.struck or value.leg == mark.leg
            return
        cell = self.values[mark.column]
        if mark.column not in _SAID_ONCE or all(value.text != mark.text for value in cell):
            cell.append(Value(mark.text, mark.leg))

    def cell(self, column: Column, split: bool) -> Cell:
        if split and column.key == "line_clear" and self.side == "departing":
            return Cell(column, self.values["line_clear_upper"], self.values["line_clear_lower"])
        return Cell(column, self.values[column.key])


@dataclass(frozen=True)
class FreeRow:
    time: str
    text: str
    person: str
    irregular: bool


@dataclass(frozen=True)
class Page:
    train_heading: str
    columns: list[Column]
    rows: list[TrainRow | FreeRow]


def page(journal: Journal, layout: Layout, desk: str, day: date) -> Page:
    dispatches = layout.desk(desk).dispatcher
    columns = [
        Column(key, layout.wording[f"column.{key}"], NUMBERED.get(key))
        for key in (_DISPATCHERS_COLUMNS if dispatches else _NEIGHBOURS_COLUMNS)
    ]
    rows = _rows(journal.entries.filter(day=day).exclude(outcome="refused"), desk)
    for row in rows:
        if isinstance(row, TrainRow):
            row.cells = [row.cell(column, split=dispatches) for column in columns]
    return Page(layout.wording["column.train"], columns, rows)


def _rows(entries: Iterable[Entry], desk: str) -> list[TrainRow | FreeRow]:
    rows: list[TrainRow | FreeRow] = []
    open_rows: dict[tuple[str, str], TrainRow] = {}
    for entry in entries:
        for mark in entry.payload.marks:
            if mark.desk != desk:
                continue
            if not mark.column:
                time = clock_text(entry.happened_at, entry.day)
                rows.append(FreeRow(time, mark.text, entry.person, entry.outcome == "irregular"))
                continue
            if (mark.train, mark.side) not in open_rows:
                row = open_rows[mark.train, mark.side] = TrainRow(mark.train, mark.side)
                rows.append(row)
            open_rows[mark.train, mark.side].write(mark)
        if entry.kind == "open_train":
            # A number that runs a second time on one day starts new rows.
            open_rows = {key: row for key, row in open_rows.items() if key[0] != entry.train}
    return rows
