"""The `forgalom` command, with faults that a test turns on while it serves.

The product has no switch for any of them: all are patched in from here.
"""

import json
import os
import sys
import threading
import time
from contextlib import ExitStack
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path
from unittest.mock import AsyncMock, patch

from django.utils import timezone

PROGRAM = (sys.executable, __file__)
FORKING = (*PROGRAM, "--forking")

_clocks = {"wall": 0.0, "monotonic": 0.0}
_patches = ExitStack()


def orders_file(folder, process):
    return Path(folder) / f"orders-{process}.json"


def move_clock(seconds):
    """The system clock is set, and no time passes."""
    _clocks["wall"] += seconds


def pass_time(seconds):
    _clocks["wall"] += seconds
    _clocks["monotonic"] += seconds


def judge_without_the_lock():
    """A command is judged on the state that it found, and only its writing waits its turn."""
    from dispatch.core import service
    from journal import chain

    execute, lock, found = service.execute, chain.lock, threading.local()

    def look_first(*, journal_id, **others):
        found.state = chain.numbered(journal_id).stored_state
        return execute(journal_id=journal_id, **others)

    def lock_too_late(journal_id):
        journal = lock(journal_id)
        journal.stored_state = getattr(found, "state", journal.stored_state)
        return journal

    service.execute, chain.lock = look_first, lock_too_late


def show_only_pushes(only):
    """The heartbeat brings no more boards, so a board that comes was pushed."""
    from dispatch.desk.live.feeds import Feeds

    if only:
        _patches.enter_context(patch.object(Feeds, "show_all", AsyncMock()))
    else:
        _patches.close()


def pid_file(folder):
    return Path(folder) / "server.pid"


def _fork_again_and_again():
    """Imports take most of a start, so they are done once. Each fork is a server that has never
    seen the database, and the next begins when the test removes the last one's pid file.
    """
    os.environ["DJANGO_SETTINGS_MODULE"] = "forgalom.settings"
    for module in ("forgalom.asgi", "forgalom.urls", "daphne.http_protocol", "daphne.ws_protocol"):
        import_module(module)
    parent, pid = os.getpid(), pid_file(os.environ["FORGALOM_DATA"])
    while os.fork():
        os.wait()
        while pid.exists():
            time.sleep(0.02)
    pid.write_text(str(os.getpid()))

    def end_with_the_parent():
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    threading.Thread(target=end_with_the_parent, daemon=True).start()


def _obey():
    orders = orders_file(os.environ["FORGALOM_DATA"], os.getpid())
    while True:
        if orders.exists():
            name, *arguments = json.loads(orders.read_text())
            globals()[name](*arguments)
            orders.unlink()
        time.sleep(0.05)


if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).parents[2])
    if sys.argv[1] == FORKING[-1]:
        del sys.argv[1]
        _fork_again_and_again()
    else:
        wall, monotonic = time.time, time.monotonic
        time.time = lambda: wall() + _clocks["wall"]
        time.monotonic = lambda: monotonic() + _clocks["monotonic"]
        timezone.now = lambda: datetime.fromtimestamp(time.time(), UTC)
        threading.Thread(target=_obey, daemon=True).start()

    from forgalom.cli import main

    main()
