"""Failures, repairs, rescues and couplings."""

import pytest

from interlocking.steps import next_step
from journal.narration import words
from lines import shipped
from tests.interlocking.bad_day.helpers import SECTION, STANDS, held, send_rescue, warnings
from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, VAC, Sheet


def test_a_failure_in_a_station_is_no_offence_and_keeps_the_track(sheet):
    sheet.ready("2", VAC, DIOSJENO)
    sheet.run("2", SZOKOLYA)
    sheet.ok("report_failure", "2", place=SZOKOLYA)
    assert (sheet.state.strays, held(sheet)) == ((), {(SZOKOLYA, "3")})
    assert sheet.refused("give_authority", "2", to=DIOSJENO) == {"train_failed"}
    sheet.ok("report_ready", "2")
    sheet.ok("give_authority", "2", to=DIOSJENO)


def test_a_failed_train_that_corrects_its_chainage_is_rescued_and_the_rescue_is_warned(failed):
    send_rescue(failed)
    corrected = failed.ok("report_failure", "2", chainage="300+00")
    assert [(x.code, x.facts["other"]) for x in corrected.warnings] == [("warn_train", "4")]
    failed.ok("deliver_order", "4")
    failed.ok("report_coupled", "4")
    assert failed.state["4"].leg.stopped_at == 30000


def test_a_repaired_train_can_fail_again_at_the_same_spot(failed):
    failed.ok("report_ready", "2")
    failed.ok("report_failure", "2", chainage="340+00")
    assert failed.state["2"].failed


def test_a_coupling_takes_the_nearer_of_two_failed_trains_and_the_next_takes_the_other(failed):
    send_rescue(failed)
    failed.ok("report_failure", "4", chainage="310+00")
    send_rescue(failed, "6")
    failed.ok("report_coupled", "6")
    assert [train.number for train in failed.state.trains] == ["2", "6"]
    assert failed.repeats("report_coupled", "6")
    failed.authorise("6", NAGYOROSZI, "line")
    failed.ok("report_coupled", "6")
    assert [train.number for train in failed.state.trains] == ["6"]
    assert failed.state["6"].length_m == 240


def test_a_rescue_from_behind_may_say_that_it_stands_at_the_rear_of_the_train(failed):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.ok("report_stop", "4", chainage="338+00")
    assert failed.irregular("report_stop", "4", chainage="320+00")


def test_ready_from_a_train_that_is_recorded_as_hauled_away_holds_its_section_again(failed):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    assert warnings(failed.ok("report_ready", "2")) == ["recorded_as_ended"]
    failed.ok("set_back", "4", **STANDS)
    failed.ok("report_arrival", "4", place=DIOSJENO)
    assert SECTION not in held(failed)
    assert failed.irregular("report_ready", "2") == {"contradicts_its_end"}
    assert SECTION in held(failed)
    failed.ok("resolve_irregularity", "2", chainage="340+00", note="Próba")
    failed.ok("admit", "2", place=NAGYOROSZI)


def test_a_rescue_that_faces_a_repaired_train_sets_back_and_ends_its_run(failed):
    failed.ready("1", DREGELYPALANK, DIOSJENO, kind="rescue", length_m=20)
    failed.run("1", NAGYOROSZI)
    failed.send_off("1", DIOSJENO, "line")
    failed.ok("report_ready", "2")
    failed.ok("order_stop", "1")
    failed.ok("report_stop", "1", chainage="360+00")
    failed.ok("set_back", "1", **STANDS)
    failed.ok("report_arrival", "1", place=NAGYOROSZI)
    assert failed.state["1"].ended


def test_on_line_24_a_rescue_that_is_not_needed_can_leave():
    batyk, grot = "Zalabér-Batyk", "Zalaszentgrót"
    sheet = Sheet(shipped.layout("24"))
    for number, kind in (("1", "freight"), ("3", "rescue")):
        sheet.ready(number, batyk, grot, kind=kind)
        sheet.run(number, grot)
    for number, was in (("4", "3"), ("2", "1")):
        sheet.ready(number, grot, batyk, continues=was)
        sheet.run(number, batyk)
    assert held(sheet) == set()


