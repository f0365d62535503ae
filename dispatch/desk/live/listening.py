"""Listen for pushes on a channel layer that may be down for any length of time."""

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
    """Pass the group's messages to `hear` until cancelled, and reconnect after any failure."""
    while not _is_cancelled():
        try:
            await _subscribe(group, hear)
        except* Exception as errors:
            log.warning("%s has only the heartbeat for now: %s", group, errors.exceptions[0])
        await asyncio.sleep(RETRY_S)


async def _subscribe(group: str, hear: Callable[[dict[str, Any]], Awaitable[None]]) -> None:
    layer = get_channel_layer()
    assert layer
    channel = await layer.new_channel()

    async def renew() -> None:
        """Keep rejoining the group, since membership expires after a day."""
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
    """Ask the task itself, since a layer that is connecting may swallow the CancelledError."""
    task = asyncio.current_task()
    return task is not None and task.cancelling() > 0
