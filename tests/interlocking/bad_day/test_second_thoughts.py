"""A later word that shows an earlier one to have been wrong or incomplete."""

import pytest

from interlocking.trains.dangers import dangers
from lines import shipped
from tests.interlocking.bad_day.helpers import (
    SECTION,
    STANDS,
    held,
    in_an_hour,
    send_rescue,
    warnings,
)
from tests.interlocking.sheet import DIOSJENO, NAGYOROSZI, SZOKOLYA, Sheet


@pytest.fixture
def coupled(failed):
    """Rescue 4 is recorded as coupled to train 2 at 340+00."""
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    return failed


@pytest.mark.parametrize("report", ["report_stop", "report_failure"])
def test_a_rescue_that_is_found_far_short_puts_its_coupling_in_doubt(coupled, report):
    coupled.irregular(report, "4", chainage="300+00")
    coupled.ok("resolve_irregularity", "4", chainage="300+00", note="Áll")
    coupled.ok("resolve_irregularity", "2", chainage="340+00", note="Áll")
    assert coupled.state["2"].failed
    assert not coupled.state["4"].coupled


@pytest.mark.parametrize("has_arrived", [False, True])
def test_a_late_word_that_only_a_part_was_taken_leaves_an_obstruction(coupled, has_arrived):
    coupled.ok("set_back", "4", **STANDS)
    if has_arrived:
        coupled.ok("report_arrival", "4", place=DIOSJENO)
    coupled.ok("report_coupled", "4", other="2", whole=False)
    assert [(x.chainage, x.sections) for x in coupled.state.obstructions] == [(34000, (SECTION,))]
    assert coupled.repeats("report_coupled", "4", whole=False)


def test_taking_back_the_stop_that_a_set_back_rested_on_names_the_train(running):
    running.ok("report_obstruction", chainage="320+00", note="Fa")
    running.ok("report_stop", "2", chainage="300+00")
    running.ok("set_back", "2", **STANDS)
    running.send("retract_report", "2", note="Téves szelvény")
    assert [danger.train for danger in dangers(running.scene)] == ["2"]


def test_an_end_of_shunting_that_is_said_again_with_another_track_is_news(shunting):
    ended = {"place": SZOKOLYA, "leader": "Tolatásvezető", "secured": True}
    shunting.ok("report_shunting_ended", **ended)
    assert warnings(shunting.ok("report_shunting_ended", **ended, track="3")) == ["track_in_doubt"]
    assert held(shunting) == {(SZOKOLYA, "1"), (SZOKOLYA, "3")}
    assert shunting.repeats("report_shunting_ended", **ended, track="3")


@pytest.mark.parametrize("place", [{}, {"place": "Fenyveshegy"}])
def test_the_chainage_of_a_branchs_terminus_is_on_the_main_line_too(sheet, place):
    sheet.ok("report_obstruction", chainage="40+00", note="Fa", **place)
    assert "Vác-DCM – Szokolya" in held(sheet)


def test_a_long_train_that_has_only_started_is_still_across_the_narrow_gauge():
    sheet = Sheet(shipped.layout("23"))
    sheet.ok("open_train", "2", origin="Csömödér-Páka", to="Rédics", length_m=550)
    sheet.run("2", "Lenti")
    sheet.authorise("2", "Rédics")
    sheet.ok("report_departure", "2", place="Lenti", whole=False)
    assert "on_the_crossing" in sheet.refused("give_narrow_gauge_consent", person="Kisvasutas")


def test_an_obstruction_on_one_track_of_its_station_may_be_on_the_narrow_gauge():
    sheet = Sheet(shipped.layout("23"))
    sheet.ok("report_obstruction", chainage="854+91", track="2", note="Kocsi")
    assert "obstructed" in sheet.refused("give_narrow_gauge_consent", person="Kisvasutas")


def end_shunting(sheet, leader="Tolatásvezető", **fields):
    return sheet.ok("report_shunting_ended", place=SZOKOLYA, leader=leader, secured=True, **fields)


def test_a_corrected_end_of_shunting_follows_the_vehicles_to_their_new_number(shunting):
    end_shunting(shunting)
    shunting.ok("open_train", "4", origin=SZOKOLYA, to=DIOSJENO, continues="2")
    shunting.ok("open_train", "6", origin=SZOKOLYA, to=DIOSJENO, continues="4")
    assert warnings(end_shunting(shunting, track="3")) == ["track_in_doubt"]
    assert held(shunting) == {(SZOKOLYA, "1"), (SZOKOLYA, "3")}


def test_a_corrected_end_of_shunting_is_about_the_train_of_the_leader_who_says_it(shunting):
    end_shunting(shunting)
    shunting.ok("report_lock_restored", place=SZOKOLYA, holder="Tolatásvezető")
    shunting.ready("1", SZOKOLYA, "Vác", length_m=50)
    common = {"place": SZOKOLYA, "until": in_an_hour(shunting)}
    shunting.ok("release_lock", "1", holder="Másik", **common)
    shunting.ok("permit_shunting", "1", leader="Másik", **common)
    end_shunting(shunting, "Másik")
    end_shunting(shunting, track="3")
    assert (shunting.state["2"].track, shunting.state["1"].track) == ("3", "2")


@pytest.mark.parametrize("other", [{}, {"other": "2"}])
def test_a_part_left_behind_can_be_reported_under_the_rescues_new_number(failed, other):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.ok("deliver_order", "4")
    failed.ok("set_back", "4", **STANDS)
    failed.ok("report_arrival", "4", place=DIOSJENO)
    failed.ok("open_train", "5", origin=DIOSJENO, to=SZOKOLYA, continues="4")
    failed.ok("report_coupled", "5", whole=False, **other)
    assert [each.sections for each in failed.state.obstructions] == [(SECTION,)]


