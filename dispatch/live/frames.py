"""What a socket sends. The work is shared: fifty screens at one post cost one rendering."""

import json
import time
from functools import lru_cache

from django.utils import translation

from dispatch.access import Post
from dispatch.desk.board import Board
from dispatch.live.push import Head
from dispatch.reuse import Latest
from dispatch.training import running
from journal import chain

_boards = Latest[Board](most_keys=256)


def newest(line: str) -> Head:
    """Asks the database at most once a second, and so also hears what other processes wrote."""
    return _newest(line, int(time.monotonic()))


def still_there(post: Post) -> None:
    running.sit(chain.at(post.line), post)


def line_time(head: Head) -> float:
    return head.reading_s or time.time() + head.clock_offset_s


def heartbeat(head: Head) -> str:
    return json.dumps({"now": round(line_time(head) * 1000)})


@lru_cache(maxsize=64)
def board(head: Head, minute: int, post: Post, language: str) -> str:
    """The whole board, so a missed push needs no repair. `minute` ages the lateness figures."""
    shared = _boards.get(head.journal, (head, minute), lambda: Board(chain.numbered(head.journal)))
    with translation.override(language):
        regions = shared.regions(post)
    journal = shared.journal
    return json.dumps({"journal": journal.pk, "number": journal.last_number, "regions": regions})


@lru_cache(maxsize=512)
def _newest(line: str, second: int) -> Head:
    return Head.of(running.up_to_date(chain.at(line)))
