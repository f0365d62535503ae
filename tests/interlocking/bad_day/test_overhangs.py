"""Trains that are longer than their track, and vehicles that are left on one."""

import pytest

from lines import shipped
from tests.interlocking.bad_day.helpers import (
    CLEARED,
    SECTION,
    STANDS,
    held,
    in_an_hour,
    send_rescue,
    warnings,
)
from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, VAC, Sheet

BEYOND = "Nagyoroszi – Drégelypalánk"
BATYK, GROT = "Zalabér-Batyk", "Zalaszentgrót"


@pytest.fixture
def too_long(sheet):
    """Train 2, of 800 m, stands at Nagyoroszi with its tail toward Diósjenő."""
    sheet.ready("2", DIOSJENO, DREGELYPALANK, kind="freight", length_m=800)
    sheet.run("2", NAGYOROSZI)
    return sheet


def start_and_stand(sheet, report):
    sheet.authorise("2", DREGELYPALANK)
    sheet.ok("report_departure", "2", place=NAGYOROSZI, whole=False)
    sheet.ok(report, "2", chainage="377+50")


def test_setting_back_keeps_the_section_that_the_tail_never_left(too_long):
    start_and_stand(too_long, "report_stop")
    too_long.ok("set_back", "2", **STANDS)
    too_long.ok("report_arrival", "2", place=NAGYOROSZI)
    assert held(too_long) >= {SECTION, BEYOND}
    too_long.run("2", DREGELYPALANK)
    assert held(too_long) == set()


def test_a_chainage_that_puts_the_tail_in_a_freed_section_is_news(too_long):
    too_long.send_off("2", DREGELYPALANK)
    too_long.ok("set_back", "2", chainage="420+00", **STANDS)
    too_long.ok("report_arrival", "2", place=NAGYOROSZI)
    assert SECTION not in held(too_long)
    too_long.irregular("report_stop", "2", chainage="375+50")
    assert SECTION in held(too_long)


def test_a_rescue_that_pushes_it_back_in_keeps_that_section_too(too_long):
    start_and_stand(too_long, "report_failure")
    send_rescue(too_long, "3", DREGELYPALANK, NAGYOROSZI)
    too_long.ok("report_coupled", "3")
    too_long.ok("admit", "3", place=NAGYOROSZI)
    too_long.ok("report_arrival", "3", place=NAGYOROSZI)
    assert SECTION in held(too_long)


@pytest.mark.parametrize("track", [{}, {"track": "3"}])
def test_resolving_by_the_station_keeps_the_end_at_which_it_reaches_out(too_long, track):
    too_long.ready("3", NAGYOROSZI, DIOSJENO, continues="2")
    too_long.irregular("report_departure", "3", place=NAGYOROSZI)
    too_long.ok("retract_report", "3", note="Téves")
    too_long.ok("resolve_irregularity", "3", place=NAGYOROSZI, note="Áll", **track)
    assert SECTION in held(too_long)


def test_a_rescue_that_does_not_fit_behind_the_failed_train_keeps_its_section(sheet):
    sheet.ready("2", DIOSJENO, DREGELYPALANK, length_m=200)
    sheet.run("2", NAGYOROSZI)
    sheet.ok("report_failure", "2", place=NAGYOROSZI)
    sheet.ready("4", DIOSJENO, NAGYOROSZI, kind="rescue", length_m=200)
    sheet.send_off("4", NAGYOROSZI, "signal")
    sheet.ok("admit", "4", place=NAGYOROSZI)
    for _ in range(2):
        sheet.ok("report_arrival", "4", place=NAGYOROSZI)
        assert SECTION in held(sheet)


@pytest.fixture
def wagons_left():
    """A part of train 1 stands on the only track of Zalaszentgrót that trains can enter."""
    sheet = Sheet(shipped.layout("24"))
    sheet.ready("1", BATYK, GROT, length_m=200)
    sheet.run("1", GROT)
    sheet.ok("report_failure", "1", place=GROT)
    sheet.ready("3", BATYK, GROT, kind="rescue", length_m=30)
    sheet.run("3", GROT)
    sheet.ok("report_coupled", "3", whole=False)
    sheet.ready("4", GROT, BATYK, continues="3")
    sheet.run("4", BATYK)
    return sheet


def test_a_rescue_fetches_the_vehicles_that_were_left_on_a_track(wagons_left):
    sheet = wagons_left
    sheet.ready("5", BATYK, GROT, kind="rescue", length_m=30)
    sheet.run("5", GROT)
    sheet.ok("report_coupled", "5")
    assert sheet.state["5"].length_m == 230
    sheet.ready("6", GROT, BATYK, continues="5")
    sheet.run("6", BATYK)
    assert held(sheet) == {(GROT, "II")}
    sheet.ok("clear_obstruction", place=GROT, **CLEARED)
    assert held(sheet) == set()


def test_only_a_rescue_that_can_see_is_sent_up_to_them(wagons_left):
    wagons_left.ready("5", BATYK, GROT)
    assert "obstructed" in wagons_left.refused("give_authority", "5", to=GROT)
    wagons_left.ready("7", BATYK, GROT, kind="rescue")
    wagons_left.ok("report_visibility", poor=True)
    assert "poor_visibility" in wagons_left.refused("give_authority", "7", to=GROT)


