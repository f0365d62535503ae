"""Layouts and switches that an admin can enter, and no shipped line has."""

from dataclasses import replace

import pytest

from interlocking.ground.whereabouts import section_holders
from interlocking.layout import Switches, Track
from interlocking.steps import next_step
from lines import shipped
from tests.interlocking.sheet import DIOSJENO, SZOKOLYA, VAC, Sheet

BEHIND = "Szokolya – Diósjenő"


@pytest.fixture
def uneven():
    """Train 2 stands at Szokolya, and fits only the second of Diósjenő's tracks."""
    layout, tracks = shipped.layout("75"), (Track("2", 100), Track("3", 300))
    places = (replace(p, tracks=tracks) if p.name == DIOSJENO else p for p in layout.places)
    sheet = Sheet(replace(layout, places=tuple(places)))
    sheet.ready("2", SZOKOLYA, "Nagyoroszi", length_m=180)
    return sheet


def test_a_train_is_given_a_track_that_it_fits(uneven):
    uneven.run("2", DIOSJENO)
    assert uneven.state["2"].track == "3"
    assert section_holders(uneven.state, BEHIND) == []


def test_a_shorter_track_cannot_be_chosen_for_it(uneven):
    assert uneven.refused("give_authority", "2", to=DIOSJENO, track="2") == {"track_too_short"}


def test_it_waits_for_the_long_track_although_the_short_one_is_free(uneven):
    work = {"foreman": "Pályamester", "until": "2025-03-04T09:00"}
    uneven.ok("grant_possession", origin=DIOSJENO, to=DIOSJENO, track="3", **work)
    assert uneven.refused("give_authority", "2", to=DIOSJENO) == {"held_by_possession"}


def test_a_shunting_leader_is_needed_also_where_no_check_in_is():
    sheet = Sheet(replace(shipped.layout("75"), switches=Switches(needs_shunting_leader=True)))
    sheet.ok("open_train", "2", origin=VAC, to=DIOSJENO)
    assert sheet.refused("give_permission", "2", to=SZOKOLYA) == {"no_shunting_leader"}
    assert next_step(sheet.scene, sheet.state["2"]).action.do == "check_in"
    sheet.ok("check_in", "2", driver="Mozdonyvezető", phone="123", shunting_leader="Tolatásvezető")
    sheet.ok("give_permission", "2", to=SZOKOLYA)


def test_a_rescue_needs_good_visibility_also_on_an_unregulated_section():
    layout = shipped.layout("24")
    sheet = Sheet(replace(layout, sections=(replace(layout.sections[0], regulated=False),)))
    ends = {"origin": "Zalabér-Batyk", "to": "Zalaszentgrót"}
    sheet.ready("1", **ends)
    sheet.run("1", "Zalaszentgrót")
    sheet.ready("3", **ends, kind="rescue")
    sheet.ok("deliver_order", "3")
    sheet.ok("report_visibility", poor=True)
    assert sheet.refused("give_authority", "3", to="Zalaszentgrót") == {"poor_visibility"}
