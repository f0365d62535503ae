"""The socket of one screen. It only ever sends: commands go by POST."""

from contextlib import suppress
from typing import Any

from autobahn.exception import Disconnected
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.urls import path

from dispatch.desk.live import rights
from dispatch.desk.live.feeds import feeds
from dispatch.desk.live.frames import View

NOT_ALLOWED = 4403


class Screen(AsyncWebsocketConsumer):
    channel_layer_alias = "none"
    """Its feed listens for it, so that it opens and stays open while Redis is away."""

    view: View
    right: rights.ScreenAccess

    async def connect(self) -> None:
        scope: Any = self.scope
        route = scope["url_route"]["kwargs"]
        key = scope["cookies"].get(settings.SESSION_COOKIE_NAME, "")
        right = await database_sync_to_async(rights.granted)(key, route["line"], route["desk"])
        if right is None or route["language"] not in dict(settings.LANGUAGES):
            await self.close(NOT_ALLOWED)
            return
        self.right, self.view = right, View(right.viewer, route["language"])
        await self.accept()
        await feeds().add(self)

    async def __call__(self, *arguments: Any) -> None:
        """However the socket ends, its feed forgets it."""
        try:
            await super().__call__(*arguments)
        finally:
            if hasattr(self, "view"):
                await feeds().remove(self)

    async def send(self, *arguments: Any, **options: Any) -> None:
        """A page can close while its board is being rendered, and Daphne then raises."""
        with suppress(Disconnected):
            await super().send(*arguments, **options)

    async def turn_away(self) -> None:
        await self.close(NOT_ALLOWED)
        await feeds().remove(self)


socket_routes: list[Any] = [
    path("ws/<address:line>/<slug:desk>/<slug:language>/", Screen.as_asgi()),  # type: ignore[arg-type]
]
