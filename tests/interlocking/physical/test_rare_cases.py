"""The shortest way into each danger that the random days meet seldom, or never."""

import pytest

from interlocking.ground.whereabouts import section_holders
from tests.interlocking.physical.clearing import can_be_cleared, ways_forward, ways_forward_or_back
from tests.interlocking.physical.geography import (
    DCM,
    DDC,
    DIOSJENO,
    DREGELYPALANK,
    NAGYOROSZI,
    SZOKOLYA,
    VAC,
)
from tests.interlocking.physical.vocabulary import WHY
from tests.reasons import codes

UNTIL = "2025-03-04T12:00"


@pytest.fixture
def at_szokolya(sheet):
    """Train 2 stands on track 3 at Szokolya, bound for Diósjenő."""
    sheet.ready("2", VAC, DIOSJENO)
    sheet.run("2", SZOKOLYA)
    return sheet


@pytest.fixture
def failed(sheet):
    """Train 2 has failed between the junction and Szokolya."""
    sheet.ready("2", VAC, DIOSJENO)
    sheet.send_off("2", SZOKOLYA)
    sheet.ok("report_failure", "2", chainage="90+00")
    return sheet


def shunt(sheet, train, place, **fields):
    return sheet.send("permit_shunting", train, place=place, leader="Kiss", until=UNTIL, **fields)


def release(sheet, train):
    sheet.ok("release_lock", train, place=SZOKOLYA, holder="Kiss", until=UNTIL)


def possess(sheet, place, track):
    stretch = {"origin": place, "to": place, "track": track}
    return sheet.send("grant_possession", **stretch, foreman="Nagy", until=UNTIL)


def send_rescue(sheet):
    sheet.ready("4", VAC, SZOKOLYA, kind="rescue")
    sheet.send_off("4", SZOKOLYA, "line")


@pytest.mark.parametrize("report", ["report_stop", "report_failure"])
def test_a_train_is_not_set_back_onto_one_that_stands_behind_it(sheet, report):
    sheet.ready("2", VAC, DIOSJENO)
    sheet.send_off("2", SZOKOLYA)
    sheet.ok("report_passed", "2", place=DCM)
    sheet.ready("4", VAC, DDC)
    sheet.send_off("4", DDC)
    sheet.ok(report, "4", chainage="12+00")
    assert sheet.refused("set_back", "2", standing=True, note=WHY) == {"section_held"}


def test_a_train_is_not_set_back_over_a_restriction_that_it_has_no_order_for(sheet):
    sheet.ready("2", DIOSJENO, NAGYOROSZI)
    sheet.send_off("2", NAGYOROSZI)
    sheet.ok("restrict_speed", origin=DIOSJENO, to=NAGYOROSZI, speed_kmh=10)
    assert sheet.refused("set_back", "2", standing=True, note=WHY) == {"order_undelivered"}


def test_a_train_is_not_set_back_over_a_restriction_behind_the_junction(sheet):
    sheet.ready("2", VAC, DIOSJENO)
    sheet.send_off("2", SZOKOLYA)
    sheet.ok("report_passed", "2", place=DCM)
    sheet.ok("restrict_speed", origin=VAC, to=DDC, speed_kmh=10)
    assert sheet.refused("set_back", "2", standing=True, note=WHY) == {"order_undelivered"}


def test_a_train_that_fails_inside_a_station_keeps_its_track(at_szokolya):
    sheet = at_szokolya
    sheet.send_off("2", DIOSJENO)
    sheet.send("report_failure", "2", chainage="143+00")
    sheet.ready("4", VAC, DIOSJENO)
    assert sheet.refused("give_permission", "4", to=SZOKOLYA) == {"section_held", "track_held"}


def test_a_failure_told_again_does_not_free_the_track_of_a_train_that_runs_on(failed):
    failed.wait(10)
    failed.ok("admit", "2", place=SZOKOLYA)
    assert failed.earlier(10, "report_failure", "2", chainage="90+00").events == ()
    assert codes(possess(failed, SZOKOLYA, "3")) == {"track_held"}


