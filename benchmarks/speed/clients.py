"""Desks as a server sees them: requests with a session, and sockets that wait for boards."""

import asyncio
import json
import re
import secrets
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from itertools import cycle, islice

from autobahn.asyncio.websocket import WebSocketClientFactory, WebSocketClientProtocol

from benchmarks.speed import jobs
from benchmarks.speed.sites import Server, Site

_CSRF = secrets.token_hex(16)
_NUMBER = re.compile(rb'"number": ?(\d+)')
_PATIENCE_S = 60
_SENDERS = ThreadPoolExecutor(1000)
"""Enough that no request waits here, untimed, for a slow server's answer to another."""


class Screen(WebSocketClientProtocol):
    def __init__(self) -> None:
        super().__init__()
        self.boards: deque[tuple[int, float]] = deque(maxlen=20)
        self.news = asyncio.Event()

    def onMessage(self, payload: bytes, is_binary: bool) -> None:  # noqa: N802
        if found := _NUMBER.search(payload, endpos=80):
            self.boards.append((int(found[1]), time.perf_counter()))
            self.news.set()

    async def shown(self, entry: int) -> float:
        """When the first board with that entry came."""
        while not (times := [at for number, at in self.boards if number >= entry]):
            self.news.clear()
            await asyncio.wait_for(self.news.wait(), _PATIENCE_S)
        return times[0]


class Line:
    """One line of a running server. Its dispatcher gives the day's commands, one by one."""

    def __init__(self, site: Site, server: Server, staffed: jobs.Staffed) -> None:
        self.site, self.server, self.code = site, server, staffed.code
        self.sessions, self.script = staffed.sessions, iter(staffed.script)
        self.dispatcher, self.entries = next(iter(self.sessions)), staffed.entries
        self.screens: list[Screen] = []

    async def open_screens(self, count: int) -> None:
        """They are dealt out among the desks."""
        origin = f"http://127.0.0.1:{self.server.port}"
        for desk in islice(cycle(self.sessions), count):
            url = f"{origin.replace('http', 'ws')}/ws/{self.code}/{desk}/hu/"
            factory = WebSocketClientFactory(url, origin=origin, headers=self._headers(desk))
            factory.protocol = Screen
            factory.setProtocolOptions(utf8validateIncoming=False, openHandshakeTimeout=0)
            loop = asyncio.get_running_loop()
            transport, screen = await loop.create_connection(factory, "127.0.0.1", self.server.port)
            self.site.cleanup.callback(transport.abort)
            self.screens.append(screen)
            await screen.shown(0)

    async def command(self) -> tuple[float, float]:
        """The seconds until the answer, and until the last screen shows the entry."""
        minute, command = next(self.script)
        await self.site.run(jobs.set_clock, self.code, minute)
        body = json.dumps(command | {"id": secrets.token_hex(16)})
        path = f"/api/v1/lines/{self.code}/commands"
        start, end, content = await self._ask(path, body)
        answer = json.loads(content)
        if answer["outcome"] != "accepted":
            raise RuntimeError(f"{command} was not accepted: {answer}")
        shown = [await screen.shown(answer["entry"]) for screen in self.screens]
        return end - start, max(shown, default=end) - start

    async def page(self, path: str) -> float:
        address = f"/lines/{self.code}/{self.dispatcher}/{path}"
        start, end, _ = await self._ask(address)
        return end - start

    async def _ask(self, path: str, body: str | None = None) -> tuple[float, float, bytes]:
        return await asyncio.wrap_future(_SENDERS.submit(self._request, path, body))

    def _request(self, path: str, body: str | None) -> tuple[float, float, bytes]:
        with closing(HTTPConnection("127.0.0.1", self.server.port, _PATIENCE_S)) as connection:
            connection.connect()
            headers, start = self._headers(self.dispatcher), time.perf_counter()
            connection.request("POST" if body else "GET", path, body and body.encode(), headers)
            response = connection.getresponse()
            content = response.read()
            if response.status != 200:
                raise RuntimeError(f"{path} answered {response.status}: {content[:300]!r}")
            return start, time.perf_counter(), content

    def _headers(self, desk: str) -> dict[str, str]:
        cookie = f"sessionid={self.sessions[desk]}; csrftoken={_CSRF}"
        return {"Cookie": cookie, "X-CSRFToken": _CSRF, "Content-Type": "application/json"}
