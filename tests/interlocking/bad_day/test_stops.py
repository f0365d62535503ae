"""Stops, setting back, and finding a train again."""

import pytest

from interlocking.trains.dangers import dangers
from lines import linefile, shipped
from tests.interlocking.bad_day.helpers import SECTION, STANDS, held, in_an_hour, warnings
from tests.interlocking.detectors.readings import RED, line_75_with_detectors, reading, wagon
from tests.interlocking.rulebooks import test_line_112 as line_112
from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, VAC, Sheet
from tests.paths import LINE_78

BEHIND = "Vác-DCM – Szokolya"


@pytest.fixture
def long_train(sheet):
    """Train 2 is longer than its track at Szokolya, and has an authority to Diósjenő."""
    sheet.ready("2", VAC, DIOSJENO, kind="freight", length_m=400)
    sheet.run("2", SZOKOLYA)
    sheet.authorise("2", DIOSJENO)
    return sheet


@pytest.mark.parametrize("do", ["report_stop", "report_failure"])
def test_a_long_train_that_stops_while_leaving_holds_the_section_under_its_tail(long_train, do):
    long_train.ok("report_departure", "2", place=SZOKOLYA)
    long_train.ok(do, "2", chainage="144+00")
    assert {BEHIND, (SZOKOLYA, "3")} <= held(long_train)


def test_not_wholly_left_takes_back_what_wholly_left_freed(long_train):
    long_train.ok("report_departure", "2", place=SZOKOLYA, whole=True)
    assert BEHIND not in held(long_train)
    long_train.ok("report_departure", "2", place=SZOKOLYA, whole=False)
    assert BEHIND in held(long_train)
    assert long_train.repeats("report_departure", "2", place=SZOKOLYA, whole=False)
    long_train.ok("report_departure", "2", place=SZOKOLYA, whole=True)
    assert BEHIND not in held(long_train)


def test_an_order_to_stop_frees_nothing_until_the_crew_reports_standing(running):
    before = held(running)
    running.ok("order_stop", "2")
    assert held(running) == before
    running.ok("report_stop", "2", chainage="330+00")
    assert held(running) == {SECTION}
    assert running.irregular("report_arrival", "2", place=NAGYOROSZI)


def test_resolving_an_irregularity_keeps_an_authority_that_was_read_back(pair):
    pair.authorise("1", SZOKOLYA)
    pair.irregular("report_arrival", "1", place=VAC)
    resolved = pair.ok("resolve_irregularity", "1", place=DIOSJENO, note="Téves szám")
    assert "leave_kept" in [event.name for event in resolved.events]
    pair.ok("report_departure", "1", place=DIOSJENO)


@pytest.fixture
def alarmed():
    """Train 2 has left Vác with leave to run through Szokolya, and sets off a red alarm."""
    sheet = Sheet(line_75_with_detectors())
    sheet.ready("2", VAC, DIOSJENO, kind="freight")
    sheet.send_off("2", SZOKOLYA)
    sheet.ok("allow_pass", "2", place=SZOKOLYA, to=DIOSJENO)
    sheet.ok("confirm_read_back", "2")
    sheet.ok("detector_reading", "2", **reading(wagon(RED)))
    return sheet


def test_an_alarmed_trains_leave_to_run_through_is_withdrawn_by_a_stop(alarmed):
    alarmed.ok("order_stop", "2")
    alarmed.ok("report_arrival", "2", place=SZOKOLYA)
    assert held(alarmed) == {(SZOKOLYA, "3")}


def test_an_alarmed_train_is_not_set_back(alarmed):
    assert alarmed.refused("set_back", "2", chainage="100+00", **STANDS) == {"stopped_by_alarm"}


def test_an_alarm_follows_the_vehicles_to_their_new_number(alarmed):
    alarmed.ok("order_stop", "2")
    alarmed.ok("report_arrival", "2", place=SZOKOLYA)
    alarmed.ok("cut_short", "2", to=SZOKOLYA, note="Hőnfutás")
    alarmed.ready("4", SZOKOLYA, DIOSJENO, continues="2")
    assert alarmed.refused("give_authority", "4", to=DIOSJENO) == {"stopped_by_alarm"}


def test_a_train_opened_where_an_alarmed_one_has_ended_is_asked_about(alarmed):
    alarmed.ok("report_arrival", "2", place=DIOSJENO)
    opened = alarmed.ok("open_train", "4", origin=DIOSJENO, to=DREGELYPALANK)
    assert "alarmed_vehicles" in warnings(opened)


def test_a_train_beyond_the_junction_of_line_112_sets_back_only_to_its_signal():
    sheet = Sheet(shipped.layout("112"))
    line_112.ready(sheet, "2")
    sheet.send_off("2", line_112.ADONY)
    sheet.ok("report_passed", "2", place=line_112.JUNCTION)
    line_112.on_line_113(sheet, "4", line_112.KALLO, line_112.SEMJEN)
    sheet.ok("set_back", "2", chainage="60+00", **STANDS)
    assert sheet.state["2"].leg.limit == "signal"
    assert "section_held" in sheet.refused("admit", "2", place=line_112.JUNCTION)


def test_a_train_made_of_vehicles_that_never_arrived_is_irregular_too(sheet):
    sheet.ready("2", VAC, SZOKOLYA)
    sheet.run("2", SZOKOLYA)
    sheet.ready("1", SZOKOLYA, VAC, continues="2")
    sheet.irregular("report_stop", "2", chainage="100+00")
    assert {stray.train for stray in sheet.state.strays} == {"1", "2"}
    sheet.ok("resolve_irregularity", "2", chainage="100+00", note="Téves érkezés")
    sheet.ok("resolve_irregularity", "1", place=None, note="Nem állt össze")
    sheet.ok("admit", "2", place=SZOKOLYA)


