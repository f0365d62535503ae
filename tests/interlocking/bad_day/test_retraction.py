"""Taking a report back."""

from itertools import permutations

import pytest

from tests.interlocking.bad_day.helpers import SECTION, held, in_an_hour, send_rescue, warnings
from tests.interlocking.sheet import DIOSJENO, NAGYOROSZI, SZOKOLYA, VAC

SLIP = {"note": "Téves bejegyzés"}


@pytest.mark.parametrize(
    ("do", "fields"),
    [
        ("report_arrival", {"place": NAGYOROSZI}),
        ("report_stop_at_signal", {"place": NAGYOROSZI}),
        ("report_stop", {"chainage": "330+00"}),
        ("report_failure", {"chainage": "330+00"}),
    ],
)
def test_the_train_is_again_what_it_was(running, do, fields):
    before = running.state["2"]
    running.ok(do, "2", **fields)
    running.ok("retract_report", "2", **SLIP)
    assert running.state["2"] == before


def test_a_train_that_has_left_the_board_comes_back(sheet):
    sheet.ready("2", VAC, DIOSJENO)
    sheet.run("2", SZOKOLYA, DIOSJENO)
    sheet.ok("retract_report", "2", **SLIP)
    assert "Szokolya – Diósjenő" in held(sheet)
    sheet.ok("report_arrival", "2", place=DIOSJENO)


def test_it_is_irregular_and_names_the_train_that_was_given_the_ground(running):
    running.ok("report_arrival", "2", place=NAGYOROSZI)
    running.ready("4", DIOSJENO, NAGYOROSZI)
    running.send_off("4", NAGYOROSZI, "signal")
    retracted = running.send("retract_report", "2", **SLIP)
    assert retracted.outcome == "irregular"
    assert ("stop_train", "4") in [(x.code, x.facts.get("other")) for x in retracted.warnings]


def test_a_coupling_that_is_taken_back_brings_the_failed_train_back(failed):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.ok("retract_report", "4", **SLIP)
    assert failed.state["2"].failed
    assert SECTION in failed.state["2"].leg.sections


def test_a_later_word_from_the_train_stands(running):
    running.ok("report_stop", "2", chainage="300+00")
    entry = running.entry
    running.ok("report_arrival", "2", place=NAGYOROSZI)
    retracted = running.ok("retract_report", "2", entry=entry, **SLIP)
    assert (warnings(retracted), running.state["2"].at) == (["later_report_stands"], NAGYOROSZI)


def test_a_train_with_no_report_has_nothing_to_take_back(pair):
    assert pair.refused("retract_report", "2", **SLIP) == {"nothing_to_retract"}


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_reports_can_be_taken_back_in_any_order(running, order):
    before, entries = running.state["2"], []
    for do, fields in (
        ("report_stop", {"chainage": "330+00"}),
        ("report_arrival", {"place": NAGYOROSZI}),
        ("report_failure", {"chainage": "375+00"}),
    ):
        running.ok(do, "2", **fields)
        entries.append(running.entry)
    for index in order:
        running.ok("retract_report", "2", entry=entries[index], **SLIP)
    assert running.state["2"] == before


def test_a_duty_that_the_report_had_ended_is_owed_again(pair):
    pair.send_off("1", SZOKOLYA)
    owed = pair.state.duties
    pair.ok("report_arrival", "1", place=SZOKOLYA)
    pair.ok("retract_report", "1", **SLIP)
    assert [duty.kind for duty in owed] == ["tell_halt"]
    assert pair.state.duties == owed


def test_an_old_number_is_given_up_once_its_vehicles_are_found_under_the_new_one(sheet):
    sheet.ready("2", VAC, SZOKOLYA)
    sheet.run("2", SZOKOLYA)
    sheet.ready("1", SZOKOLYA, VAC, continues="2")
    sheet.irregular("retract_report", "2", **SLIP)
    assert sheet.refused("resolve_irregularity", "2", place=None, **SLIP) == {"train_exists"}
    sheet.ok("resolve_irregularity", "1", place=SZOKOLYA, **SLIP)
    sheet.ok("resolve_irregularity", "2", place=None, **SLIP)
    assert held(sheet) == {(SZOKOLYA, "3")}


def test_a_train_whose_restored_leave_leads_into_a_possession_is_named_with_its_foreman(running):
    running.ok("report_arrival", "2", place=NAGYOROSZI)
    stretch = {"origin": DIOSJENO, "to": NAGYOROSZI, "until": in_an_hour(running)}
    running.ok("grant_possession", **stretch, foreman="Munkavezető")
    assert warnings(running.send("retract_report", "2", **SLIP)) == ["stop_train", "warn_holder"]
