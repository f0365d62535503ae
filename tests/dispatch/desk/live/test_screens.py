from contextlib import asynccontextmanager

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from autobahn.exception import Disconnected
from channels.layers import get_channel_layer
from channels.testing import WebsocketCommunicator
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.utils import timezone

from dispatch.core import push
from dispatch.desk.board.regions import Board
from dispatch.desk.live import feeds, screens
from forgalom.asgi import application
from lines.models import Line


@pytest.fixture
def vac(committed_line, log_in, monkeypatch):
    monkeypatch.setattr(feeds, "HEARTBEAT_S", 0.02)
    return log_in("vac", "signaller")


def socket(client, desk="vac", origin=b"http://localhost"):
    cookie = f"sessionid={client.cookies['sessionid'].value}".encode() if client else b""
    headers = [(b"origin", origin), (b"cookie", cookie)]
    return WebsocketCommunicator(application, f"/ws/75/{desk}/hu/", headers)


@asynccontextmanager
async def screen(client):
    connection = socket(client)
    assert (await connection.connect(timeout=10))[0]
    await next_board(connection)
    yield connection
    await connection.disconnect()


async def next_board(connection):
    for _ in range(500):
        if "regions" in (frame := await connection.receive_json_from(timeout=10)):
            return frame
    pytest.fail("only heartbeats came")


async def closes(connection):
    for _ in range(500):
        if (message := await connection.receive_output(timeout=10))["type"] == "websocket.close":
            return message["code"]
    return None


@pytest.mark.parametrize(
    ("logged_in", "options"),
    [(False, {}), (True, {"desk": "diosjeno"}), (True, {"origin": b"http://elsewhere.invalid"})],
)
def test_a_socket_needs_a_login_the_desk_and_our_own_origin(vac, logged_in, options):
    async def connects():
        return (await socket(vac if logged_in else None, **options).connect(timeout=10))[0]

    assert not async_to_sync(connects)()


@pytest.mark.parametrize("heard_by", ["push", "heartbeat"])
def test_a_change_reaches_the_screen(committed_line, vac, monkeypatch, heard_by):
    if heard_by == "push":
        monkeypatch.setattr(feeds, "HEARTBEAT_S", 3600)
    else:
        monkeypatch.setattr(push, "get_channel_layer", lambda: None)

    async def watch():
        async with screen(vac) as connection:
            await sync_to_async(committed_line.do)("add_note", note="Látható.")
            return await next_board(connection)

    board = async_to_sync(watch)()
    assert board["number"] == committed_line.current.last_number
    assert "Látható." in board["regions"]["tail"]


def test_screens_at_one_post_share_one_rendering_and_ignore_an_old_hint(
    committed_line, vac, monkeypatch
):
    monkeypatch.setattr(feeds, "HEARTBEAT_S", 3600)
    made, render = [], Board.regions
    old = vars(push.Head.of(committed_line.current))

    async def watch():
        async with screen(vac) as one, screen(vac) as other:
            monkeypatch.setattr(Board, "regions", lambda *x: made.append(x) or render(*x))
            await sync_to_async(committed_line.do)("add_note", note="Egyszer.")
            assert await next_board(one) == await next_board(other)
            await get_channel_layer().group_send("line.75", {"type": "changed", **old})
            return await one.receive_nothing()

    assert async_to_sync(watch)()
    assert len(made) == 1


def test_a_new_screen_begins_with_the_newest_entry(committed_line, vac, monkeypatch):
    monkeypatch.setattr(feeds, "HEARTBEAT_S", 3600)
    monkeypatch.setattr(push, "get_channel_layer", lambda: None)

    async def watch():
        async with screen(vac):
            await sync_to_async(committed_line.do)("add_note", note="Friss.")
            newcomer = socket(vac)
            await newcomer.connect(timeout=10)
            board = await next_board(newcomer)
            await newcomer.disconnect()
            return board

    assert "Friss." in async_to_sync(watch)()["regions"]["tail"]


ENDINGS = {
    "logout": lambda client: client.post("/logout/"),
    "posting removed": lambda client: client.user.postings.all().delete(),
    "role changed": lambda client: client.user.postings.update(role="station_master"),
    "session expired": lambda client: Session.objects.update(expire_date=timezone.now()),
    "password changed": lambda client: User.objects.update(password="another"),
    "account closed": lambda client: User.objects.update(is_active=False),
    "line closed": lambda client: Line.objects.update(in_service=False),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_socket_closes_when_its_right_ends(vac, ending):
    def end():
        ENDINGS[ending](vac)

    async def watch():
        async with screen(vac) as connection:
            await sync_to_async(end)()
            return await closes(connection)

    assert async_to_sync(watch)() == screens.NOT_ALLOWED


def test_a_logout_closes_that_sessions_sockets_without_a_heartbeat(vac, log_in, monkeypatch):
    monkeypatch.setattr(feeds, "HEARTBEAT_S", 3600)
    colleague = log_in("vac", "signaller", "colleague")

    async def watch():
        async with screen(vac) as own, screen(colleague) as other:
            await sync_to_async(vac.post)("/logout/")
            return await closes(own), await other.receive_nothing()

    assert async_to_sync(watch)() == (screens.NOT_ALLOWED, True)


def test_a_page_that_has_just_closed_is_no_error():
    attempts = []

    async def closed(message):
        attempts.append(message["text"])
        raise Disconnected

    screen = screens.Screen()
    screen.base_send = closed
    async_to_sync(screen.send)("{}")
    assert attempts == ["{}"]