@pytest.mark.parametrize("stopped_by", ["report_failure", "order_stop"])
def test_a_train_that_stops_while_backing_in_keeps_the_section_that_it_came_from(
    too_long, stopped_by
):
    too_long.authorise("2", DREGELYPALANK)
    too_long.ok("report_failure", "2", chainage="420+00")
    too_long.ok("set_back", "2", **STANDS)
    if stopped_by == "order_stop":
        too_long.ok("order_stop", "2")
    too_long.ok(stopped_by.replace("order", "report"), "2", chainage="373+00")
    too_long.ok("report_arrival", "2", place=NAGYOROSZI)
    assert held(too_long) >= {SECTION, BEYOND}


def test_the_end_of_its_shunting_keeps_the_section_that_it_shunted_into(too_long):
    common = {"place": NAGYOROSZI, "until": in_an_hour(too_long)}
    too_long.ok("release_lock", "2", holder="Vezető", **common)
    reach = {"toward": DREGELYPALANK, "neighbour_consent": True}
    too_long.ok("permit_shunting", "2", leader="Vezető", **reach, **common)
    too_long.ok("report_shunting_ended", place=NAGYOROSZI, leader="Vezető", secured=True)
    assert held(too_long) >= {SECTION, BEYOND}


def test_stabling_from_paper_does_not_forget_vehicles_that_were_shunted_since(sheet):
    sheet.ready("2", VAC, SZOKOLYA, length_m=50)
    sheet.run("2", SZOKOLYA)
    sheet.wait(30)
    common = {"place": SZOKOLYA, "until": in_an_hour(sheet)}
    sheet.ok("release_lock", "2", holder="Vezető", **common)
    sheet.ok("permit_shunting", "2", leader="Vezető", track="1", **common)
    sheet.ok("report_shunting_ended", place=SZOKOLYA, leader="Vezető", secured=True)
    assert warnings(sheet.from_paper(10, "stable_train", "2", note="Papírról")) == ["overtaken"]


def test_a_rescue_that_draws_a_failed_train_back_keeps_its_track_until_it_is_stabled(failed):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.ok("set_back", "4", **STANDS)
    failed.ok("report_arrival", "4", place=DIOSJENO)
    assert held(failed) == {(DIOSJENO, failed.state["4"].track)}
    failed.ok("stable_train", "4", note="Félreállítva")
    assert held(failed) == set()


def test_setting_back_keeps_the_other_branch_under_a_coupled_train():
    sheet, junction = Sheet(shipped.layout("112")), "Nagykálló-Elágazás"
    sheet.ok("open_train", "1", origin="Nyíradony", to="Nagykálló", length_m=400)
    sheet.ok("check_in", "1", driver="Mozdonyvezető", phone="+36 30 000 0000", shunting_leader="A")
    sheet.ok("confirm_keys", "1")
    sheet.ok("record_permit", "1", reference="Próba", requested_on="2025-01-01")
    sheet.ok("deliver_order", "1")
    for do in ("give_permission", "give_authority"):
        sheet.ok(do, "1", to=junction, limit="signal")
    sheet.ok("confirm_read_back", "1")
    sheet.ok("admit", "1", place=junction)
    sheet.ok("report_failure", "1", chainage="19+00")
    branch = sheet.layout.path("Nyíradony", junction)[0]
    sheet.ok("open_train", "2", origin="Nagykálló", to="Kállósemjén", kind="rescue", length_m=20)
    sheet.send_off("2", "Kállósemjén", "line")
    sheet.ok("report_coupled", "2")
    sheet.ok("set_back", "2", **STANDS)
    sheet.ok("report_failure", "2", chainage="18+80")
    assert branch in held(sheet)


def test_a_train_that_stands_across_the_narrow_gauge_bars_its_consent():
    sheet = Sheet(shipped.layout("23"))
    sheet.ok("open_train", "2", origin="Csömödér-Páka", to="Rédics", length_m=200)
    sheet.run("2", "Lenti")
    sheet.ok("report_stop", "2", chainage="856+20")
    assert "on_the_crossing" in sheet.refused("give_narrow_gauge_consent", person="Kisvasutas")


@pytest.mark.parametrize(("length_m", "outcome"), [(200, "accepted"), (560, "refused")])
def test_during_a_consent_only_a_train_that_can_stand_clear_is_let_in(length_m, outcome):
    sheet = Sheet(shipped.layout("23"))
    sheet.ok("give_narrow_gauge_consent", person="Kisvasutas")
    sheet.ok("open_train", "1", origin="Rédics", to="Csömödér-Páka", length_m=length_m)
    assert sheet.send("give_permission", "1", to="Lenti").outcome == outcome


def test_a_train_that_is_longer_than_its_station_keeps_the_section_behind():
    sheet = Sheet(shipped.layout("23"))
    sheet.ok("open_train", "2", origin="Csömödér-Páka", to="Rédics", length_m=700)
    sheet.run("2", "Lenti")
    assert "Csömödér-Páka – Lenti" in held(sheet)
