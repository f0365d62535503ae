"""Trees, wrecks and wagons left behind."""

import pytest

from interlocking.trains.dangers import dangers, works_in_danger
from lines import shipped
from tests.interlocking.bad_day.helpers import CLEARED, SECTION, STANDS, held, send_rescue, warnings
from tests.interlocking.sheet import DIOSJENO, NAGYOROSZI, SZOKOLYA, VAC, Sheet

WRECK = {"wreck": True, "note": "Kisiklott"}


def test_a_tree_names_the_train_whose_leave_reaches_it_until_that_is_stopped(running):
    reported = running.ok("report_obstruction", chainage="340+00", note="Kidőlt fa")
    assert [(x.code, x.facts["other"]) for x in reported.warnings] == [("stop_train", "2")]
    assert [danger.train for danger in dangers(running.scene)] == ["2"]
    running.ok("order_stop", "2")
    assert dangers(running.scene) == []
    running.ok("report_stop", "2", chainage="330+00")
    assert running.refused("admit", "2", place=NAGYOROSZI) == {"obstructed"}
    running.ok("clear_obstruction", chainage="340+00", **CLEARED)
    running.ok("admit", "2", place=NAGYOROSZI)


def test_a_tree_behind_a_train_is_no_danger_to_it(running):
    running.ok("report_stop", "2", chainage="340+00")
    assert running.ok("report_obstruction", chainage="300+00", note="Kidőlt fa").warnings == ()


@pytest.mark.parametrize("chainage", ["146+00", "146+10"])
def test_a_wreck_keeps_all_its_ground_when_its_place_is_given_again(sheet, chainage):
    sheet.ready("2", VAC, DIOSJENO, kind="freight", length_m=300)
    sheet.run("2", SZOKOLYA)
    sheet.authorise("2", DIOSJENO)
    sheet.ok("report_failure", "2", chainage="146+00")
    sheet.ok("cancel_train", "2", **WRECK)
    (wreck,), before = sheet.state.obstructions, held(sheet)
    assert (SZOKOLYA, "3") in before
    sheet.ok("report_obstruction", obstruction=wreck.number, chainage=chainage, note="Pontosítás")
    assert held(sheet) == before
    assert sheet.state.obstructions[0].note == wreck.note


def test_a_wreck_that_turns_out_to_reach_into_a_station_holds_its_tracks(failed):
    failed.ok("cancel_train", "2", **WRECK)
    number = failed.state.obstructions[0].number
    failed.ok("report_obstruction", obstruction=number, chainage="288+00", note="Pontosítás")
    assert {SECTION, (DIOSJENO, "2"), (DIOSJENO, "3")} <= held(failed)


def test_a_crew_is_told_where_a_wreck_ends(failed):
    failed.ready("4", DIOSJENO, NAGYOROSZI, kind="rescue")
    assert any("338+00" in order for order in failed.orders("4"))
    failed.ok("cancel_train", "2", **WRECK)
    failed.ok("deliver_order", "4")
    given = failed.ok("give_authority", "4", to=NAGYOROSZI, limit="line")
    (told,) = given.events[0].warned_of
    assert "340+00" in told
    assert "338+00" in told


def test_a_wreck_is_cleared_by_any_chainage_under_it(failed):
    failed.ok("cancel_train", "2", **WRECK)
    assert failed.refused("clear_obstruction", chainage="337+00", **CLEARED)
    failed.ok("clear_obstruction", chainage="339+00", **CLEARED)
    assert held(failed) == set()


@pytest.mark.parametrize("chainage", ["339+00", "340+00", "341+00"])
def test_a_rescue_can_only_draw_back_from_the_wagons_that_it_left(failed, chainage):
    send_rescue(failed)
    failed.ok("report_coupled", "4", whole=False)
    number = failed.state.obstructions[0].number
    failed.ok("report_obstruction", obstruction=number, chainage=chainage, note="Pontosítás")
    assert failed.refused("admit", "4", place=NAGYOROSZI) == {"obstructed"}
    failed.ok("set_back", "4", **STANDS)
    failed.ok("report_arrival", "4", place=DIOSJENO)
    assert SECTION in held(failed)


