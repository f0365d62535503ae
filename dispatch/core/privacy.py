"""Hide drivers' telephone numbers from viewers who do not need them.

The journal keeps each sentence as it was written, so a number can be hidden only on the way out.
"""

import re
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from typing import Any

from dispatch.core.access import Viewer
from interlocking.state import State
from journal.books.document import Document
from journal.models import Entry, Journal

HIDDEN = "•••"

_FEWEST_DIGITS = 7
"""A number with fewer digits is not a mobile's, and hiding it could hide a train's number."""
_ANY_MOBILE = re.compile(
    r"(?<![\w+])\(?(?:\+36|0036|06)[ ()/-]{0,2}(?:20|30|31|50|70)(?:[ ()/-]{0,2}[0-9]){7}(?![0-9])"
)
_ON_THE_BOARD = timedelta(days=2)


def hidden(text: str, numbers: Collection[str] = ()) -> str:
    """Mask the given numbers in a text, and anything else that looks like a Hungarian mobile's."""
    for number in sorted((x for x in numbers if x in text), key=len, reverse=True):
        if sum(map(str.isdigit, number)) >= _FEWEST_DIGITS:
            text = text.replace(number, HIDDEN)
    return _ANY_MOBILE.sub(HIDDEN, text)


def given_in(entries: Iterable[Entry]) -> set[str]:
    return {entry.payload.command["phone"] for entry in entries if entry.kind == "check_in"}


def on_board(state: State) -> set[str]:
    return {train.phone for train in state.trains if train.phone}


def lines_for(viewer: Viewer, lines: Iterable[str], state: State) -> tuple[str, ...]:
    """Return sentences about the state, with the numbers masked that the viewer may not see."""
    numbers = on_board(state)
    return tuple(line if viewer.sees_phones else hidden(line, numbers) for line in lines)


def words_for(viewer: Viewer, entry: Entry) -> tuple[str, str]:
    """Return the entry's text and spoken words, masked for the viewer."""
    if viewer.sees_phones:
        return entry.text, entry.words
    numbers = given_in([entry])
    return hidden(entry.text, numbers), hidden(entry.words, numbers)


def command_for(viewer: Viewer, entry: Entry) -> dict[str, Any]:
    command = dict(entry.payload.command)
    if viewer.sees_phones:
        return command
    if entry.kind == "check_in":
        command["phone"] = HIDDEN
    return {name: hidden(x) if isinstance(x, str) else x for name, x in command.items()}


def prepare_for(
    viewer: Viewer, document: Document, journal: Journal, first: date, last: date
) -> None:
    """Mask a book of those days in place, so that its page and its files show the same."""
    if viewer.sees_phones:
        return
    days = (max(first, date.min + _ON_THE_BOARD) - _ON_THE_BOARD, last)
    check_ins = journal.entries.filter(kind="check_in", day__range=days)
    numbers = given_in(check_ins.iterator()) | on_board(journal.state)
    for cell in (cell for table in document.tables for row in table.rows for cell in row.cells):
        for text in (*cell.texts, *(cell.lower or ())):
            text.text = hidden(text.text, numbers)