def test_a_new_number_keeps_what_is_known_of_the_vehicles(sheet):
    sheet.ready("2", VAC, SZOKOLYA, length_m=120, light_vehicle=True)
    sheet.run("2", SZOKOLYA)
    sheet.ok("report_failure", "2", place=SZOKOLYA)
    sheet.ok("open_train", "1", origin=SZOKOLYA, to=VAC, continues="2")
    train = sheet.state["1"]
    assert (train.length_m, train.light, train.failed, train.track) == (120, True, True, "3")


def test_a_rescue_from_ahead_meets_the_failed_train_before_the_failed_rescue_behind_it(failed):
    send_rescue(failed)
    failed.ok("report_failure", "4", chainage="340+00")
    send_rescue(failed, "1", NAGYOROSZI, DIOSJENO)
    failed.ok("report_coupled", "1")
    assert [train.number for train in failed.state.trains] == ["4", "1"]


def test_a_train_of_unknown_length_stays_so_behind_a_short_engine(sheet):
    sheet.ready("2", SZOKOLYA, DIOSJENO)
    sheet.authorise("2", DIOSJENO)
    sheet.ok("report_failure", "2", chainage="145+20")
    send_rescue(sheet, "1", DIOSJENO, SZOKOLYA)
    sheet.ok("report_coupled", "1")
    sheet.ok("set_back", "1", **STANDS)
    assert sheet.state["1"].length_m is None
    assert (SZOKOLYA, "3") in held(sheet)


@pytest.mark.parametrize("head", [{"place": SZOKOLYA}, {"chainage": "140+00"}])
def test_a_rescue_is_told_of_a_tail_that_reaches_into_its_section_and_can_draw_it_out(sheet, head):
    sheet.ready("1", DIOSJENO, VAC, kind="freight", length_m=600)
    sheet.run("1", SZOKOLYA)
    sheet.authorise("1", VAC)
    sheet.ok("report_failure", "1", **head)
    sheet.ready("3", DIOSJENO, SZOKOLYA, kind="rescue")
    rear = "146+00" if "chainage" in head else "150+91"
    assert any(rear in order for order in sheet.orders("3"))
    sheet.send_off("3", SZOKOLYA, "line")
    sheet.ok("report_coupled", "3")
    sheet.ok("set_back", "3", **STANDS)


def test_a_second_rescue_is_told_that_a_drawn_train_may_reach_either_way(failed):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.ok("set_back", "4", **STANDS)
    failed.ok("report_failure", "4", chainage="320+00")
    failed.ready("1", NAGYOROSZI, DIOSJENO, kind="rescue")
    assert any("317+80" in order and "322+20" in order for order in failed.orders("1"))


def test_a_rescue_onto_an_occupied_track_is_told_so_and_no_tick_calls_it_free(sheet):
    sheet.ready("1", DIOSJENO, VAC)
    sheet.run("1", SZOKOLYA)
    sheet.ok("report_failure", "1", place=SZOKOLYA)
    sheet.ready("3", DIOSJENO, SZOKOLYA, kind="rescue")
    sheet.send_off("3", SZOKOLYA, "signal")
    admitted = sheet.ok("admit", "3", place=SZOKOLYA)
    assert "A vágány foglalt" in words(sheet.scene, admitted.events, "")
    assert "track_free" not in [condition.name for condition in admitted.conditions]


def test_a_failed_train_waits_only_for_a_rescue_that_comes_to_it(failed):
    failed.ready("4", VAC, SZOKOLYA, kind="rescue")
    assert next_step(failed.scene, failed.state["2"]).action.do == "open_train"
    failed.ready("6", DIOSJENO, NAGYOROSZI, kind="rescue")
    assert next_step(failed.scene, failed.state["2"]).waits_for.code == "awaits_rescue"


def test_a_failed_train_is_refused_a_number_of_the_wrong_parity(sheet):
    sheet.ready("1", DIOSJENO, SZOKOLYA)
    sheet.run("1", SZOKOLYA)
    sheet.ok("report_failure", "1", place=SZOKOLYA)
    assert sheet.refused("open_train", "3", origin=SZOKOLYA, to=DIOSJENO, continues="1")


END_OF_SHUNTING = {"place": SZOKOLYA, "leader": "Tolatásvezető", "secured": True}