def test_a_rescue_is_not_sent_where_the_failed_train_is_not(failed):
    failed.ready("5", DDC, VAC, kind="rescue")
    failed.ok("deliver_order", "5")
    assert failed.refused("give_permission", "5", to=VAC, limit="line") == {
        "no_business_on_line",
        "section_held",
    }


def test_a_rescue_that_fails_on_its_way_is_no_dead_end(failed):
    send_rescue(failed)
    failed.ok("report_failure", "4", chainage="60+00")
    assert can_be_cleared(failed.scene, ways_forward_or_back, {})


def test_the_departure_of_a_failed_train_may_be_told_again(failed):
    failed.wait(5)
    assert failed.earlier(5, "report_departure", "2", place=VAC).events == ()


def test_a_failure_may_be_told_again_after_the_rescue_has_coupled(failed):
    send_rescue(failed)
    failed.ok("report_coupled", "4")
    failed.wait(5)
    assert failed.earlier(5, "report_failure", "2", chainage="90+00").events == ()


def test_a_stop_before_the_junction_may_be_told_late(sheet):
    sheet.ready("2", VAC, DIOSJENO)
    sheet.send_off("2", SZOKOLYA)
    sheet.wait(10)
    sheet.ok("report_passed", "2", place=DCM)
    assert sheet.earlier(5, "report_stop", "2", chainage="12+00").outcome == "accepted"
    assert section_holders(sheet.state, "Vác – Vác-DCM") == []


def test_a_train_gets_no_authority_while_it_is_shunted(sheet):
    sheet.ready("2", DIOSJENO, NAGYOROSZI)
    assert shunt(sheet, "2", DIOSJENO, track="3").outcome == "accepted"
    assert sheet.refused("give_authority", "2", to=NAGYOROSZI) == {"held_by_shunting"}


def test_a_second_permit_does_not_free_the_track_of_the_first(sheet):
    sheet.ready("2", DIOSJENO, NAGYOROSZI)
    assert shunt(sheet, "2", DIOSJENO, track="3").outcome == "accepted"
    shunt(sheet, "2", DIOSJENO, track="4")
    assert codes(possess(sheet, DIOSJENO, "3")) == {"held_by_shunting"}


def test_shunting_that_ends_on_a_closed_track_is_irregular(at_szokolya):
    sheet = at_szokolya
    assert possess(sheet, SZOKOLYA, "2").outcome == "accepted"
    release(sheet, "2")
    assert shunt(sheet, "2", SZOKOLYA, track="1").outcome == "accepted"
    assert sheet.irregular(
        "report_shunting_ended", place=SZOKOLYA, leader="Kiss", secured=True, track="2"
    ) == {"held_by_possession"}


def test_a_light_vehicle_does_not_leave_once_the_lock_is_restored(sheet):
    sheet.ready("2", SZOKOLYA, DIOSJENO, kind="light_vehicle")
    sheet.ok("deliver_order", "2")
    release(sheet, "2")
    sheet.ok("give_authority", "2", to=DIOSJENO)
    sheet.ok("report_lock_restored", place=SZOKOLYA, holder="Kiss")
    assert sheet.refused("confirm_read_back", "2") == {"points_not_set"}


def test_a_train_that_follows_a_light_vehicle_does_not_jam_the_line(sheet):
    """The light vehicle needs the lock released, which the other's leave would forbid."""
    sheet.ready("2", NAGYOROSZI, DREGELYPALANK, kind="light_vehicle")
    sheet.ready("4", DIOSJENO, DREGELYPALANK)
    if sheet.send("give_authority", "4", to=NAGYOROSZI, limit="signal").outcome == "accepted":
        sheet.ok("confirm_read_back", "4")
        sheet.ok("report_departure", "4", place=DIOSJENO)
    assert can_be_cleared(sheet.scene, ways_forward, {})