@pytest.fixture
def lenti():
    """Train 1, of 100 m, has left Rédics for Lenti, where the narrow gauge crosses at 854+91."""
    sheet = Sheet(shipped.layout("23"))
    sheet.ok("open_train", "1", origin="Rédics", to="Lenti", length_m=100)
    sheet.ok("give_permission", "1", to="Lenti")
    sheet.ok("give_authority", "1", to="Lenti")
    return sheet


CONSENT = {"person": "Kisvasúti dolgozó"}


@pytest.mark.parametrize(("chainage", "outcome"), [("854+50", "refused"), ("858+00", "accepted")])
def test_the_narrow_gauge_gets_no_consent_over_a_failed_train(lenti, chainage, outcome):
    lenti.ok("report_failure", "1", chainage=chainage)
    assert lenti.send("give_narrow_gauge_consent", **CONSENT).outcome == outcome


def test_the_narrow_gauge_gets_no_consent_over_an_obstruction(lenti):
    lenti.ok("report_obstruction", chainage="854+91", note="Síntörés")
    assert lenti.refused("give_narrow_gauge_consent", **CONSENT) == {"obstructed"}


def test_the_narrow_gauge_is_warned_of_a_train_that_stops_on_the_crossing(lenti):
    lenti.ok("give_narrow_gauge_consent", **CONSENT)
    assert warnings(lenti.ok("report_stop", "1", chainage="854+50")) == ["warn_holder"]
    assert [work.holder for work in works_in_danger(lenti.scene)] == [CONSENT["person"]]


LORRY = {"chainage": "239+07", "note": "Teherautó az átjáróban"}


@pytest.mark.parametrize("do", ["report_stop_at_signal", "report_stop", "report_arrival"])
def test_a_train_reported_at_a_halt_may_be_anywhere_in_it(pair, do):
    pair.send_off("1", SZOKOLYA)
    pair.ok("report_obstruction", **LORRY)
    pair.ok(do, "1", place="Nógrád")
    assert [danger.train for danger in dangers(pair.scene)] == ["1"]


def test_a_train_that_stands_at_a_halt_moves_once_it_says_on_which_side_it_is(sheet):
    sheet.ready("1", DIOSJENO, VAC, length_m=45)
    sheet.send_off("1", SZOKOLYA)
    sheet.ok("report_obstruction", **LORRY)
    sheet.ok("order_stop", "1")
    sheet.ok("report_stop", "1", place="Nógrád")
    assert sheet.refused("admit", "1", place=SZOKOLYA) == {"obstructed"}
    assert sheet.refused("set_back", "1", **STANDS) == {"obstructed"}
    sheet.ok("report_stop", "1", chainage="240+22")
    sheet.ok("set_back", "1", **STANDS)


@pytest.mark.parametrize("spot", [{"chainage": "146+00"}, {"place": SZOKOLYA, "track": "1"}])
def test_a_shunting_leader_is_warned_of_an_obstruction_on_the_permitted_ground(shunting, spot):
    assert warnings(shunting.ok("report_obstruction", **spot, note="Síntörés")) == ["warn_holder"]
    assert [work.kind for work in works_in_danger(shunting.scene)] == ["shunting"]


def test_a_rescue_that_leaves_wagons_in_a_station_goes_out_only_the_way_that_it_came(sheet):
    sheet.ready("2", SZOKOLYA, DIOSJENO, kind="freight", length_m=100)
    sheet.ok("report_failure", "2", place=SZOKOLYA)
    sheet.ready("4", VAC, DIOSJENO, kind="rescue")
    sheet.send_off("4", SZOKOLYA, "signal")
    sheet.ok("admit", "4", place=SZOKOLYA)
    sheet.ok("report_arrival", "4", place=SZOKOLYA)
    sheet.ok("report_coupled", "4", whole=False)
    assert "obstructed" in sheet.refused("give_authority", "4", to=DIOSJENO)
    sheet.ok("cut_short", "4", to=SZOKOLYA, note="Visszafordul")
    sheet.ready("1", SZOKOLYA, VAC, continues="4")
    sheet.send_off("1", VAC)


