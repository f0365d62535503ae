"""Redis is down from the start, dies, or hangs."""

import asyncio
import time
from statistics import median

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from channels.layers import get_channel_layer

from dispatch.core import push
from tests.faults import rigged
from tests.faults.screens import Socket
from tests.faults.services import Redis
from tests.faults.sites import rig
from tests.forgalom.running import Visitor

pytestmark = pytest.mark.once


@pytest.fixture
def redis(redis_server, tmp_path):
    redis = Redis(tmp_path)
    try:
        redis.start()
        yield redis
    finally:
        redis.kill()


@pytest.mark.browser
def test_commands_succeed_and_screens_catch_up(on_sqlite, redis, browser, full, figure):
    def milliseconds(*sockets):
        """Of the median command. All are accepted, and reach those sockets."""
        took = []
        for _ in range(30 if full else 2):
            began = time.perf_counter()
            answer = visitor.give("add_note", note="Próba.")
            took.append(time.perf_counter() - began)
            assert answer["outcome"] == "accepted"
        for socket in sockets:
            socket.shows(answer["entry"])
        return median(took) * 1000

    redis.kill()
    with on_sqlite.rigged_server(REDIS_URL=redis.url) as server:
        visitor = Visitor(server.url).log_in()
        first = Socket(browser, server, visitor)
        milliseconds(first)
        redis.start()
        up = milliseconds(first)
        redis.freeze()
        second = Socket(browser, server, visitor)
        hanging = milliseconds(first, second)
        redis.thaw()
        rig(server, rigged.show_only_pushes, True)
        first.hears_pushes(visitor)

        rig(server, rigged.show_only_pushes, False)
        redis.kill()
        dead = milliseconds(first, second)
        redis.start()
        rig(server, rigged.show_only_pushes, True)
        first.hears_pushes(visitor)
        second.hears_pushes(visitor)
    assert "Traceback" not in server.log.read_text()
    figure(f"Redis: a command takes {up:.0f} ms with it, {dead:.0f} dead, {hanging:.0f} hanging")


def test_a_command_is_answered_while_its_push_still_hangs(committed_line, monkeypatch):
    monkeypatch.setattr(push, "_GIVEN_UP_AFTER_S", 60)

    async def give():
        thawed, sent = asyncio.Event(), asyncio.Event()

        async def hang(group, message):
            await thawed.wait()
            sent.set()

        monkeypatch.setattr(get_channel_layer(), "group_send", hang)
        await sync_to_async(committed_line.do)("add_note", note="Nem vár.")
        thawed.set()
        await asyncio.wait_for(sent.wait(), 10)
        return sent.is_set()

    assert async_to_sync(give)()
