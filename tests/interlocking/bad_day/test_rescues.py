"""Failures, repairs, rescues and couplings."""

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
