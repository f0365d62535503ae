"""Trains that stand on another track than was meant, or on one with another train."""

import pytest

from interlocking.rules.dangers import dangers
from tests.interlocking.bad_day.helpers import STANDS, held, in_an_hour
from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, VAC


@pytest.fixture
def admitted(sheet):
    """Rescue 4 is admitted onto the track at Szokolya on which train 2 has failed."""
    sheet.ready("2", SZOKOLYA, DIOSJENO, length_m=50)
    sheet.ok("report_failure", "2", place=SZOKOLYA)
    sheet.ready("4", VAC, DIOSJENO, kind="rescue", length_m=20)
    sheet.send_off("4", SZOKOLYA, "signal")
    sheet.ok("admit", "4", place=SZOKOLYA)
    return sheet


def test_a_rescue_does_not_run_through_the_failed_train(admitted):
    assert "track_held" in admitted.refused("allow_pass", "4", place=SZOKOLYA, to=DIOSJENO)


def test_neither_a_new_number_nor_a_repair_lets_it_go_on_before_the_other(admitted):
    admitted.ok("report_arrival", "4", place=SZOKOLYA)
    admitted.ready("6", SZOKOLYA, DIOSJENO, continues="4")
    admitted.ok("report_ready", "2")
    assert "track_held" in admitted.refused("give_authority", "6", to=DIOSJENO)
    admitted.run("2", DIOSJENO)
    admitted.run("6", DIOSJENO)


@pytest.fixture
def entering(sheet):
    """Train 2 has leave from Szokolya to track 2 at Diósjenő."""
    sheet.ready("2", SZOKOLYA, DREGELYPALANK, length_m=100)
    sheet.ok("give_authority", "2", to=DIOSJENO, track="2")
    sheet.ok("confirm_read_back", "2")
    return sheet


def test_a_stop_on_another_track_than_was_promised_holds_that_track(entering):
    entering.irregular("report_stop", "2", place=DIOSJENO, track="3")
    entering.ok("resolve_irregularity", "2", place=DIOSJENO, note="Áll")
    assert held(entering) == {(DIOSJENO, "3")}


def test_shunting_that_ends_on_anothers_track_names_that_train(entering):
    entering.ok("report_arrival", "2", place=DIOSJENO)
    permit = {"place": DIOSJENO, "leader": "Vezető"}
    entering.ok("permit_shunting", "2", **permit, track="3", until=in_an_hour(entering))
    entering.ready("1", NAGYOROSZI, VAC)
    entering.ok("give_authority", "1", to=DIOSJENO, track="4")
    entering.irregular("report_shunting_ended", **permit, secured=True, track="4")
    assert [danger.train for danger in dangers(entering.scene)] == ["1"]


def test_a_train_that_stopped_while_setting_back_goes_on_reaching_both_ways(sheet):
    sheet.ready("2", SZOKOLYA, DREGELYPALANK, length_m=400)
    sheet.send_off("2", DIOSJENO)
    sheet.ok("set_back", "2", chainage="282+00", **STANDS)
    sheet.ok("order_stop", "2")
    sheet.ok("report_stop", "2", chainage="277+00")
    before = held(sheet)
    assert (DIOSJENO, "2") in before
    sheet.ok("report_failure", "2", chainage="277+00")
    assert held(sheet) == before


def test_a_forbidden_shunting_permit_from_paper_is_held(sheet):
    sheet.ready("2", SZOKOLYA, DIOSJENO, length_m=50)
    common = {"place": SZOKOLYA, "until": in_an_hour(sheet)}
    sheet.ok("release_lock", "2", holder="Vezető", **common)
    permit = sheet.from_paper(0, "permit_shunting", "2", leader="Vezető", track="2", **common)
    assert permit.outcome == "irregular"
    sheet.ok("report_shunting_ended", place=SZOKOLYA, leader="Vezető", secured=True)
    assert held(sheet) == {(SZOKOLYA, "2")}
