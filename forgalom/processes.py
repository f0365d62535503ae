"""Keep several server processes running as one service."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from django.core.management import CommandError

_PAUSE_S = 1
_TIME_TO_END_S = 8

log = logging.getLogger(__name__)

_Ready = Callable[[], None]


def keep_running(count: int, serve: Callable[[_Ready], None], all_ready: _Ready) -> None:
    """Fork `serve` that many times, and replace any process that ends, until SIGTERM or Ctrl+C."""
    if "fork" not in multiprocessing.get_all_start_methods():
        raise CommandError("this system cannot fork; start one server for each port instead")
    context = multiprocessing.get_context("fork")
    ready = context.Semaphore(0)

    def start() -> BaseProcess:
        process = context.Process(target=_run_child, args=(serve, ready.release))
        process.start()
        log.info("process %s started", process.pid)
        return process

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        running = [start() for _ in range(count)]
        for _ in running:
            while not ready.acquire(timeout=_PAUSE_S):
                if not all(process.is_alive() for process in running):
                    raise CommandError("a server process ended as it started; see the log above")
        all_ready()
        while True:
            wait([process.sentinel for process in running])
            time.sleep(_PAUSE_S)
            for index, process in enumerate(running):
                if not process.is_alive():
                    log.error("process %s ended with status %s", process.pid, process.exitcode)
                    running[index] = start()
    except KeyboardInterrupt:
        log.info("stopping")
    finally:
        _terminate(multiprocessing.active_children())


def _run_child(serve: Callable[[_Ready], None], ready: _Ready) -> None:
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    serve(ready)


def _exit_with_parent() -> None:
    """Exit when the parent does, even after kill -9, so that no orphan keeps the port."""
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


def _terminate(running: list[BaseProcess]) -> None:
    for process in running:
        process.terminate()
    deadline = time.monotonic() + _TIME_TO_END_S
    for process in running:
        process.join(max(0, deadline - time.monotonic()))
        process.kill()