@pytest.mark.parametrize(
    ("reported", "cleared", "outcome"),
    [
        ({"chainage": "160+00"}, {"place": "Nógrád"}, "refused"),
        ({"chainage": "230+00"}, {"place": "Nógrád"}, "accepted"),
        ({"place": "Nógrád"}, {"chainage": "160+00"}, "refused"),
        ({"place": "Nógrád"}, {"chainage": "239+07"}, "accepted"),
        ({"place": "Nógrád"}, {"place": "Berkenye"}, "refused"),
    ],
)
def test_a_clearance_far_from_the_obstruction_asks_which_is_meant(
    sheet, reported, cleared, outcome
):
    sheet.ok("report_obstruction", **reported, note="Kidőlt fa")
    assert sheet.send("clear_obstruction", **cleared, **CLEARED).outcome == outcome


def test_a_clear_station_track_does_not_clear_a_wreck_that_reaches_onto_the_line(sheet):
    sheet.ready("2", SZOKOLYA, DIOSJENO, length_m=140)
    sheet.authorise("2", DIOSJENO)
    sheet.ok("report_failure", "2", chainage="145+80")
    sheet.ok("cancel_train", "2", **WRECK)
    refusal = sheet.refused("clear_obstruction", place=SZOKOLYA, track="3", **CLEARED)
    assert refusal == {"which_obstruction"}


def test_an_obstruction_names_a_train_that_left_with_no_authority(sheet):
    sheet.irregular("report_departure", "2", place=DIOSJENO)
    reported = sheet.ok("report_obstruction", chainage="350+00", note="Kidőlt fa")
    assert [(x.code, x.facts["other"]) for x in reported.warnings] == [("stop_train", "2")]


def test_the_narrow_gauge_gets_no_consent_while_a_failed_train_stands_in_the_station(lenti):
    lenti.ok("open_train", "2", origin="Lenti", to="Rédics")
    lenti.ok("report_failure", "2", place="Lenti", track="3")
    assert lenti.refused("give_narrow_gauge_consent", **CONSENT) == {"on_the_crossing"}


def test_an_obstruction_at_the_points_of_a_junction_closes_both_lines():
    sheet = Sheet(shipped.layout("112"))
    sheet.ok("report_obstruction", chainage="19+90", place="Biri", note="Kidőlt fa")
    assert held(sheet) == {section.name for section in sheet.layout.sections}


@pytest.mark.parametrize(
    ("rescue", "chainage", "outcome"),
    [
        (("1", NAGYOROSZI, DIOSJENO), "339+00", "refused"),
        (("1", NAGYOROSZI, DIOSJENO), "337+00", "accepted"),
        (("4", DIOSJENO, NAGYOROSZI), "339+00", "refused"),
        (("4", DIOSJENO, NAGYOROSZI), "340+50", "accepted"),
    ],
)
def test_a_rescue_draws_no_vehicle_over_an_obstruction(failed, rescue, chainage, outcome):
    send_rescue(failed, *rescue)
    failed.ok("report_coupled", rescue[0])
    failed.ok("report_obstruction", chainage=chainage, note="Síntörés")
    assert failed.send("set_back", rescue[0], **STANDS).outcome == outcome


def test_a_train_of_unknown_length_may_stand_over_an_obstruction_just_behind_its_head(pair):
    pair.send_off("1", SZOKOLYA)
    pair.ok("report_failure", "1", chainage="200+00")
    pair.ok("report_obstruction", chainage="200+30", note="Síntörés")
    assert pair.refused("admit", "1", place=SZOKOLYA) == {"obstructed"}
