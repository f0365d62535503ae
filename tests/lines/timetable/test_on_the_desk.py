"""The board follows a changed timetable, and no train appears out of thin air."""

from datetime import datetime

import pytest

from dispatch.core import service
from interlocking.events import evolve
from interlocking.state import State
from interlocking.times import RAILWAY_TIME, clock_text
from journal.books.reading import Reading
from journal.books.runs import runs_of_the_day
from lines.models import BookedCrossing
from lines.timetable.store import announce_change, store
from tests.conftest import CREW
from tests.lines.timetable.timetables import CLEAN, HEADINGS, read

LATER = CLEAN.replace("Vác,,11:38", "Vác,,11:39")
WITHOUT_32224 = "".join(row for row in CLEAN.splitlines(True) if not row.startswith("32224"))
TURNING = f"""{HEADINGS}\
32224,daily,Vác,,11:38,
32224,daily,Szokolya,11:59,,
32225,daily,Szokolya,,12:10,
32225,daily,Vác,12:32,,
"""


def tick(line, at="2024-12-17T11:21"):
    now = datetime.fromisoformat(at).replace(tzinfo=RAILWAY_TIME)
    state = service.catch_up(journal=line.current, now=now).state
    assert service.catch_up(journal=line.current, now=now).state == state
    assert evolve(State(), (event for entry in line.entries for event in entry.events)) == state
    return state


@pytest.fixture
def load(line, file):
    def load(text, at="2024-12-17T11:21"):
        store(line.current.line, read(file, text), name="test")
        return tick(line, at)

    return load


def leaves(state, number):
    return clock_text(state[number].calls[0].departure)


def pairs(state):
    return [(x.first, x.second) for x in state.crossings]


def test_untouched_trains_are_replaced_without_orders(line, load):
    state = load(LATER)
    assert {train.number for train in state.trains} == {"32215", "32224"}
    assert (leaves(state, "32224"), state.orders) == ("11:39", ())
    assert pairs(state) == [("32215", "32224")]
    assert "32225 sz. vonat menetrendje megváltozott" in line.entries.order_by("number").last().text


def test_a_replaced_train_has_one_train_sheet(line, load):
    load(LATER)
    reading = Reading(line.current, service.scene_of(line.current), "diosjeno", line.now.date(), "")
    assert len(runs_of_the_day(reading, "32224")) == 1


def test_the_same_timetable_again_writes_nothing(line, load):
    load(CLEAN)
    count = line.entries.count()
    load(CLEAN)
    assert line.entries.count() == count


def test_a_train_that_vanished_comes_back_but_a_cancelled_one_does_not(line, load):
    assert pairs(load(WITHOUT_32224)) == []
    assert pairs(load(CLEAN)) == [("32215", "32224")]
    line.do("cancel_train", "32224", note="Járműhiba.", at="2024-12-17T11:21")
    assert load(LATER).train("32224") is None


@pytest.mark.parametrize("text", [LATER, WITHOUT_32224])
def test_a_train_that_has_started_is_never_touched(line, load, text):
    line.prepare("32224")
    line.send_off("32224", "Szokolya", limit="signal", at="2024-12-17T11:21")
    before = line.state["32224"]
    state = load(text)
    assert (state["32224"], pairs(state)) == (before, [("32215", "32224")])


def test_a_train_stays_while_a_crew_counts_on_crossing_it(line, load):
    line.do("check_in", "32215", **CREW)
    assert leaves(load(LATER), "32224") == "11:39"
    state = load(WITHOUT_32224)
    assert (leaves(state, "32224"), pairs(state)) == ("11:39", [("32215", "32224")])


def test_the_dispatchers_own_changes_to_a_crossing_stand(line, load):
    line.do("cancel_crossing", place="Szokolya", first="32215", second="32224")
    for number in ("32215", "32224"):
        line.do("deliver_order", number)
    assert pairs(load(CLEAN)) == []


def test_an_edited_order_of_entry_reaches_the_board(line, load):
    load(CLEAN)
    x = BookedCrossing.objects.get()
    x.first, x.second = x.second, x.first
    x.save()
    announce_change(line.current.line)
    assert pairs(tick(line)) == [("32224", "32215")]


def test_a_station_without_times_is_still_on_the_route(load):
    state = load(f"{HEADINGS}2,daily,Vác,,12:00,\n2,daily,Diósjenő,12:45,,\n")
    assert state["2"].route == ("Vác", "Szokolya", "Diósjenő")


def test_a_crossing_is_booked_across_midnight(line, load):
    stops = "2,tue,Vác,,23:59, 2,tue,Szokolya,00:24,00:26, 2,tue,Diósjenő,00:50,, "
    stops += "1,wed,Diósjenő,,00:01, 1,wed,Szokolya,00:25,00:26, 1,wed,Vác,00:50,,"
    assert pairs(load(HEADINGS + stops.replace(" ", "\n"))) == []
    assert pairs(tick(line, "2024-12-17T22:00")) == [("2", "1")]


def test_a_train_from_an_unstaffed_station_waits_for_its_vehicles(line, load):
    assert load(TURNING).train("32225") is None
    line.prepare("32224")
    line.send_off("32224", "Szokolya", at="2024-12-17T11:38")
    assert tick(line, "2024-12-17T12:15").train("32225") is None
    line.do("report_arrival", "32224", place="Szokolya", at="2024-12-17T12:16")
    track = line.state["32224"].track
    (train,) = tick(line, "2024-12-17T12:16").trains
    assert (train.number, train.continues, train.track) == ("32225", "32224", track)
    assert (track, leaves(line.state, "32225")) == ("3", "12:10")
