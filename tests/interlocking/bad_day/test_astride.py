"""A train that stands across the end of a station, and one slip about it."""

import pytest

from lines import shipped
from tests.interlocking.bad_day.helpers import SECTION, STANDS, held, send_rescue, warnings
from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, Sheet

WHY = {"note": "Próba"}
BEHIND = "Szokolya – Diósjenő"


@pytest.fixture
def leaving(sheet):
    """Train 2, of 200 m, has come in on track 3 at Diósjenő and may go on to Nagyoroszi."""
    sheet.ready("2", SZOKOLYA, DREGELYPALANK, kind="freight", length_m=200)
    sheet.ok("give_authority", "2", to=DIOSJENO, track="3")
    sheet.ok("confirm_read_back", "2")
    sheet.ok("report_arrival", "2", place=DIOSJENO)
    sheet.authorise("2", NAGYOROSZI)
    return sheet


def test_a_failure_that_names_only_the_station_does_not_confirm_a_retracted_arrival(running):
    running.ok("report_arrival", "2", place=NAGYOROSZI)
    arrival = running.entry
    running.ok("report_failure", "2", place=NAGYOROSZI)
    assert running.irregular("retract_report", "2", entry=arrival, **WHY) == {
        "whereabouts_in_doubt"
    }
    assert SECTION in held(running)
    running.ok("resolve_irregularity", "2", chainage="371+00", **WHY)
    assert held(running) == {SECTION, (NAGYOROSZI, "2")}
    assert running.state["2"].failed


@pytest.mark.parametrize("do", ["report_stop", "report_failure"])
def test_a_corrected_chainage_holds_the_track_that_the_wrong_one_freed(leaving, do):
    leaving.ok(do, "2", chainage="298+00")
    assert (DIOSJENO, "3") not in held(leaving)
    leaving.ok(do, "2", chainage="288+00")
    assert (DIOSJENO, "3") in held(leaving)
    assert (DIOSJENO, "2") not in held(leaving)


def test_a_train_that_sets_back_may_still_be_on_the_track_that_it_left(leaving):
    leaving.ok("report_stop", "2", chainage="298+00")
    leaving.ok("set_back", "2", **STANDS)
    promised = leaving.state["2"].legs[0].track
    failure = leaving.ok("report_failure", "2", chainage="288+00")
    assert held(leaving) == {SECTION, (DIOSJENO, "3"), (DIOSJENO, promised)}
    assert "track_in_doubt" in warnings(failure)


def test_a_track_that_the_crew_has_named_stays_the_only_one(leaving):
    leaving.ok("report_stop", "2", chainage="298+00")
    leaving.ok("set_back", "2", **STANDS)
    leaving.ok("report_failure", "2", chainage="288+00", track="3")
    assert leaving.repeats("report_failure", "2", chainage="288+00")
    assert held(leaving) == {SECTION, (DIOSJENO, "3")}


def test_a_train_that_was_setting_back_is_found_with_the_section_behind_its_driver(leaving):
    leaving.ok("set_back", "2", chainage="298+00", **STANDS)
    leaving.ok("report_arrival", "2", place=DIOSJENO)
    leaving.irregular("report_stop", "2", chainage="286+50")
    leaving.ok("resolve_irregularity", "2", chainage="286+50", **WHY)
    assert SECTION in held(leaving)
    assert BEHIND not in held(leaving)


def test_a_rescue_is_found_on_the_track_that_it_was_promised(leaving):
    leaving.ok("report_failure", "2", chainage="288+00")
    leaving.ready("4", SZOKOLYA, DIOSJENO, kind="rescue", length_m=20)
    leaving.ok("deliver_order", "4")
    leaving.ok("give_authority", "4", to=DIOSJENO, track="4")
    leaving.ok("confirm_read_back", "4")
    leaving.ok("report_arrival", "4", place=DIOSJENO)
    leaving.irregular("report_stop", "4", chainage="278+30")
    leaving.ok("resolve_irregularity", "4", chainage="278+30", **WHY)
    assert {BEHIND, (DIOSJENO, "4")} <= held(leaving)


