"""The baseline: a view that locks, inserts and pushes, on the product's database and channel layer.

It has no login, no rules and no template, and what it pushes is one line of text. Each socket
listens to the layer, as is usual with Channels. With `--one-listener` the first listens for all,
as the product's feeds do.
"""

import json
import sys

import django
from asgiref.sync import async_to_sync
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer
from channels.routing import ProtocolTypeRouter, URLRouter
from daphne.server import Server
from django.conf import settings
from django.core.asgi import get_asgi_application
from django.db import connection, models, transaction
from django.http import HttpRequest, JsonResponse
from django.urls import path

from forgalom import settings as product

settings.configure(
    DATABASES=product.DATABASES,
    CHANNEL_LAYERS=product.CHANNEL_LAYERS,
    ALLOWED_HOSTS=product.ALLOWED_HOSTS,
    ROOT_URLCONF=__name__,
)
django.setup()


class Head(models.Model):
    number = models.IntegerField(default=0)

    class Meta:
        app_label = "bare"

    def __str__(self) -> str:
        return str(self.number)


class Row(models.Model):
    text = models.TextField()

    class Meta:
        app_label = "bare"

    def __str__(self) -> str:
        return self.text


def command(request: HttpRequest, line: str) -> JsonResponse:
    with transaction.atomic():
        Head.objects.select_for_update().get()
        row = Row.objects.create(text=request.body.decode())
    message = {"type": "changed", "text": json.dumps({"number": row.pk, "text": row.text})}
    async_to_sync(get_channel_layer().group_send)(line, message)
    return JsonResponse({"outcome": "accepted", "entry": row.pk})


class Screen(AsyncWebsocketConsumer):
    async def connect(self) -> None:
        self.groups = [self.scope["url_route"]["kwargs"]["line"]]
        await self.channel_layer.group_add(self.groups[0], self.channel_name)
        await self.greet()

    async def greet(self) -> None:
        await self.accept()
        await self.send(json.dumps({"number": 0}))

    async def changed(self, message: dict[str, str]) -> None:
        await self.send(message["text"])


class SharingScreen(Screen):
    everyone: list["SharingScreen"] = []

    async def connect(self) -> None:
        self.everyone.append(self)
        if len(self.everyone) == 1:
            await super().connect()
        else:
            await self.greet()

    async def changed(self, message: dict[str, str]) -> None:
        for screen in self.everyone:
            await screen.send(message["text"])


urlpatterns = [path("api/v1/lines/<line>/commands", command)]

if __name__ == "__main__":
    with connection.schema_editor() as editor:
        editor.create_model(Head)
        editor.create_model(Row)
    Head.objects.create()
    connection.close()
    screen = SharingScreen if "--one-listener" in sys.argv else Screen
    sockets = URLRouter([path("ws/<line>/<desk>/<language>/", screen.as_asgi())])
    Server(
        ProtocolTypeRouter({"http": get_asgi_application(), "websocket": sockets}),
        endpoints=[f"tcp:port={sys.argv[-1]}:interface=127.0.0.1"],
        ready_callable=lambda: print("ready", flush=True),
    ).run()