def test_a_train_that_fails_while_shunting_holds_both_tracks_until_one_is_named(shunting):
    shunting.ok("report_failure", "2", place=SZOKOLYA)
    assert warnings(shunting.ok("report_shunting_ended", **END_OF_SHUNTING)) == ["track_in_doubt"]
    assert held(shunting) == {(SZOKOLYA, "1"), (SZOKOLYA, "3"), "Szokolya – Diósjenő"}
    shunting.ok("report_stop", "2", place=SZOKOLYA, track="3")
    shunting.ok("report_arrival", "2", place=SZOKOLYA)
    assert held(shunting) == {(SZOKOLYA, "3")}


def test_a_failure_beyond_the_signal_while_shunting_is_no_offence(shunting):
    shunting.ok("report_stop", "2", chainage="147+00")
    shunting.ok("report_failure", "2", chainage="147+00")
    shunting.ok("report_shunting_ended", **END_OF_SHUNTING)
    assert shunting.state["2"].failed
    assert held(shunting) == {"Szokolya – Diósjenő"}


def test_on_line_24_a_train_that_faces_a_failed_one_draws_back_and_waits_for_the_rescue():
    batyk, grot = "Zalabér-Batyk", "Zalaszentgrót"
    sheet = Sheet(shipped.layout("24"))
    sheet.ready("1", batyk, grot)
    sheet.authorise("1", grot)
    sheet.ok("report_failure", "1", chainage="8+50")
    sheet.irregular("report_departure", "2", place=grot)
    sheet.ok("resolve_irregularity", "2", chainage="30+00", note="Próba")
    sheet.ok("set_back", "2", **STANDS)
    sheet.ok("report_arrival", "2", place=grot)
    send_rescue(sheet, "3", batyk, grot)
    sheet.ok("report_coupled", "3")
    sheet.ok("set_back", "3", **STANDS)


def test_a_coupled_train_frees_the_section_that_it_took_over_once_it_is_wholly_inside():
    batyk, grot = "Zalabér-Batyk", "Zalaszentgrót"
    sheet = Sheet(shipped.layout("24"))
    sheet.ready("1", batyk, grot, length_m=100)
    sheet.authorise("1", grot)
    sheet.ok("report_failure", "1", place=grot)
    send_rescue(sheet, "3", batyk, grot)
    sheet.ok("report_stop_at_signal", "3", place=grot)
    sheet.ok("admit", "3", place=grot)
    sheet.ok("report_arrival", "3", place=grot)
    sheet.ok("report_coupled", "3")
    assert held(sheet) == {(grot, "II"), f"{batyk} – {grot}"}
    assert warnings(sheet.ok("report_arrival", "3", place=grot)) == ["taken_as_inside"]
    assert held(sheet) == {(grot, "II")}


def test_a_train_that_fails_just_outside_while_shunting_holds_both_its_tracks(shunting):
    shunting.ok("report_failure", "2", chainage="145+20")
    shunting.ok("report_shunting_ended", **END_OF_SHUNTING)
    assert held(shunting) == {"Szokolya – Diósjenő", (SZOKOLYA, "1"), (SZOKOLYA, "3")}


def test_a_rescue_couples_to_the_wagons_that_lie_before_the_failed_train(failed):
    failed.ok("report_obstruction", chainage="310+00", note="A vonat leszakadt része")
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    assert failed.state["2"].failed
    assert "section_held" in failed.refused("admit", "4", place=NAGYOROSZI)
    failed.ok("set_back", "4", **STANDS)


def test_a_rescue_that_is_found_at_a_staffed_station_keeps_its_track(failed):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.ok("set_back", "4", **STANDS)
    failed.irregular("report_arrival", "4", place=NAGYOROSZI)
    failed.ok("resolve_irregularity", "4", place=DIOSJENO, track="2", note="Áll")
    assert held(failed) == {(DIOSJENO, "2")}


def test_a_rescue_does_not_go_on_through_the_failed_train_on_its_track(sheet):
    sheet.ready("2", DIOSJENO, DREGELYPALANK, length_m=50)
    sheet.run("2", NAGYOROSZI)
    sheet.ok("report_failure", "2", place=NAGYOROSZI)
    sheet.ready("4", DIOSJENO, DREGELYPALANK, kind="rescue", length_m=20)
    sheet.send_off("4", NAGYOROSZI, "signal")
    sheet.ok("admit", "4", place=NAGYOROSZI)
    sheet.ok("report_arrival", "4", place=NAGYOROSZI)
    assert "track_held" in sheet.refused("give_permission", "4", to=DREGELYPALANK)
    sheet.ok("report_coupled", "4")
    sheet.run("4", DREGELYPALANK)
