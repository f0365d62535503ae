"""kill -9 while four desks are writing."""

import os
import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from itertools import count
from urllib.error import HTTPError

import pytest

from tests.faults import rigged
from tests.faults.sites import thorough
from tests.forgalom.running import Visitor, eventually

pytestmark = pytest.mark.once

WRITERS = 4
VERIFY_EVERY = 50


class Writer:
    """It opens and cancels a train of its own, so that each entry changes the state too."""

    def __init__(self, visitor, train):
        self.visitor, self.train, self.numbers = visitor, train, count()
        self.acknowledged = {}
        self.command = self._next()

    def give(self):
        answer = self.visitor.give(**self.command)
        assert answer["outcome"] == "accepted", answer
        self.acknowledged[self.command["id"]] = answer["entry"]
        self.command = self._next()

    def write_until_the_server_dies(self):
        try:
            while True:
                self.give()
        except HTTPError:
            raise
        except (OSError, HTTPException):
            return

    def _next(self):
        number = next(self.numbers)
        opening = {"do": "open_train", "from": "Vác", "to": "Diósjenő"}
        fields = {"do": "cancel_train", "note": "Elmarad."} if number % 2 else opening
        return fields | {"train": self.train, "id": f"{self.train}-{number}"}


def acknowledged(writers):
    return {id: entry for writer in writers for id, entry in writer.acknowledged.copy().items()}


def stored(site):
    return {id: number for id, number in site.entries("command_id, number") if id}


def kill_under_load(server, writers, dice):
    enough = len(acknowledged(writers)) + 2 * WRITERS
    with ThreadPoolExecutor(WRITERS) as pool:
        running = [pool.submit(writer.write_until_the_server_dies) for writer in writers]
        try:
            eventually(lambda: len(acknowledged(writers)) > enough)
            time.sleep(dice.uniform(0, 0.2))
        finally:
            os.kill(int(rigged.pid_file(server.folder).read_text()), signal.SIGKILL)
            for each in running:
                each.result()


@pytest.mark.parametrize("site", ["on_sqlite", thorough("on_postgresql")], indirect=True)
def test_no_acknowledged_entry_is_lost_and_none_is_half_written(site, full, figure):
    kills, dice, unanswered_but_kept = 100 if full else 2, random.Random(75), 0
    with site.rigged_server(rigged.FORKING) as server:
        visitor = Visitor(server.url).log_in()
        writers = [Writer(visitor, str(49900 + 2 * n)) for n in range(WRITERS)]
        for kill in range(1, kills + 1):
            kill_under_load(server, writers, dice)
            # The server is the first to open what the last one left.
            rigged.pid_file(site.folder).unlink()
            assert server.url in server.process.stdout.readline(), server.log.read_text()
            kept = stored(site)
            assert acknowledged(writers).items() <= kept.items()
            unanswered_but_kept += sum(writer.command["id"] in kept for writer in writers)
            if kill % VERIFY_EVERY == 0 or kill == kills:
                site.run("verify")
        for writer in writers:
            writer.give()

    # Each unanswered command was sent again, and is there once.
    assert acknowledged(writers) == stored(site)
    assert "Traceback" not in server.log.read_text()
    figure(
        f"{site.stack}: {kills} kills, {len(stored(site))} entries, none lost or doubled;"
        f" {unanswered_but_kept} of {kills * WRITERS} unanswered commands had been recorded"
    )
