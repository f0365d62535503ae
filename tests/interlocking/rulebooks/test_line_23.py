"""Each prohibition of Lenti's instruction, with the allowed case beside it."""

from datetime import timedelta

import pytest

from interlocking.works.flat_crossing import next_gap
from lines import shipped
from tests.interlocking.sheet import Sheet
from tests.reasons import codes

PAKA, LENTI, REDICS = "Csömödér-Páka", "Lenti", "Rédics"
CREW = {"person": "Kisvasúti dolgozó"}
CONSENT = "give_narrow_gauge_consent"
FIRST, SECOND = "GVS1/GVS2 kulcs", "GVS2 kulcs"


@pytest.fixture
def sheet():
    return Sheet(shipped.layout("23"))


@pytest.fixture
def crossing(sheet):
    sheet.ok(CONSENT, **CREW)
    return sheet


def shunting(sheet):
    return {"place": LENTI, "leader": "Tolatásvezető", "until": sheet.now + timedelta(hours=1)}


def keys_out(sheet):
    return [away.key for away in sheet.state.keys]


@pytest.mark.parametrize(("train", "origin", "to"), [("2", PAKA, LENTI), ("1", LENTI, PAKA)])
def test_consent_only_while_the_section_is_free(sheet, train, origin, to):
    sheet.ok("open_train", train, origin=origin, to=to)
    sheet.ok("give_permission", train, to=to)
    assert sheet.refused(CONSENT, **CREW) == {"section_held"}
    sheet.run(train, to)
    sheet.ok(CONSENT, **CREW)


def test_the_other_section_is_not_concerned(crossing):
    crossing.ok("open_train", "2", origin=LENTI, to=REDICS)
    crossing.run("2", REDICS)


def test_no_consent_during_shunting(sheet):
    sheet.ok("permit_shunting", **shunting(sheet))
    assert sheet.refused(CONSENT, **CREW) == {"held_by_shunting"}
    sheet.ok("report_shunting_ended", place=LENTI, leader="Tolatásvezető", secured=True)
    sheet.ok(CONSENT, **CREW)


def test_no_shunting_during_a_crossing(crossing):
    assert crossing.refused("permit_shunting", **shunting(crossing)) == {"held_by_crossing"}
    crossing.ok("report_narrow_gauge_clear", **CREW)
    crossing.ok("confirm_track_clear", place=LENTI)
    crossing.ok("permit_shunting", **shunting(crossing))


def test_the_main_line_waits_for_the_report_and_the_check(crossing):
    crossing.ok("open_train", "2", origin=PAKA, to=LENTI)
    crossing.wait(120)
    assert crossing.refused("confirm_track_clear", place=LENTI) == {"not_reported_clear"}
    crossing.ok("report_narrow_gauge_clear", **CREW)
    assert crossing.refused("give_permission", "2", to=LENTI) == {"held_by_crossing"}
    crossing.ok("confirm_track_clear", place=LENTI)
    crossing.ok("give_permission", "2", to=LENTI)


def test_someone_elses_report_frees_nothing(crossing):
    assert crossing.irregular("report_narrow_gauge_clear", person="Más") == {"not_the_holder"}
    assert crossing.refused("confirm_track_clear", place=LENTI) == {"not_reported_clear"}


def test_in_poor_visibility_the_track_is_walked(crossing):
    crossing.ok("report_visibility", poor=True)
    crossing.ok("report_narrow_gauge_clear", **CREW)
    assert crossing.refused("confirm_track_clear", place=LENTI) == {"walk_the_track"}
    crossing.ok("confirm_track_clear", place=LENTI, walked=True)


@pytest.mark.parametrize("barrier", ["GVS1", "GVS2", "GVS 1", "gvs2"])
def test_a_failed_barrier_forbids_the_crossing(sheet, barrier):
    sheet.ok("report_fault", place=LENTI, device=barrier)
    assert sheet.refused(CONSENT, **CREW) == {"barrier_failed"}
    sheet.ok("clear_fault", place=LENTI, device=barrier)
    sheet.ok(CONSENT, **CREW)


class TestKeys:
    def test_the_consent_and_the_report_imply_their_movements(self, crossing):
        assert keys_out(crossing) == [FIRST, SECOND]
        crossing.ok("report_narrow_gauge_clear", **CREW)
        assert keys_out(crossing) == []

    def test_none_comes_out_before_the_one_that_frees_it(self, sheet):
        assert sheet.refused("lend_key", key=FIRST, holder="Dolgozó") == {"key_needs_consent"}
        assert sheet.refused("lend_key", key=SECOND, holder="Dolgozó") == {"key_locked_in"}

    def test_they_go_back_in_reverse(self, crossing):
        assert crossing.refused("return_key", key=FIRST) == {"key_goes_back_first"}
        crossing.ok("return_key", key=SECOND)
        crossing.ok("return_key", key=FIRST)
        assert keys_out(crossing) == []

    def test_a_duplicate_is_lent_like_any_key(self, sheet):
        sheet.ok("lend_key", key="GVS1 másodkulcsa", holder="Műszerész")
        assert keys_out(sheet) == ["GVS1 másodkulcsa"]


class TestNextGap:
    def gap(self, sheet):
        start, end = next_gap(sheet.scene, sheet.layout.flat_crossings[0])
        return [moment and (moment - sheet.now) // timedelta(minutes=1) for moment in (start, end)]

    def due(self, sheet, minutes):
        sheet.ok("open_train", "1", origin=LENTI, to=PAKA)
        sheet.ok("report_departure_time", "1", departs=sheet.now + timedelta(minutes=minutes))

    def test_it_lasts_until_the_next_train(self, sheet):
        self.due(sheet, 15)
        assert self.gap(sheet) == [0, 15]
        assert sheet.ok(CONSENT, **CREW).warnings == ()

    def test_one_that_is_too_short_is_passed_over_with_a_warning(self, sheet):
        self.due(sheet, 14)
        assert self.gap(sheet) == [28, None]
        assert [warning.code for warning in sheet.ok(CONSENT, **CREW).warnings] == ["no_gap"]


def test_two_barriers_that_failed_together_are_mended_one_by_one(sheet):
    sheet.ok("report_fault", place=LENTI, device="GVS1 és GVS2")
    assert codes(sheet.send("clear_fault", place=LENTI, device="GVS1, GVS2 nem"), "invalid") == {
        "several_devices"
    }
    sheet.ok("clear_fault", place=LENTI, device="GVS1")
    assert sheet.refused(CONSENT, **CREW) == {"barrier_failed"}
    sheet.ok("clear_fault", place=LENTI, device="GVS2")
    sheet.ok(CONSENT, **CREW)


def test_a_crew_that_has_its_consent_is_warned_of_a_failed_barrier(crossing):
    warnings = crossing.ok("report_fault", place=LENTI, device="GVS2").warnings
    assert [warning.code for warning in warnings] == ["barrier_failed", "warn_holder"]
