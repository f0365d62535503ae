"""Build the messages that a socket sends. All screens with the same view share one rendering."""

import json
import logging
import time
from collections.abc import Collection
from typing import NamedTuple

from django.utils import translation

from dispatch.core.access import Viewer
from dispatch.core.cache import Latest
from dispatch.core.push import Head
from dispatch.desk.board.regions import Board
from dispatch.desk.extension import extension
from journal import chain

log = logging.getLogger(__name__)

_boards = Latest[Board](most_keys=256)


class View(NamedTuple):
    """Screens with the same view are sent the same text."""

    viewer: Viewer
    language: str


def newest(lines: Collection[str]) -> dict[str, Head]:
    """Return each line's head from the database, and leave out a line that cannot be read."""
    heads = {}
    for journal in chain.all_at(lines):
        try:
            heads[journal.address] = Head.of(extension().up_to_date(journal))
        except Exception:
            log.exception("no heartbeat for line %s", journal.address)
    return heads


def note_presence(viewer: Viewer) -> None:
    extension().note_presence(chain.at(viewer.line), viewer)


def line_time(head: Head) -> float:
    return head.reading_s or time.time() + head.clock_offset_s


def heartbeat(head: Head) -> str:
    return json.dumps({"now": round(line_time(head) * 1000)})


def reached(head: Head) -> tuple[int, ...]:
    """Return a version that changes whenever a new board is due, and at least once a minute."""
    return head.journal, head.number, head.turn, int(line_time(head) // 60)


def is_behind(shown: tuple[int, ...], due: tuple[int, ...]) -> bool:
    """Return whether a screen needs a new board. A clock that was set back also counts."""
    return shown != due and shown[:-1] <= due[:-1]


def boards(head: Head, views: Collection[View]) -> dict[View, str]:
    """Render a whole board for each view, so that a missed push needs no repair."""
    version = (head.hash, *reached(head))
    board = _boards.get(head.journal, version, lambda: Board(chain.numbered(head.journal)))
    return {view: _frame(board, view) for view in views}


def _frame(board: Board, view: View) -> str:
    with translation.override(view.language):
        regions = board.regions(view.viewer)
    journal = board.journal
    return json.dumps({"journal": journal.pk, "number": journal.last_number, "regions": regions})
