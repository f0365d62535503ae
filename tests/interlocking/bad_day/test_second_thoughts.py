"""A later word that shows an earlier one to have been wrong or incomplete."""

import pytest

from interlocking.trains.dangers import dangers
from lines import shipped
from tests.interlocking.bad_day.helpers import SECTION, STANDS, held, send_rescue, warnings
from tests.interlocking.sheet import DIOSJENO, SZOKOLYA, Sheet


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
