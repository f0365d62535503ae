"""Tell the sockets that a journal has changed. A push carries no content, only a `Head`."""

import asyncio
import hashlib
import logging
from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import Any, Self

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest

from journal.models import Journal

LOGOUTS = "logouts"
_SENDER_WAITS_S = 0.1
_GIVEN_UP_AFTER_S = 2

log = logging.getLogger(__name__)

_pending_pushes: set[asyncio.Task[None]] = set()


@dataclass(frozen=True)
class Head:
    """A head says how far a journal has got, and what its clock reads."""

    journal: int
    number: int
    hash: str
    turn: int
    clock_offset_s: float
    reading_s: float
    """This is a simulated clock's time as a Unix timestamp. It is 0 for a real journal."""

    @classmethod
    def of(cls, journal: Journal) -> Self:
        offset = journal.clock_offset / timedelta(seconds=1)
        reading = journal.now().timestamp() if journal.simulated else 0
        last = (journal.last_number, journal.last_hash)
        return cls(journal.pk, *last, journal.turn, offset, reading)


def line_group(address: str) -> str:
    return f"line.{address}"


def session_mark(session_key: str) -> str:
    return hashlib.sha256(session_key.encode()).hexdigest()


def announce(journal: Journal) -> None:
    """Push after the commit. If that fails, the next heartbeat shows the entry instead."""
    if settings.DRILL:
        return
    group, message = line_group(journal.address), {"type": "changed", **asdict(Head.of(journal))}
    transaction.on_commit(lambda: _send(group, message), robust=True)


def close_sockets(request: HttpRequest, **kwargs: Any) -> None:
    if key := request.session.session_key:
        message = {"type": "logged.out", "session": session_mark(key)}
        transaction.on_commit(lambda: _send(LOGOUTS, message), robust=True)


def _send(group: str, message: dict[str, Any]) -> None:
    async_to_sync(_start_push)(group, message)


async def _start_push(group: str, message: dict[str, Any]) -> None:
    """Start the push and wait for it only briefly, so that a hanging Redis delays no command."""
    push = asyncio.create_task(_push(group, message))
    _pending_pushes.add(push)
    push.add_done_callback(_pending_pushes.discard)
    await asyncio.wait([push], timeout=_SENDER_WAITS_S)


async def _push(group: str, message: dict[str, Any]) -> None:
    try:
        if layer := get_channel_layer():
            async with asyncio.timeout(_GIVEN_UP_AFTER_S):
                await layer.group_send(group, message)
    except Exception as error:
        log.warning("no push to %s: %r", group, error)