def test_a_train_that_was_shunted_has_no_front_under_its_new_number(shunting):
    shunting.ok("report_shunting_ended", place=SZOKOLYA, leader="Tolatásvezető", secured=True)
    shunting.ok("open_train", "4", origin=SZOKOLYA, to=DIOSJENO, continues="2")
    assert shunting.state["4"].has_no_front


def test_a_train_that_fails_where_it_starts_holds_each_track_until_one_is_named():
    sheet = Sheet(shipped.layout("23"))
    sheet.ok("open_train", "2", origin="Lenti", to="Rédics", length_m=100)
    assert "track_in_doubt" in warnings(sheet.ok("report_failure", "2", place="Lenti"))
    assert held(sheet) == {("Lenti", "2"), ("Lenti", "3")}
    sheet.ok("report_failure", "2", place="Lenti", track="3")
    assert held(sheet) == {("Lenti", "3")}


def test_a_rescue_that_is_let_onto_an_occupied_track_may_couple_before_it_is_inside(running):
    running.ok("report_arrival", "2", place=NAGYOROSZI)
    running.ok("report_failure", "2", place=NAGYOROSZI)
    running.ready("4", DIOSJENO, NAGYOROSZI, kind="rescue", length_m=20)
    running.send_off("4", NAGYOROSZI, "signal")
    running.ok("report_stop_at_signal", "4", place=NAGYOROSZI)
    running.ok("admit", "4", place=NAGYOROSZI)
    running.ok("report_coupled", "4")
    assert held(running) == {SECTION, (NAGYOROSZI, "2")}
    assert running.state.train("2") is None
    running.ok("report_arrival", "4", place=NAGYOROSZI)
    assert held(running) == {(NAGYOROSZI, "2")}


def test_a_new_number_for_vehicles_that_never_came_can_be_given_up(sheet):
    sheet.ready("1", DREGELYPALANK, NAGYOROSZI)
    sheet.authorise("1", NAGYOROSZI)
    sheet.ok("report_arrival", "1", place=NAGYOROSZI)
    sheet.ok("open_train", "2", origin=NAGYOROSZI, to=DREGELYPALANK, continues="1")
    sheet.irregular("report_stop", "1", place=DREGELYPALANK)
    sheet.ok("resolve_irregularity", "1", place=DREGELYPALANK, **WHY)
    sheet.ok("resolve_irregularity", "2", place=None, **WHY)
    assert held(sheet) == set()


@pytest.mark.parametrize("said", [{}, {"chainage": "298+00"}])
def test_a_train_that_has_set_back_holds_its_old_track_until_one_is_named(leaving, said):
    leaving.ok("report_departure", "2", place=DIOSJENO, whole=False)
    leaving.ok("set_back", "2", **said, **STANDS)
    arrival = leaving.ok("report_arrival", "2", place=DIOSJENO)
    assert (DIOSJENO, "3") in held(leaving)
    assert ("track_in_doubt" in warnings(arrival)) == (len(held(leaving)) > 1)
    leaving.ok("report_stop", "2", place=DIOSJENO, track="3")
    assert held(leaving) == {(DIOSJENO, "3")}


@pytest.mark.parametrize("sets_back", [False, True])
def test_a_rescue_may_be_on_the_track_that_its_load_was_thought_to_have_left(leaving, sets_back):
    leaving.ok("report_failure", "2", chainage="298+00")
    send_rescue(leaving, "1", NAGYOROSZI, DIOSJENO)
    leaving.ok("report_coupled", "1")
    if sets_back:
        leaving.ok("set_back", "1", **STANDS)
        leaving.ok("report_failure", "1", chainage="288+00")
    else:
        leaving.irregular("report_stop", "1", chainage="288+00")
        leaving.ok("resolve_irregularity", "1", chainage="288+00", **WHY)
        leaving.ok("resolve_irregularity", "2", place=None, **WHY)
    assert (DIOSJENO, "3") in held(leaving)


