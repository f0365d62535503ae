"""The socket of one screen. It only ever sends: commands go by POST."""

import asyncio
import logging
from contextlib import suppress
from importlib import import_module
from itertools import count
from typing import Any

from autobahn.exception import Disconnected
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest
from django.urls import path

from dispatch.access import Post, seat_at
from dispatch.live import frames
from dispatch.live.push import Head, line_group, session_group

HEARTBEAT_S = 1.0
BEATS_BETWEEN_CHECKS = 5
NOT_ALLOWED = 4403

log = logging.getLogger(__name__)


class Screen(AsyncWebsocketConsumer):
    post: Post
    shown: tuple[int, ...] = ()
    """The journal, entry, turn and minute of the last board sent."""
    beating: asyncio.Task[None] | None = None

    async def connect(self) -> None:
        scope: Any = self.scope
        self.route = scope["url_route"]["kwargs"]
        self.session_key = scope["cookies"].get(settings.SESSION_COOKIE_NAME, "")
        post = await self._allowed_post()
        if post is None or self.route["language"] not in dict(settings.LANGUAGES):
            await self.close(NOT_ALLOWED)
            return
        self.post = post
        # Channels leaves these groups by itself on disconnecting.
        self.groups = [line_group(post.line), session_group(self.session_key)]
        await self._join_groups()
        await self.accept()
        self.beating = asyncio.create_task(self._beat())

    async def disconnect(self, code: int) -> None:
        self._fall_silent()

    async def send(self, *arguments: Any, **options: Any) -> None:
        """A page can close while its board is being rendered, and Daphne then raises."""
        with suppress(Disconnected):
            await super().send(*arguments, **options)

    async def changed(self, message: dict[str, Any]) -> None:
        await self._show(Head(**{key: value for key, value in message.items() if key != "type"}))

    async def logged_out(self, message: dict[str, Any]) -> None:
        self._fall_silent()
        await self.close(NOT_ALLOWED)

    async def _beat(self) -> None:
        """While the database cannot be read no heartbeat goes out, so the screen shows no link."""
        for beat in count(1):
            try:
                if beat % BEATS_BETWEEN_CHECKS == 0:
                    if await self._allowed_post() != self.post:
                        self.beating = None
                        await self.close(NOT_ALLOWED)
                        return
                    await self._join_groups()
                head = await database_sync_to_async(frames.newest)(self.post.line)
                await self.send(frames.heartbeat(head))
                await self._show(head)
                if head.reading_s and beat % BEATS_BETWEEN_CHECKS == 1:
                    await database_sync_to_async(frames.still_there)(self.post)
            except Exception:
                log.exception("no heartbeat for %s", self.post)
            await asyncio.sleep(HEARTBEAT_S)

    async def _show(self, head: Head) -> None:
        """Hints arrive out of order; only a newer one leads to a board."""
        minute = int(frames.line_time(head) // 60)
        reached = (head.journal, head.number, head.turn, minute)
        if self.beating and reached > self.shown:
            render = database_sync_to_async(frames.board)
            board = await render(head, minute, self.post, self.route["language"])
            self.shown = max(self.shown, reached)
            await self.send(board)

    async def _join_groups(self) -> None:
        """Membership expires after a day, which would leave the socket open and deaf."""
        for group in self.groups or ():
            await self.channel_layer.group_add(group, self.channel_name)

    def _fall_silent(self) -> None:
        if self.beating:
            self.beating.cancel()
            self.beating = None

    @database_sync_to_async
    def _allowed_post(self) -> Post | None:
        """Read afresh each time: a session can end, and a person can lose a desk."""
        request = HttpRequest()
        request.session = import_module(settings.SESSION_ENGINE).SessionStore(self.session_key)
        seat = seat_at(auth.get_user(request), self.route["line"], self.route["desk"])
        return seat.post if seat else None


socket_routes: list[Any] = [
    path("ws/<address:line>/<slug:desk>/<slug:language>/", Screen.as_asgi()),  # type: ignore[arg-type]
]