def test_an_old_number_is_not_given_up_until_its_vehicles_are_found(sheet):
    sheet.ready("2", NAGYOROSZI, "Drégelypalánk")
    sheet.run("2", "Drégelypalánk")
    sheet.ok("open_train", "3", origin="Drégelypalánk", to=NAGYOROSZI, continues="2")
    sheet.irregular("report_failure", "2", chainage="430+00")
    assert sheet.refused("resolve_irregularity", "2", place=None, note="Áll") == {"train_irregular"}
    sheet.ok("resolve_irregularity", "3", chainage="430+00", note="Áll")
    sheet.ok("resolve_irregularity", "2", place=None, note="Áll")
    assert held(sheet) == {"Nagyoroszi – Drégelypalánk"}


def test_a_part_left_at_an_earlier_coupling_lies_where_that_train_stood(failed):
    failed.ready("6", SZOKOLYA, DIOSJENO, length_m=100)
    failed.ok("give_authority", "6", to=DIOSJENO, track="4")
    failed.ok("confirm_read_back", "6")
    failed.ok("report_failure", "6", chainage="285+00")
    failed.ok("report_arrival", "6", place=DIOSJENO)
    failed.ready("4", DIOSJENO, NAGYOROSZI, kind="rescue", length_m=20)
    failed.ok("report_coupled", "4", other="6")
    failed.send_off("4", NAGYOROSZI, "line")
    failed.ok("report_coupled", "4")
    failed.ok("report_coupled", "4", other="6", whole=False)
    assert [each.tracks for each in failed.state.obstructions] == [((DIOSJENO, "4"),)]


def test_a_part_left_behind_does_not_move_with_a_rescue_that_sets_back_and_fails(failed):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.ok("deliver_order", "4")
    failed.ok("set_back", "4", **STANDS)
    failed.ok("report_failure", "4", chainage="300+00")
    failed.ok("report_coupled", "4", whole=False)
    assert [each.chainage for each in failed.state.obstructions] == [34000]


def test_a_corrected_end_of_shunting_brings_stabled_vehicles_back(shunting):
    end_shunting(shunting)
    shunting.ok("cancel_train", "2", note="Elmarad")
    shunting.ok("stable_train", "2", note="Félreállt")
    assert end_shunting(shunting, track="1").events == ()
    said = {"place": SZOKOLYA, "leader": "Tolatásvezető", "secured": True, "track": "2"}
    assert shunting.irregular("report_shunting_ended", **said) == {"contradicts_its_end"}
    shunting.ok("resolve_irregularity", "2", place=SZOKOLYA, note="Áll")
    assert held(shunting) == {(SZOKOLYA, "2")}


@pytest.mark.parametrize("renumbered", [False, True])
@pytest.mark.parametrize(
    ("do", "spot"),
    [
        ("report_stop", {"chainage": "340+00"}),
        ("report_stop", {"chainage": "371+00"}),
        ("report_stop_at_signal", {"place": NAGYOROSZI}),
    ],
)
def test_a_stop_that_is_dated_after_a_false_arrival_exposes_it(running, renumbered, do, spot):
    running.wait(10)
    running.ok("report_arrival", "2", place=NAGYOROSZI)
    running.wait(5)
    if renumbered:
        running.ok("open_train", "4", origin=NAGYOROSZI, to="Drégelypalánk", continues="2")
    else:
        running.authorise("2", "Drégelypalánk")
    assert running.earlier(7, do, "2", **spot).outcome == "accepted"
    assert SECTION not in held(running)
    assert running.earlier(2, do, "2", **spot).outcome == "irregular"
    assert SECTION in held(running)


def test_a_repair_during_a_false_coupling_is_kept_when_the_coupling_is_taken_back(failed):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.ok("report_ready", "2")
    assert "stop_train" in warnings(failed.send("retract_report", "4", note="Tévedés"))
    assert not failed.state["2"].failed


def test_a_train_that_was_turned_round_by_mistake_is_found_with_its_old_track_and_failure(sheet):
    sheet.ready("2", SZOKOLYA, DIOSJENO, length_m=100)
    sheet.authorise("2", DIOSJENO)
    sheet.ok("report_arrival", "2", place=DIOSJENO)
    sheet.ok("open_train", "3", origin=DIOSJENO, to=SZOKOLYA, continues="2")
    sheet.irregular("report_failure", "2", chainage="145+20")
    sheet.ok("resolve_irregularity", "3", chainage="145+20", note="Áll")
    sheet.ok("resolve_irregularity", "2", place=None, note="Áll")
    assert (SZOKOLYA, "3") in held(sheet)
    assert sheet.state["3"].failed


@pytest.mark.parametrize("goes_on", [False, True])
def test_a_rescue_that_is_short_of_its_load_puts_the_coupling_in_doubt(failed, goes_on):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.ok("deliver_order", "4")
    if goes_on:
        failed.ok("admit", "4", place=NAGYOROSZI)
    assert failed.refused("set_back", "4", chainage="300+00", **STANDS) == {"not_where_allowed"}
    failed.irregular("report_stop", "4", chainage="300+00")
    assert SECTION in failed.state.stray("2").sections


def test_a_train_that_nobody_knows_holds_every_running_track_until_one_is_named(sheet):
    sheet.irregular("report_stop", "2", place=SZOKOLYA)
    found = sheet.ok("resolve_irregularity", "2", place=SZOKOLYA, note="Áll")
    assert held(sheet) == {(SZOKOLYA, "2"), (SZOKOLYA, "3")}
    assert "track_in_doubt" in warnings(found)
