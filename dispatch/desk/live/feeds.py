"""A process listens once for each line, and has one heartbeat, however many screens it serves."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from itertools import count
from typing import Any, Protocol

from channels.db import database_sync_to_async

from dispatch.core.push import LOGOUTS, Head, line_group, session_mark
from dispatch.desk.live import frames, rights
from dispatch.desk.live.listening import listen
from interlocking.memo import memoize

HEARTBEAT_S = 1.0
BEATS_BETWEEN_CHECKS = 5

log = logging.getLogger(__name__)


class Viewer(Protocol):
    view: frames.View
    right: rights.ScreenAccess

    async def send(self, text: str) -> None: ...

    async def turn_away(self) -> None: ...


class Feed:
    """One line's screens."""

    def __init__(self, line: str) -> None:
        self.line = line
        self.shown: dict[Viewer, tuple[int, ...]] = {}
        self.failing = False
        """While no board can be made no heartbeat goes out, so the screens show no link."""
        self._showing = asyncio.Lock()
        self.listening = asyncio.create_task(listen(line_group(line), self._hear))

    async def show(self, head: Head) -> None:
        """Hints arrive out of order; only a newer one leads to a board."""
        async with self._showing:
            reached = frames.reached(head)
            behind = [v for v, shown in self.shown.items() if frames.is_behind(shown, reached)]
            if not behind:
                return
            try:
                views = {screen.view for screen in behind}
                boards = await database_sync_to_async(frames.boards)(head, views)
            except Exception:
                self.failing = True
                log.exception("no board for line %s", self.line)
                return
            self.failing = False
            for screen in behind:
                if screen in self.shown:
                    self.shown[screen] = reached
                    await screen.send(boards[screen.view])

    async def beat(self, head: Head) -> None:
        text = frames.heartbeat(head)
        for screen in () if self.failing else list(self.shown):
            await screen.send(text)

    async def _hear(self, hint: dict[str, Any]) -> None:
        await self.show(Head(**{key: value for key, value in hint.items() if key != "type"}))


class Feeds:
    """The lines that this process has screens for."""

    def __init__(self) -> None:
        self._feeds: dict[str, Feed] = {}
        self._chores: dict[str, asyncio.Task[None]] = {}

    async def add(self, screen: Viewer) -> None:
        """Its first board is read afresh, so it is never older than the page that it replaces."""
        line = screen.view.viewer.line
        try:
            heads = await database_sync_to_async(frames.newest)([line])
        except Exception:
            heads = {}
            log.exception("no board for line %s", line)
        feed = self._feeds[line] = self._feeds.get(line) or Feed(line)
        feed.shown[screen] = ()
        self._start("beat", self._beat)
        self._start("logouts", listen, LOGOUTS, self._log_out)
        if head := heads.get(line):
            await screen.send(frames.heartbeat(head))
            await feed.show(head)
            await self._sit(feed, head)

    async def remove(self, screen: Viewer) -> None:
        feed = self._feeds.get(screen.view.viewer.line)
        if feed is None or feed.shown.pop(screen, None) is None or feed.shown:
            return
        del self._feeds[feed.line]
        feed.listening.cancel()

    async def _beat(self) -> None:
        """While the database cannot be read no heartbeat goes out, so the screens show no link."""
        for beat in count(1):
            await asyncio.sleep(HEARTBEAT_S)
            if not self._feeds:
                return
            try:
                heads = await database_sync_to_async(frames.newest)(list(self._feeds))
                if beat % BEATS_BETWEEN_CHECKS == 0:
                    await self._check_rights()
                fed = [(self._feeds[line], heads[line]) for line in heads.keys() & self._feeds]
                for feed, head in fed:
                    await feed.beat(head)
                    if beat % BEATS_BETWEEN_CHECKS == 0:
                        await self._sit(feed, head)
                self._start("show", self._show, fed)
            except Exception:
                log.exception("no heartbeat")

    async def _show(self, fed: list[tuple[Feed, Head]]) -> None:
        """Line by line, so that at the turn of the minute a push need not wait for them all."""
        for feed, head in fed:
            await feed.show(head)

    async def _check_rights(self) -> None:
        viewers = {v.right: v for feed in self._feeds.values() for v in feed.shown}
        for right in await database_sync_to_async(rights.ended)(list(viewers)):
            await viewers[right].turn_away()

    async def _sit(self, feed: Feed, head: Head) -> None:
        for viewer in {screen.view.viewer for screen in feed.shown} if head.reading_s else ():
            await database_sync_to_async(frames.still_there)(viewer)

    async def _log_out(self, message: dict[str, Any]) -> None:
        for screen in [screen for feed in self._feeds.values() for screen in feed.shown]:
            if session_mark(screen.right.session_key) == message["session"]:
                await screen.turn_away()

    def _start(
        self, name: str, chore: Callable[..., Coroutine[Any, Any, None]], *given: Any
    ) -> None:
        """Unless it is still running."""
        if name not in self._chores or self._chores[name].done():
            self._chores[name] = asyncio.create_task(chore(*given))


def feeds() -> Feeds:
    return _feeds_of(asyncio.get_running_loop())


@memoize(1)
def _feeds_of(loop: asyncio.AbstractEventLoop) -> Feeds:
    return Feeds()
