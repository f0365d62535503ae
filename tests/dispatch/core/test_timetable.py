"""Timetabled trains open by themselves, and the day can be worked from "what comes next"."""

from datetime import date, datetime

import pytest

from dispatch.core import service
from dispatch.training import demo
from dispatch.training.crews import work_until
from interlocking.events import evolve
from interlocking.state import Crossing, State
from interlocking.times import RAILWAY_TIME
from journal import chain
from tests.conftest import CREW
from tests.reasons import codes

CLOCKS_CHANGE = ("2025-03-30", "2025-10-26")


def local(text):
    return datetime.fromisoformat(text).replace(tzinfo=RAILWAY_TIME)


def test_only_trains_not_yet_due_out_are_loaded(line):
    assert line.state.train("32214") is None
    assert line.state["32215"].route == ("Diósjenő", "Szokolya", "Vác")
    refused = line.do("open_train", "32215", **{"from": "Diósjenő"}, to="Vác", expect="refused")
    assert codes(refused) == {"number_in_use"}


def test_a_booked_crossing_needs_no_order(line):
    booked = Crossing("Szokolya", "32215", "32224", booked_first="32215", as_booked=True)
    assert line.state.crossings_of("32224", "Szokolya") == (booked,)
    assert line.state.orders == ()


@pytest.mark.parametrize(("time", "warnings"), [("11:28", []), ("11:29", ["late_check_in"])])
def test_a_late_check_in_is_noted_not_refused(line, time, warnings):
    result = line.do("check_in", "32224", at=f"2024-12-17T{time}", **CREW)
    assert [warning.code for warning in result.warnings] == warnings


def test_a_cancelled_train_does_not_open_again_that_day(line):
    line.do("cancel_train", "32225", note="Járműhiba.")
    line.do("add_note", note="Később.", at="2024-12-17T11:30")
    assert line.state.train("32225") is None


def test_trains_that_never_ran_make_way_for_the_next_days(line):
    line.prepare("32215")
    line.send_off("32215", "Szokolya", at="2024-12-17T11:33")
    service.catch_up(journal=line.current, now=local("2024-12-18T05:00"))
    days = {number: line.state[number].day.day for number in ("32215", "32224", "32234", "32219")}
    assert days == {"32215": 17, "32224": 17, "32234": 18, "32219": 18}
    assert line.state["32215"].leg.overdue


@pytest.mark.parametrize(
    "day", ["2024-12-17", *(pytest.param(x, marks=pytest.mark.long) for x in CLOCKS_CHANGE)]
)
@pytest.mark.computing
def test_simulated_crews_work_the_whole_day_with_no_refusal_and_no_irregularity(line, day):
    line.start(f"{day}T00:30")
    start = local(f"{day}T00:30")
    end = local(f"{date.fromordinal(start.toordinal() + 1)}T00:30")
    work_until(line.current, start, end)
    events = [event for entry in line.entries for event in entry.events]
    assert sum(event.name == "train_finished" for event in events) == 35
    assert {entry.outcome for entry in line.entries} == {"accepted"}
    assert not [train for train in line.state.trains if train.day == start.date()]
    assert not {"order_drafted", "train_overdue", "duty_lapsed"}.intersection(
        event.name for event in events
    )
    assert evolve(State(), events) == line.state


@pytest.mark.long
def test_the_demo_stops_just_before_noons_crossing(db):
    demo.start_the_day()
    journal = chain.current("75")
    assert f"{journal.now().astimezone(RAILWAY_TIME):%F %H:%M}" == "2024-12-17 11:31"
    assert [train.number for train in journal.state.trains if train.driver] == ["32215", "32224"]
    assert len(journal.state.finished) == 13