def test_a_works_train_in_its_possession_is_never_overdue(sheet):
    foreman = {"foreman": "Munkavezető"}
    sheet.ok("grant_possession", origin=DIOSJENO, to=NAGYOROSZI, until=in_an_hour(sheet), **foreman)
    sheet.ready("2", DIOSJENO, NAGYOROSZI, kind="works")
    sheet.ok("give_authority", "2", to=NAGYOROSZI, limit="line", **foreman)
    sheet.ok("confirm_read_back", "2")
    sheet.ok("report_departure", "2", place=DIOSJENO)
    sheet.wait(120)
    assert not sheet.state["2"].leg.overdue


def test_a_chainage_on_two_lines_needs_a_place_to_find_an_unknown_train():
    sheet = Sheet(shipped.layout("112"))
    sheet.irregular("report_stop", "2", chainage="50+00")
    unclear = sheet.send("resolve_irregularity", "2", chainage="50+00", note="Próba")
    assert [reason.code for reason in unclear.reasons] == ["which_line"]
    sheet.ok("resolve_irregularity", "2", chainage="50+00", place="Biri", note="Próba")
    assert sheet.state["2"].leg.to == line_112.ADONY


def test_a_repeated_arrival_at_a_station_that_was_renamed_is_judged(pair):
    pair.run("2", SZOKOLYA)
    pair.ok("cancel_train", "1", note="Elmarad")
    pair.run("2", DIOSJENO)
    text = (shipped.DATA / "75.toml").read_text("utf-8")
    pair.layout = linefile.read(text.replace('"Diósjenő"', '"Jenő"').encode()).layout
    assert pair.send("report_arrival", "2", place="Jenő").outcome == "irregular"


TREE = {"chainage": "350+00", "note": "Kidőlt fa"}


def endangered(sheet):
    sheet.ok("report_obstruction", **TREE)
    return [danger.train for danger in dangers(sheet.scene)]


def test_an_order_to_stop_from_paper_does_not_silence_the_alarm_for_newer_leave(running):
    running.wait(10)
    running.ok("report_failure", "2", chainage="300+00")
    running.ok("admit", "2", place=NAGYOROSZI)
    assert warnings(running.from_paper(5, "order_stop", "2")) == ["overtaken"]
    assert endangered(running) == ["2"]


def test_a_retraction_does_not_revive_an_order_to_stop_that_newer_leave_has_replaced(pair):
    pair.ready("4", DIOSJENO, DREGELYPALANK)
    pair.send_off("4", NAGYOROSZI)
    pair.ok("order_stop", "4")
    pair.ok("report_arrival", "4", place=NAGYOROSZI)
    pair.authorise("4", DREGELYPALANK)
    pair.ok("retract_report", "4", note="Téves")
    assert endangered(pair) == ["4"]


def test_leave_from_paper_after_an_order_to_stop_puts_the_train_in_doubt(running):
    running.ok("order_stop", "2")
    running.wait(10)
    assert running.from_paper(5, "give_authority", "2", to=NAGYOROSZI).outcome == "irregular"


def test_an_obstruction_names_a_train_that_has_not_answered_its_order_to_stop(running):
    running.ok("order_stop", "2")
    assert warnings(running.ok("report_obstruction", **TREE)) == ["stop_train"]


@pytest.mark.parametrize("chainage", ["280+00", "283+00"])
def test_a_report_that_exposes_a_false_arrival_holds_the_section_under_the_tail(sheet, chainage):
    sheet.ready("2", SZOKOLYA, DREGELYPALANK, kind="freight", length_m=550)
    sheet.run("2", DIOSJENO)
    sheet.irregular("report_failure", "2", chainage=chainage)
    assert "Szokolya – Diósjenő" in held(sheet)


def test_a_train_too_long_for_the_staffed_station_where_it_ends_stays_until_it_is_stabled():
    sheet = Sheet(linefile.read(LINE_78.read_bytes()).layout)
    sheet.ready("1", "Galgamácsa", "Aszód", kind="freight", length_m=750)
    sheet.run("1", "Aszód")
    assert "Aszód – Galgamácsa" in held(sheet)
    sheet.ok("stable_train", "1", note="Szétrendezve")
    assert held(sheet) == set()


def test_vehicles_that_are_recorded_as_stabled_take_the_running_track_that_they_name(sheet):
    sheet.ready("1", DIOSJENO, SZOKOLYA)
    sheet.run("1", SZOKOLYA)
    sheet.ok("stable_train", "1", note="Téves szám")
    assert sheet.repeats("report_stop", "1", place=SZOKOLYA, track="1")
    sheet.irregular("report_stop", "1", place=SZOKOLYA, track="2")
    assert (SZOKOLYA, "2") in held(sheet)


def to_stop(sheet):
    return [danger.train for danger in dangers(sheet.scene) if danger.stops]


def test_an_irregular_train_is_to_be_stopped_until_it_is_told_and_again_if_it_moves_on(sheet):
    gone = sheet.send("report_departure", "2", place=DIOSJENO)
    assert (warnings(gone), to_stop(sheet)) == (["stop_train"], ["2"])
    sheet.ok("order_stop", "2")
    assert to_stop(sheet) == []
    sheet.irregular("report_passed", "2", place=NAGYOROSZI)
    assert to_stop(sheet) == ["2"]


def test_an_irregular_train_that_stands_is_to_be_stopped_only_while_it_holds_leave(running):
    running.irregular("report_stop", "4", chainage="200+00")
    assert to_stop(running) == []
    running.irregular("report_stop", "2", chainage="420+00")
    assert to_stop(running) == ["2"]
