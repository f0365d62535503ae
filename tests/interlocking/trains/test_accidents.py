"""Accidents on lines worked by voice, each as the step that should have stopped it.

Warngau's two simultaneous requests are in tests/dispatch/core/test_service.py, and Andria's altered
register is in tests/journal/test_chain.py.
"""

import pytest
from pydantic import ValidationError

from interlocking.ground.whereabouts import section_holders
from tests.interlocking.sheet import DIOSJENO, SZOKOLYA, VAC

LOWER = "Vác-DCM – Szokolya"


def test_warngau_two_desks_cannot_both_have_their_train_accepted(pair):
    pair.run("1", SZOKOLYA)
    pair.ok("request_permission", "2", to=SZOKOLYA)
    pair.ok("request_permission", "1", to=VAC)
    pair.ok("give_permission", "1", to=VAC)
    assert pair.refused("give_permission", "2", to=SZOKOLYA, limit="signal") == {"section_held"}


def test_andria_an_arrival_under_the_next_trains_number_frees_nothing(pair):
    pair.ready("4", VAC, DIOSJENO)
    pair.send_off("2", SZOKOLYA)
    assert pair.irregular("report_arrival", "4", place=SZOKOLYA) == {"moved_without_authority"}
    pair.ok("resolve_irregularity", "4", place=VAC, note="Téves vonatszám.")
    assert section_holders(pair.state, LOWER) == ["2"]


@pytest.mark.parametrize("heard", [{"limit": "station"}, {"to": DIOSJENO}, {"heard_train": "4"}])
def test_devine_each_item_of_the_read_back_is_compared(pair, heard):
    pair.ok("give_permission", "2", to=SZOKOLYA, limit="signal")
    pair.ok("give_authority", "2", to=SZOKOLYA, limit="signal")
    right = {"to": SZOKOLYA, "limit": "signal", "heard_train": "2"}
    assert pair.refused("confirm_read_back", "2", **right | heard) == {
        f"misheard_{next(iter(heard))}"
    }
    assert not pair.state["2"].leg.in_force
    pair.ok("confirm_read_back", "2", **right)


def test_clarendon_and_gunter_there_is_no_after_the_arrival_of(pair):
    pair.run("2", SZOKOLYA)
    pair.send_off("2", DIOSJENO)
    with pytest.raises(ValidationError, match="after"):
        pair.send("give_authority", "1", to=SZOKOLYA, after="2")
    noted = {"to": SZOKOLYA, "note": "A 2 sz. vonat megérkezése után."}
    assert pair.refused("give_authority", "1", **noted) == {"section_held"}


def test_tarcoola_a_crew_that_left_early_is_heard(pair):
    pair.ok("give_authority", "1", to=SZOKOLYA)
    assert pair.irregular("report_departure", "1", place=DIOSJENO) == {"moved_before_read_back"}


def test_sellheim_a_train_too_long_for_its_loop_keeps_the_section_behind(sheet):
    sheet.ready("2", VAC, DIOSJENO, kind="freight", length_m=150)
    sheet.run("2", SZOKOLYA)
    sheet.ready("4", VAC, DIOSJENO)
    assert sheet.refused("give_permission", "4", to=SZOKOLYA, limit="signal") == {"section_held"}


@pytest.fixture
def possession(sheet):
    stretch = {"origin": SZOKOLYA, "to": DIOSJENO}
    sheet.ok("grant_possession", **stretch, foreman="Munkavezető", until="2025-03-04T12:00")
    return stretch


def test_west_haven_a_track_is_taken_back_only_from_its_foreman(sheet, possession):
    given_back = possession | {"foreman": "Pályamunkás", "speed_kmh": None}
    assert sheet.refused("end_possession", **given_back) == {"not_the_holder"}


def test_new_south_wales_the_speed_is_always_asked(sheet, possession):
    with pytest.raises(ValidationError, match="speed_kmh"):
        sheet.send("end_possession", **possession, foreman="Munkavezető")
