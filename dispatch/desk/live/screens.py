"""Each screen has one socket, which only sends to it. Commands come by POST."""

from contextlib import suppress
from typing import Any

from autobahn.exception import Disconnected
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.urls import path

from dispatch.desk.live import screen_access
from dispatch.desk.live.feeds import feeds
from dispatch.desk.live.frames import View

NOT_ALLOWED = 4403


class Screen(AsyncWebsocketConsumer):
    channel_layer_alias = "none"
    """The feed listens instead, so the socket opens and stays open while Redis is down."""

    view: View
    access: screen_access.ScreenAccess

    async def connect(self) -> None:
        scope: Any = self.scope
        route = scope["url_route"]["kwargs"]
        key = scope["cookies"].get(settings.SESSION_COOKIE_NAME, "")
        access = await database_sync_to_async(screen_access.granted)(
            key, route["line"], route["desk"]
        )
        if access is None or route["language"] not in dict(settings.LANGUAGES):
            await self.close(NOT_ALLOWED)
            return
        self.access, self.view = access, View(access.viewer, route["language"])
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
        """Ignore the error that Daphne raises if the page closed while its board was rendered."""
        with suppress(Disconnected):
            await super().send(*arguments, **options)

    async def turn_away(self) -> None:
        await self.close(NOT_ALLOWED)
        await feeds().remove(self)


socket_routes: list[Any] = [
    path("ws/<address:line>/<slug:desk>/<slug:language>/", Screen.as_asgi()),  # type: ignore[arg-type]
]
