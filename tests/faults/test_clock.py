"""The system clock is set back, and a day goes by."""

import re
import time
from datetime import timedelta

import pytest
from django.utils import timezone

from journal.verification import verify
from tests.conftest import Line75
from tests.dispatch.graph import sheets
from tests.faults import rigged
from tests.faults.screens import Socket
from tests.faults.sites import rig
from tests.forgalom.running import Visitor, eventually

HOUR_S = 3600


@pytest.mark.once
@pytest.mark.browser
def test_a_socket_hears_after_the_clock_is_set_back_and_after_a_day(on_sqlite, browser):
    with on_sqlite.rigged_server() as server:
        visitor = Visitor(server.url).log_in()
        socket = Socket(browser, server, visitor)
        visitor.give("add_note", note="Előtte.")

        rig(server, rigged.move_clock, -HOUR_S)
        answer = visitor.give("add_note", note="Utána.")
        assert [warning["code"] for warning in answer["warnings"]] == ["clock_set_back"]
        socket.shows(answer["entry"])
        assert socket.heard("regions.tail").index("Utána.") < socket.heard("regions.tail").index(
            "Előtte."
        )

        rig(server, rigged.show_only_pushes, True)
        rig(server, rigged.pass_time, 26 * HOUR_S)
        # Daphne looks for old sockets every two seconds, and the heartbeat tells when it has.
        jumped = eventually(
            lambda: (now := socket.heard("now")) / 1000 > time.time() + HOUR_S and now
        )
        eventually(lambda: socket.heard("now") > jumped + 2500)
        socket.hears_pushes(visitor)
    assert "Traceback" not in server.log.read_text()


@pytest.mark.parametrize("start", ["2024-12-17T12:00", "2024-12-17T23:50"])
@pytest.mark.parametrize("step_min", [3, 45])
def test_entries_books_and_graph_keep_their_order(db, log_in, monkeypatch, start, step_min):
    """One train comes out of a section, the clock is set back, and another goes into it."""
    line = Line75().start(start, timetable=None)
    desk, now = log_in("diosjeno", "dispatcher"), timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)
    answers = []

    def give(do, minutes=1, **fields):
        nonlocal now
        now += timedelta(minutes=minutes)
        command = {"do": do, **fields}
        answers.append(desk.post("/api/v1/lines/75/commands", command, "application/json").json())
        assert answers[-1]["outcome"] == "accepted", answers[-1]

    for train in ("49901", "49903"):
        give("open_train", 0, train=train, to="Vác", **{"from": "Diósjenő"})
        give("check_in", 0, train=train, driver="Mozdonyvezető", phone="+36 30 000 0000")
        give("confirm_keys", 0, train=train)
    give("give_authority", train="49901", to="Szokolya")
    give("confirm_read_back", train="49901")
    give("report_departure", train="49901", place="Diósjenő")
    give("report_arrival", 20, train="49901", place="Szokolya")
    give("give_authority", -step_min, train="49903", to="Szokolya", limit="signal")
    give("confirm_read_back", 0, train="49903")
    give("report_departure", train="49903", place="Diósjenő")

    numbers = [answer["entry"] for answer in answers]
    assert numbers == sorted(numbers)
    assert verify(line.current).problem is None
    (marked,) = line.entries.exclude(remarkable="").filter(number__gte=numbers[-3])
    assert (marked.number, marked.payload.warnings[-1].code) == (numbers[-3], "clock_set_back")

    page = desk.get("/lines/75/diosjeno/books/entries/?day=2024-12-17").content.decode()
    shown = [int(number) for number in re.findall(r"replay/\?entry=(\d+)", page)]
    assert (shown, "órája visszaugrott" in page) == (list(range(1, numbers[-1] + 1)), True)
    page = desk.get("/lines/75/diosjeno/books/journal/?day=2024-12-17").content.decode()
    assert page.index("49901") < page.index("49903")

    line.now = line.current.now()
    sheet = sheets.sheet(line, "2024-12-17")
    ahead, behind = (sheets.trace(sheet, train).actual for train in ("49901", "49903"))
    for path in (ahead, behind):
        assert [point.at for point in path] == sorted(point.at for point in path)
    (arrival,) = (point.at for point in ahead if point.event == "arrival")
    (departure,) = (point.at for point in behind if point.event == "departure")
    assert arrival <= departure


def test_the_timetable_opens_no_train_again_when_the_clock_goes_back_over_midnight(line):
    line.do("cancel_train", "32224", note="Elmarad.")
    line.do("add_note", at="2024-12-18T00:10", note="Éjfél után.")
    line.do("add_note", at="2024-12-17T11:20", note="Megint délelőtt.")
    train = line.state.train("32224")
    assert train is None or str(train.day) == "2024-12-18"
