"""Hearing pushes, through a channel layer that may be away for any length of time."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from channels.layers import get_channel_layer

RETRY_S = 2.0
RENEWAL_S = 60.0

log = logging.getLogger(__name__)


async def listen(group: str, hear: Callable[[dict[str, Any]], Awaitable[None]]) -> None:
    """Until it is cancelled. No screen waits for it: the heartbeat makes up for what is missed."""
    while not _is_cancelled():
        try:
            await _stay_in(group, hear)
        except* Exception as errors:
            log.warning("%s has only the heartbeat for now: %s", group, errors.exceptions[0])
        await asyncio.sleep(RETRY_S)


async def _stay_in(group: str, hear: Callable[[dict[str, Any]], Awaitable[None]]) -> None:
    layer = get_channel_layer()
    assert layer
    channel = await layer.new_channel()

    async def renew() -> None:
        """Membership expires after a day, which would leave the sockets open and deaf."""
        while not _is_cancelled():
            await layer.group_add(group, channel)
            await asyncio.sleep(RENEWAL_S)

    try:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(renew())
            while not _is_cancelled():
                await hear(await layer.receive(channel))
            raise asyncio.CancelledError
    finally:
        with suppress(Exception):
            await layer.group_discard(group, channel)


def _is_cancelled() -> bool:
    """A layer that is cancelled while it connects may swallow that, or raise something else."""
    task = asyncio.current_task()
    return task is not None and task.cancelling() > 0
