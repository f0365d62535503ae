"""Trains that stand on another track than was meant, or on one with another train."""

import pytest

from interlocking.trains.dangers import dangers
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


@pytest.mark.parametrize("spot", [{"chainage": "287+50"}, {"place": DIOSJENO}])
def test_a_train_that_is_reported_back_in_its_station_holds_its_tracks(failed, spot):
    failed.irregular("report_stop", "2", **spot)
    assert held(failed) >= {(DIOSJENO, track) for track in "234"}


def test_a_second_rescue_couples_to_the_first_and_not_to_the_train_beyond(admitted):
    admitted.ok("report_arrival", "4", place=SZOKOLYA)
    admitted.ok("report_failure", "4", place=SZOKOLYA)
    admitted.ready("6", VAC, SZOKOLYA, kind="rescue", length_m=20)
    admitted.send_off("6", SZOKOLYA, "signal")
    admitted.ok("admit", "6", place=SZOKOLYA)
    admitted.ok("report_arrival", "6", place=SZOKOLYA)
    admitted.ok("report_coupled", "6")
    assert [train.number for train in admitted.state.trains] == ["2", "6"]


def test_a_wreck_that_is_moved_across_a_station_holds_its_tracks(sheet):
    sheet.ready("2", VAC, DIOSJENO, length_m=600)
    sheet.run("2", SZOKOLYA)
    sheet.send_off("2", DIOSJENO)
    sheet.ok("report_failure", "2", chainage="156+00")
    sheet.ok("cancel_train", "2", wreck=True, note="Kisiklott")
    number = sheet.state.obstructions[0].number
    sheet.ok("report_obstruction", obstruction=number, chainage="146+00", note="Kisiklott")
    assert (SZOKOLYA, "3") in held(sheet)


def test_a_long_train_that_sets_back_too_far_holds_the_section_beyond(sheet):
    sheet.ready("2", VAC, DIOSJENO, length_m=400)
    sheet.run("2", SZOKOLYA)
    sheet.send_off("2", DIOSJENO)
    sheet.ok("set_back", "2", chainage="200+00", **STANDS)
    sheet.ok("report_stop", "2", chainage="143+50")
    assert "Vác-DCM – Szokolya" in held(sheet)


def test_shunting_does_not_reach_into_the_next_station(shunting):
    shunting.irregular("report_stop", "2", chainage="280+00")


def test_work_can_begin_round_a_sound_train_that_obstructions_have_trapped(running):
    running.ok("order_stop", "2")
    running.ok("report_stop", "2", chainage="330+00")
    stretch = {"origin": DIOSJENO, "to": NAGYOROSZI, "foreman": "Munkavezető"}
    running.refused("grant_possession", **stretch, until=in_an_hour(running))
    for chainage in ("310+00", "350+00"):
        running.ok("report_obstruction", chainage=chainage, note="Földcsuszamlás")
    running.ok("grant_possession", **stretch, until=in_an_hour(running))
    running.ready("4", DIOSJENO, NAGYOROSZI, kind="works")
    given = running.ok("give_authority", "4", to=NAGYOROSZI, limit="line", foreman="Munkavezető")
    assert given.events[0].warned_of[0].startswith("A 2 sz. vonat a 330+00 szelvényben áll.")
