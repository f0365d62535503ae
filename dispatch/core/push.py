"""Telling the sockets that something has changed. A push is only a numbered hint."""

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

_on_their_way: set[asyncio.Task[None]] = set()


@dataclass(frozen=True)
class Head:
    """How far a line's journal has got."""

    journal: int
    number: int
    hash: str
    turn: int
    clock_offset_s: float
    reading_s: float
    """Of a simulation's clock, which keeps no fixed distance from the real one. Otherwise 0."""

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
    """After the commit. If the push fails, the entry stands and the next heartbeat shows it."""
    if settings.DRILL:
        return
    group, message = line_group(journal.address), {"type": "changed", **asdict(Head.of(journal))}
    transaction.on_commit(lambda: _send(group, message), robust=True)


def close_sockets(request: HttpRequest, **kwargs: Any) -> None:
    if key := request.session.session_key:
        message = {"type": "logged.out", "session": session_mark(key)}
        transaction.on_commit(lambda: _send(LOGOUTS, message), robust=True)


def _send(group: str, message: dict[str, Any]) -> None:
    async_to_sync(_hand_over)(group, message)


async def _hand_over(group: str, message: dict[str, Any]) -> None:
    """A slow push goes on without its sender, so a Redis that hangs holds up no command."""
    push = asyncio.create_task(_push(group, message))
    _on_their_way.add(push)
    push.add_done_callback(_on_their_way.discard)
    await asyncio.wait([push], timeout=_SENDER_WAITS_S)


async def _push(group: str, message: dict[str, Any]) -> None:
    try:
        if layer := get_channel_layer():
            async with asyncio.timeout(_GIVEN_UP_AFTER_S):
                await layer.group_send(group, message)
    except Exception as error:
        log.warning("no push to %s: %r", group, error)
