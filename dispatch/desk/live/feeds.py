"""A process listens once for each line, and has one heartbeat, however many screens it serves."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from itertools import count
from typing import Any, Protocol

from channels.db import database_sync_to_async

from dispatch.core.push import LOGOUTS, Head, line_group, session_mark
from dispatch.desk.live import frames, screen_access
from dispatch.desk.live.listening import listen
from interlocking.memo import memoize

HEARTBEAT_S = 1.0
BEATS_BETWEEN_CHECKS = 5

log = logging.getLogger(__name__)


class Subscriber(Protocol):
    view: frames.View
    access: screen_access.ScreenAccess

    async def send(self, text: str) -> None: ...

    async def turn_away(self) -> None: ...


class Feed:
    """A feed sends one line's boards and heartbeats to its screens."""

    def __init__(self, line: str) -> None:
        self.line = line
        self.shown: dict[Subscriber, tuple[int, ...]] = {}
        self.failing = False
        """While no board can be rendered, no heartbeat is sent, so screens show as offline."""
        self._showing = asyncio.Lock()
        self.listening = asyncio.create_task(listen(line_group(line), self._receive))

    async def show(self, head: Head) -> None:
        """Send a new board to each screen that is behind the head. Heads can come out of order."""
        async with self._showing:
            reached = frames.reached(head)
            behind = [x for x, shown in self.shown.items() if frames.is_behind(shown, reached)]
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

    async def _receive(self, hint: dict[str, Any]) -> None:
        await self.show(Head(**{key: value for key, value in hint.items() if key != "type"}))


class Feeds:
    """This holds a feed for each line that this process has screens for."""

    def __init__(self) -> None:
        self._feeds: dict[str, Feed] = {}
        self._tasks: dict[str, asyncio.Task[None]] = {}

    async def add(self, screen: Subscriber) -> None:
        """Add a screen and send it a fresh board, so that it is never older than its page."""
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
            await self._note_presence(feed, head)

    async def remove(self, screen: Subscriber) -> None:
        feed = self._feeds.get(screen.view.viewer.line)
        if feed is None or feed.shown.pop(screen, None) is None or feed.shown:
            return
        del self._feeds[feed.line]
        feed.listening.cancel()

    async def _beat(self) -> None:
        """Send heartbeats. None is sent while the database fails, so screens show as offline."""
        for beat in count(1):
            await asyncio.sleep(HEARTBEAT_S)
            if not self._feeds:
                return
            try:
                heads = await database_sync_to_async(frames.newest)(list(self._feeds))
                if beat % BEATS_BETWEEN_CHECKS == 0:
                    await self._check_access()
                fed = [(self._feeds[line], heads[line]) for line in heads.keys() & self._feeds]
                for feed, head in fed:
                    await feed.beat(head)
                    if beat % BEATS_BETWEEN_CHECKS == 0:
                        await self._note_presence(feed, head)
                self._start("show", self.show_all, fed)
            except Exception:
                log.exception("no heartbeat")

    async def show_all(self, fed: list[tuple[Feed, Head]]) -> None:
        """Update one line at a time, so that a push need not wait for all the lines."""
        for feed, head in fed:
            await feed.show(head)

    async def _check_access(self) -> None:
        screens = {screen.access: screen for feed in self._feeds.values() for screen in feed.shown}
        for access in await database_sync_to_async(screen_access.ended)(list(screens)):
            await screens[access].turn_away()

    async def _note_presence(self, feed: Feed, head: Head) -> None:
        for viewer in {screen.view.viewer for screen in feed.shown} if head.reading_s else ():
            await database_sync_to_async(frames.note_presence)(viewer)

    async def _log_out(self, message: dict[str, Any]) -> None:
        for screen in [screen for feed in self._feeds.values() for screen in feed.shown]:
            if session_mark(screen.access.session_key) == message["session"]:
                await screen.turn_away()

    def _start(self, name: str, run: Callable[..., Coroutine[Any, Any, None]], *given: Any) -> None:
        """Start a background task, unless the one with this name is still running."""
        if name not in self._tasks or self._tasks[name].done():
            self._tasks[name] = asyncio.create_task(run(*given))


def feeds() -> Feeds:
    return _feeds_of(asyncio.get_running_loop())


@memoize(1)
def _feeds_of(loop: asyncio.AbstractEventLoop) -> Feeds:
    return Feeds()
