"""The proof with mishaps. `make prove` runs it within larger bounds."""

import json
from functools import cache

import pytest

from lines import linefile, shipped
from proof import Bounds, prove
from proof.stepping import Stepper
from proof.telling import as_drill
from tests.paths import LINE_78
from tests.proof.bad_days import BadDay, can_be_cleared
from tests.proof.switching import switched_off
from tests.proof.test_proof import run
from tests.proof.test_switching_off import missed
from tests.reasons import codes

pytestmark = pytest.mark.computing


@cache
def layout_of(code):
    return linefile.read(LINE_78.read_bytes()).layout if code == "78" else shipped.layout(code)


def bounds(trains, mishaps, **more):
    return Bounds(trains, **{"single_steps": False, "closures": 0, "mishaps": mishaps} | more)


def test_the_command_states_the_mishaps_among_its_bounds(db):
    status, out, _ = run("--line", "24", "--trains", "1", "--mishaps", "1")
    assert status == 0
    assert "mishaps between one empty line and the next: 1" in out
    assert "whenever every slip has been exposed" in out


def test_a_line_with_no_check_signals_does_not_jam():
    assert prove(layout_of("78"), Bounds(2, single_steps=False, closures=0)).danger == ""


def test_it_finds_leave_past_a_failed_signal_and_its_drill_shows_it(db):
    with switched_off("faults.check_signal_works"):
        proof = prove(layout_of("75"), bounds(1, 1))
        drill = list(as_drill(proof, {"line": "75"}))
        assert missed(drill) == []
    assert "past the failed check signal" in proof.danger
    assert codes(missed(drill)[0].result) == {"signal_failed"}


def test_it_finds_leave_over_an_obstruction():
    with switched_off("path.no_obstruction"):
        assert "may run into an obstruction" in prove(layout_of("24"), bounds(1, 1)).danger


def test_it_finds_a_train_in_danger_that_no_alarm_names(monkeypatch):
    monkeypatch.setattr("proof.stepping.dangers", lambda scene: [])
    assert prove(layout_of("24"), bounds(1, 1)).danger.endswith("and no alarm names it")


@pytest.mark.parametrize("line", [*shipped.CODES, "78"])
@pytest.mark.parametrize("long_trains", [False, True])
def test_long_random_bad_days_are_safe_and_can_be_cleared(line, long_trains):
    limits = bounds(3, 4, single_steps=long_trains, closures=1, long_trains=long_trains)
    stepper = Stepper(layout_of(line), limits)
    days = [BadDay(stepper, seed) for seed in range(12)]
    for day in days:
        assert day.danger == "", day.drill(line)
    for day in days[:4]:
        day.audit()
        assert day.world.is_misled or can_be_cleared(stepper, day.world), day.drill(line)
    assert any(said.outcome == "irregular" for day in days for said in day.said)


def test_a_bad_day_replays_as_a_drill_and_takes_back_the_right_entry(db):
    stepper = Stepper(layout_of("75"), bounds(2, 3))
    drills = (BadDay(stepper, seed, turns=40).drill("75").splitlines() for seed in range(200))
    drill = next(x for x in drills if any(json.loads(y)["do"] == "retract_report" for y in x))
    assert missed(drill) == []