def test_a_train_may_fail_on_the_track_that_its_shunting_permit_names(shunting):
    shunting.ok("report_failure", "2", place=SZOKOLYA, track="1")
    assert {(SZOKOLYA, "1"), (SZOKOLYA, "3")} <= held(shunting)


def test_a_rescue_that_has_stopped_on_the_failed_trains_track_may_couple_to_it():
    sheet, station = Sheet(shipped.layout("24")), "Zalaszentgrót"
    for number, kind in (("1", "freight"), ("5", "rescue")):
        sheet.ok("open_train", number, origin="Zalabér-Batyk", to=station, kind=kind, length_m=40)
        crew = {"driver": "Mozdonyvezető", "phone": "+36 30 000 0000", "shunting_leader": "Vezető"}
        sheet.ok("check_in", number, **crew)
        sheet.ok("confirm_keys", number)
        sheet.ok("deliver_order", number)
        sheet.ok("give_permission", number, to=station)
        sheet.ok("give_authority", number, to=station)
        if kind == "freight":
            sheet.ok("report_arrival", number, place=station)
        sheet.ok("report_failure", number, place=station)
    sheet.ok("report_ready", "5")
    sheet.ok("report_coupled", "5", other="1")
    sheet.ok("report_arrival", "5", place=station)
    assert held(sheet) == {(station, "II")}


@pytest.mark.parametrize(
    ("do", "said"),
    [("report_stop", {"track": "3"}), ("report_failure", {"track": "3"}), ("report_departure", {})],
)
def test_an_old_report_frees_nothing_of_a_train_that_has_set_back_since(leaving, do, said):
    leaving.wait(10)
    leaving.ok("set_back", "2", chainage="298+00", **STANDS)
    leaving.ok("report_arrival", "2", place=DIOSJENO)
    if do == "report_departure":
        leaving.authorise("2", NAGYOROSZI)
    before = held(leaving)
    assert "overtaken" in warnings(leaving.from_paper(8, do, "2", place=DIOSJENO, **said))
    assert held(leaving) == before


def test_a_train_that_starts_at_a_staffed_station_and_stops_on_its_way_out_holds_a_track(sheet):
    sheet.ready("2", DIOSJENO, NAGYOROSZI, length_m=300)
    sheet.authorise("2", NAGYOROSZI)
    assert "track_in_doubt" in warnings(sheet.ok("report_stop", "2", chainage="288+00"))
    assert held(sheet) >= {(DIOSJENO, track) for track in "234"}


@pytest.mark.parametrize("do", ["report_stop", "report_failure"])
def test_a_chainage_near_the_stations_end_exposes_a_false_end_of_shunting(shunting, do):
    shunting.ok("report_shunting_ended", place=SZOKOLYA, leader="Tolatásvezető", secured=True)
    assert "tail_in_section" in warnings(shunting.ok(do, "2", chainage="144+60"))
    assert BEHIND in held(shunting)
    shunting.ok("report_arrival", "2", place=SZOKOLYA)
    assert BEHIND not in held(shunting)


def test_a_train_that_was_turned_round_after_a_false_arrival_holds_the_section_under_it(running):
    running.ok("report_arrival", "2", place=NAGYOROSZI)
    running.ok("open_train", "3", origin=NAGYOROSZI, to=DIOSJENO, continues="2")
    running.ok("report_failure", "3", chainage="371+00")
    assert held(running) == {SECTION, (NAGYOROSZI, "2")}


def test_a_train_whose_leave_is_cut_back_keeps_the_track_that_its_head_is_on(running):
    running.ok("report_stop", "2", chainage="371+00")
    running.irregular("report_stop", "8", place=NAGYOROSZI, track="2")
    running.ok("resolve_irregularity", "8", place=NAGYOROSZI, track="2", **WHY)
    running.ok("stable_train", "8", **WHY)
    assert held(running) == {SECTION, (NAGYOROSZI, "2")}
