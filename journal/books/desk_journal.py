"""Build a day's page of a desk's journal (Fejrovatos előjegyzési napló) from stored marks."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from interlocking.events import EntryCorrected
from journal.books.document import Cell, Column, Document, Row, Table, Text, cell, strike
from journal.books.reading import Reading, having
from journal.codec import Mark
from journal.marks import STRIKE, STRIKE_CROSSING
from journal.models import Entry
from journal.revisions import layout_on

NUMBERED = {"permission": 4, "admission": 10, "unstaffed_authority": 11, "line_clear": 21}
"""The rulebook gives a number to these columns only."""

_DISPATCHERS_COLUMNS = (
    *("way", "request", "permission", "authority", "departure", "signal_stop", "admission"),
    *("unstaffed_authority", "unstaffed_departure", "arrival", "track", "line_clear"),
    *("crossing", "remark"),
)
_NEIGHBOURS_COLUMNS = (
    *("way", "request", "permission", "authority", "departure", "arrival", "line_clear"),
    *("crossing", "remark"),
)
_WIDTHS = {"way": 2.6, "crossing": 2.2, "remark": 1.9, "track": 0.8}
_WIDE_HEADINGS = ("request", "authority", "unstaffed_authority", "line_clear")
_LEAVE = ("request", "permission", "authority", "unstaffed_authority", "admission")
_NOT_TIMES = ("way", "crossing", "remark", "track")


@dataclass
class _TrainRow:
    train: str
    side: str
    texts: dict[str, list[Text]] = field(default_factory=lambda: defaultdict(list))
    leave: dict[str, list[Text]] = field(default_factory=lambda: defaultdict(list))
    """This holds each leg's permissions and authorities, to strike out if they are withdrawn."""

    def write(self, mark: Mark, corrected: bool, new_time: str, retracted: bool) -> None:
        """Add a mark to the row. A retracted report strikes out its track, but no authority."""
        column = self.texts[mark.column]
        if mark.column == STRIKE:
            strike(() if retracted else self.leave[mark.leg])
        elif mark.column in _NOT_TIMES:
            if all(text.text != mark.text or text.struck for text in column):
                column.append(Text(mark.text, struck=retracted and mark.column == "track"))
        else:
            written = [Text(mark.text, struck=corrected)]
            if new_time:
                written.append(Text(new_time + _after_the_time(mark.text)))
            column += written
            if mark.column in _LEAVE:
                self.leave[mark.leg] += written

    def row(self, keys: tuple[str, ...], split: bool) -> Row:
        cells = [cell(self.train, style="train")]
        for key in keys:
            if split and key == "line_clear" and self.side == "departing":
                cells.append(
                    Cell(self.texts[f"{key}_upper"], self.texts[f"{key}_lower"], style=key)
                )
            else:
                cells.append(Cell(self.texts[key], style=key))
        return Row(cells, self.side, self.train)


def _after_the_time(text: str) -> str:
    """Return what follows the time in a mark's text, such as a signal's name."""
    _, space, rest = text.partition(":")[2].partition(" ")
    return space + rest


def desk_journal(reading: Reading) -> Document:
    then = layout_on(reading.journal, reading.day)
    if then and any(desk.code == reading.desk for desk in then.desks):
        reading = replace(reading, scene=replace(reading.scene, layout=then))
    desk = reading.layout.desk(reading.desk)
    numbered = reading.layout.switches.numbered_columns
    keys: tuple[str, ...] = _DISPATCHERS_COLUMNS if desk.dispatcher else _NEIGHBOURS_COLUMNS
    if not numbered:
        keys = tuple(key for key in keys if not key.startswith("unstaffed"))
    columns = [
        Column(
            reading.layout.wording[f"column.{key}"],
            _WIDTHS.get(key, 1.45 if key in _WIDE_HEADINGS else 1.05),
            NUMBERED.get(key) if numbered else None,
        )
        for key in ("train", *keys)
    ]
    rows = [
        row.row(keys, desk.dispatcher and numbered) if isinstance(row, _TrainRow) else row
        for row in _rows(reading, len(keys))
    ]
    document = reading.document(
        "journal", Table(columns, rows, style="journal"), of=desk.name, landscape=True
    )
    document.notes.append(reading.say("journal_note"))
    return document


def _rows(reading: Reading, width: int) -> list[_TrainRow | Row]:
    rows: list[_TrainRow | Row] = []
    open_rows: dict[tuple[str, str], _TrainRow] = {}
    written_here = set()
    for entry in reading.entries():
        marks = [mark for mark in entry.payload.marks if mark.desk == reading.desk]
        if not marks and entry.corrects in written_here:
            marks = [Mark(reading.desk, text=entry.text)]
        for mark in marks:
            if mark.column == STRIKE_CROSSING:
                own = (row for row in open_rows.values() if row.train == mark.train)
                strike(
                    t
                    for row in own
                    for t in row.texts["crossing"]
                    if t.text.startswith(f"{mark.text} ")
                )
                continue
            written_here.add(entry.number)
            if not mark.column:
                rows.append(_free_row(reading, entry, mark, width))
                continue
            if (mark.train, mark.side) not in open_rows:
                row = open_rows[mark.train, mark.side] = _TrainRow(mark.train, mark.side)
                rows.append(row)
            corrected = entry.number in reading.corrections
            retracted = entry.number in reading.retracted
            new_time = "" if retracted else corrected_time(reading, entry)
            open_rows[mark.train, mark.side].write(mark, corrected, new_time, retracted)
        if entry.kind == "open_train" and entry.outcome == "accepted":
            # A number that runs a second time on one day starts new rows.
            open_rows = {key: row for key, row in open_rows.items() if key[0] != entry.train}
    return rows


def corrected_time(reading: Reading, entry: Entry) -> str:
    corrections = having(reading.corrections.get(entry.number, ()), EntryCorrected)
    times = [correction.time for _, correction in corrections if correction.time]
    return reading.time(times[-1]) if times else ""


def _free_row(reading: Reading, entry: Entry, mark: Mark, width: int) -> Row:
    text = cell(mark.text, entry.person, span=width, style="wide")
    if entry.number in reading.corrections:
        strike(text.texts[:1])
    return Row([cell(reading.time(entry.happened_at)), text], f"free {entry.outcome}")
