"""The tail lists the latest entries, each with links to correct it or take it back."""

from datetime import datetime
from typing import NamedTuple

from dispatch.core import privacy
from dispatch.core.access import Viewer
from dispatch.desk.links import dialog_url
from dispatch.desk.undoing import retracting
from interlocking import commands as c
from interlocking.layout import Layout
from interlocking.times import clock_text
from interlocking.verdict import step
from journal.models import Journal

_LENGTH = 12


class Written(NamedTuple):
    number: int
    corrects: int | None
    happened_at: datetime
    kind: str
    outcome: str
    train: str
    text: str
    person: str
    desk: str


class Line(NamedTuple):
    time: str
    outcome: str
    text: str
    person: str
    desk: str
    struck: bool
    correct_url: str
    retract_url: str
    is_newest: bool
    """This is true of the last entry that a person, and not the clock, has written."""


def latest(journal: Journal, *, with_phones: bool) -> list[Written]:
    """Return the latest entries, newest first."""
    last = journal.last_number
    entries = journal.entries.filter(number__range=(last - _LENGTH + 1, last))
    rows = list(map(Written._make, entries.order_by("-number").values_list(*Written._fields)))
    if with_phones:
        return rows
    some = any(row.kind == "check_in" for row in rows)
    numbers = privacy.given_in(entries.filter(kind="check_in") if some else ())
    return [row._replace(text=privacy.hidden(row.text, numbers)) for row in rows]


def lines(layout: Layout, viewer: Viewer, rows: list[Written]) -> list[Line]:
    """Add the links. A dispatcher may correct any entry, and a signaller only their desk's."""
    desk = layout.desk(viewer.desk)
    struck = {row.corrects for row in rows}
    retracted = {row.corrects for row in rows if row.kind == "retract_report"}
    newest = next((row for row in rows if row.person), None)
    shown = []
    for row in rows:
        command = c.BY_NAME.get(row.kind)
        may = viewer.works and command and (desk.dispatcher or row.desk == desk.name)
        stands = row.outcome != "refused" and row.number not in retracted
        retractable = may and command and command.can_be_retracted and stands
        correct = dialog_url(viewer, step(c.CorrectEntry, entry=row.number)) if may else ""
        retract = dialog_url(viewer, retracting(row.train, row.number)) if retractable else ""
        text = (clock_text(row.happened_at), row.outcome, row.text, row.person, row.desk)
        shown.append(Line(*text, row.number in struck, correct, retract, is_newest=row is newest))
    return shown
