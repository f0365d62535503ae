"""A throw-away installation on either stack, with its servers on loopback."""

import asyncio
import multiprocessing
import os
import secrets
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import django
import psycopg
from redis import Redis, RedisError

from forgalom import folders

_Answer = TypeVar("_Answer")
_ROOT = Path(__file__).parents[2]
PRODUCT = ("manage.py", "serve")
BARE = ("-m", "benchmarks.speed.bare")
BAREST = (*BARE, "--one-listener")


@dataclass(frozen=True)
class Stack:
    name: str
    postgres: str = ""
    """The URL of a database whose user may create others."""
    redis: str = ""

    def require(self) -> None:
        """At the start, rather than minutes into the run."""
        try:
            if self.postgres:
                psycopg.connect(self.postgres, connect_timeout=5).close()
                with Redis.from_url(self.redis, socket_connect_timeout=5) as redis:
                    redis.ping()
        except (psycopg.Error, RedisError, ValueError) as error:
            advice = "Give --postgres and --redis, or --stack sqlite."
            raise SystemExit(f"PostgreSQL or Redis does not answer: {error}\n{advice}") from None


@dataclass(frozen=True)
class Server:
    port: int
    process: int


class Site:
    """Django knows one database at a time, so each site has a process for its jobs."""

    def __init__(self, stack: Stack, cleanup: ExitStack) -> None:
        self.cleanup = cleanup
        folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="forgalom-bench-"))
        folders.prepare(Path(folder))
        self.log = Path(folder) / "server.log"
        database = stack.postgres and cleanup.enter_context(_database(stack.postgres))
        own = {"FORGALOM_DATA": folder, "DATABASE_URL": database, "REDIS_URL": stack.redis}
        self.environment = {name: value for name, value in own.items() if value}
        # Requests are still counted, but one person may do a day's work in a minute.
        self.environment["FORGALOM_RATE_LIMIT"] = str(10**8)
        self.renew()

    def renew(self) -> None:
        """Take a fresh process, whose memory no earlier job has swollen."""
        spawn = multiprocessing.get_context("spawn")
        worker = ProcessPoolExecutor(1, spawn, set_up_django, (self.environment,))
        self.worker = self.cleanup.enter_context(worker)

    async def run(self, job: Callable[..., _Answer], *arguments: Any) -> _Answer:
        return await asyncio.wrap_future(self.worker.submit(job, *arguments))

    def serve(self, program: tuple[str, ...] = PRODUCT) -> Server:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            port = listener.getsockname()[1]
        process = subprocess.Popen(
            [sys.executable, *program, "--port", str(port)],
            cwd=_ROOT,
            env=_alone(self.environment),
            stdout=subprocess.PIPE,
            stderr=self.cleanup.enter_context(self.log.open("a")),
        )
        self.cleanup.enter_context(process)
        self.cleanup.callback(process.kill)
        if not process.stdout.readline():
            raise RuntimeError(f"{' '.join(program)} did not start: {self.log.read_text()}")
        return Server(port, process.pid)


def set_up_django(environment: dict[str, str]) -> None:
    whole = _alone(environment)
    os.environ.clear()
    os.environ.update(whole)
    django.setup()


def _alone(environment: dict[str, str]) -> dict[str, str]:
    """With these settings alone, whatever installation the shell points at."""
    ours = ("FORGALOM_", "DATABASE_URL", "REDIS_URL")
    rest = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return rest | environment | {"DJANGO_SETTINGS_MODULE": "forgalom.settings"}


@contextmanager
def _database(url: str) -> Iterator[str]:
    name, parts = f"forgalom_bench_{secrets.token_hex(4)}", urlsplit(url)
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        try:
            yield f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}".rstrip("?")
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
