"""What was said at one time ends nothing that began later, in whatever order it is typed."""

import pytest

from interlocking.ground.whereabouts import last_seen
from lines import shipped
from tests.interlocking.bad_day.helpers import CLEARED, SECTION, STANDS, held, in_an_hour, warnings
from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, Sheet

STRETCH = {"origin": DIOSJENO, "to": NAGYOROSZI}
FOREMAN = {"foreman": "Munkavezető"}
TREE = {"chainage": "300+00", "note": "Kidőlt fa"}
SIGNAL = {"place": SZOKOLYA, "device": "K"}
LOCK = {"place": SZOKOLYA, "holder": "Munkavezető"}
SHUNTING = {"place": DIOSJENO, "leader": "Tolatásvezető"}
CREW = {"person": "Kisvasúti dolgozó"}

BEGUN_AND_ENDED = [
    ("75", "report_obstruction", TREE, "clear_obstruction", {"obstruction": 1, **CLEARED}),
    ("75", "grant_possession", STRETCH | FOREMAN, "end_possession", {"speed_kmh": None}),
    ("75", "release_lock", LOCK, "report_lock_restored", {}),
    ("75", "permit_shunting", SHUNTING, "report_shunting_ended", {"secured": True}),
    ("75", "report_fault", SIGNAL, "clear_fault", {}),
    ("23", "give_narrow_gauge_consent", CREW, "report_narrow_gauge_clear", {}),
]


@pytest.mark.parametrize(("line", "begin", "fields", "end", "more"), BEGUN_AND_ENDED)
def test_an_ending_dated_before_the_beginning_frees_nothing(line, begin, fields, end, more):
    sheet = Sheet(shipped.layout(line))
    sheet.ok(
        begin, **fields, **({} if begin.startswith("report") else {"until": in_an_hour(sheet)})
    )
    sheet.wait(10)
    before, ending = sheet.state, more if "obstruction" in more else fields | more
    assert warnings(sheet.from_paper(20, end, **ending)) == ["overtaken"]
    assert sheet.state == before
    assert "overtaken" not in warnings(sheet.from_paper(5, end, **ending))
    assert sheet.state != before


def test_a_tree_that_is_reported_again_outlasts_a_clearance_dated_in_between(sheet):
    sheet.ok("report_obstruction", **TREE)
    sheet.wait(30)
    assert warnings(sheet.ok("report_obstruction", **TREE)) == ["already_recorded"]
    sheet.from_paper(20, "clear_obstruction", obstruction=1, **CLEARED)
    assert len(sheet.state.obstructions) == 1


def test_a_cancellation_on_paper_does_not_withdraw_a_newer_authority(sheet):
    sheet.ready("2", DIOSJENO, DREGELYPALANK)
    sheet.wait(30)
    sheet.authorise("2", NAGYOROSZI)
    assert warnings(sheet.from_paper(25, "give_authority", "2", to=NAGYOROSZI)) == [
        "late_leave_held"
    ]
    assert warnings(sheet.from_paper(20, "cancel_authority", "2", standing=True)) == ["overtaken"]
    sheet.ok("report_departure", "2", place=DIOSJENO)


def test_paper_leave_that_reached_farther_than_the_live_one_is_held(sheet):
    sheet.ready("2", DIOSJENO, DREGELYPALANK)
    sheet.wait(30)
    sheet.authorise("2", NAGYOROSZI, "signal")
    assert sheet.from_paper(25, "give_authority", "2", to=NAGYOROSZI).outcome == "irregular"
    assert (NAGYOROSZI, "2") in held(sheet)


def test_a_read_back_on_paper_does_not_put_a_newer_authority_in_force(sheet):
    sheet.ready("2", DIOSJENO, DREGELYPALANK)
    sheet.wait(30)
    sheet.ok("give_authority", "2", to=NAGYOROSZI)
    assert warnings(sheet.from_paper(20, "confirm_read_back", "2")) == ["overtaken"]
    assert not sheet.state["2"].leg.in_force


def test_a_delivery_on_paper_does_not_deliver_a_newer_order(sheet):
    sheet.ready("2", DIOSJENO, DREGELYPALANK)
    sheet.wait(30)
    sheet.ok("restrict_speed", **STRETCH, speed_kmh=10)
    assert warnings(sheet.from_paper(20, "deliver_order", "2")) == ["overtaken"]
    assert sheet.refused("give_authority", "2", to=NAGYOROSZI) == {"order_undelivered"}


def test_an_authority_from_paper_is_held_although_an_order_was_undelivered(sheet):
    sheet.ready("2", DIOSJENO, DREGELYPALANK)
    sheet.ok("draft_order", "2", text="Próba")
    sheet.wait(30)
    assert sheet.from_paper(20, "give_authority", "2", to=NAGYOROSZI).outcome == "irregular"
    assert SECTION in held(sheet)


def test_an_old_failure_does_not_move_the_train_back(running):
    running.wait(15)
    running.ok("report_stop", "2", chainage="360+00")
    running.ok("report_obstruction", chainage="330+00", note="Kidőlt fa")
    old = running.earlier(10, "report_failure", "2", chainage="300+00")
    assert warnings(old) == ["dated_before", "failure_overtaken"]
    assert last_seen(running.layout, running.state["2"]) == 36000
    assert "obstructed" in running.refused("set_back", "2", **STANDS)


def test_a_failure_that_began_before_the_stop_was_reported_is_a_failure(running):
    running.wait(15)
    running.ok("report_stop", "2", chainage="360+00")
    running.earlier(5, "report_failure", "2", chainage="360+00")
    assert running.state["2"].failed


def test_an_old_failure_does_not_end_a_newer_admission(sheet):
    sheet.ready("2", DIOSJENO, DREGELYPALANK)
    sheet.send_off("2", NAGYOROSZI, "signal")
    sheet.wait(15)
    sheet.ok("admit", "2", place=NAGYOROSZI)
    sheet.from_paper(10, "report_failure", "2", chainage="300+00")
    sheet.ok("report_arrival", "2", place=NAGYOROSZI)


def test_a_failure_dated_before_an_arrival_puts_the_arrival_in_doubt(running):
    running.wait(15)
    running.ok("report_arrival", "2", place=NAGYOROSZI)
    assert running.earlier(5, "report_failure", "2", chainage="300+00").outcome == "irregular"
    assert SECTION in held(running)


def test_an_arrival_dated_before_a_stop_on_the_line_frees_nothing(running):
    running.wait(15)
    running.ok("report_stop", "2", chainage="360+00")
    assert warnings(running.earlier(5, "report_arrival", "2", place=NAGYOROSZI)) == ["dated_before"]
    assert SECTION in held(running)


def test_a_repair_dated_before_the_failure_mends_nothing(running):
    running.wait(15)
    running.ok("report_failure", "2", chainage="340+00")
    assert warnings(running.earlier(5, "report_ready", "2")) == ["overtaken"]
    assert running.state["2"].failed


@pytest.mark.parametrize(("do", "fields"), [("admit", {"place": NAGYOROSZI}), ("set_back", STANDS)])
def test_paper_leave_from_before_a_failure_puts_the_train_in_doubt(running, do, fields):
    running.wait(15)
    running.ok("report_failure", "2", chainage="340+00")
    assert running.from_paper(5, do, "2", **fields).outcome == "irregular"
    assert running.state["2"].failed


def test_an_old_resolution_does_not_end_a_newer_irregularity(sheet):
    sheet.wait(15)
    sheet.irregular("report_departure", "2", place=DIOSJENO)
    sheet.from_paper(5, "resolve_irregularity", "2", place=None, note="Próba")
    assert SECTION in held(sheet)


def test_a_foreman_gives_back_a_live_possession_and_one_from_paper_together(sheet):
    sheet.wait(30)
    sheet.ok("grant_possession", **STRETCH, **FOREMAN, until=in_an_hour(sheet))
    sheet.from_paper(20, "grant_possession", **STRETCH, **FOREMAN, until=in_an_hour(sheet))
    assert len(sheet.state.works) == 2
    sheet.ok("end_possession", **STRETCH, **FOREMAN, speed_kmh=None)
    assert sheet.state.works == ()


def test_each_of_two_holders_of_a_lock_release_restores_their_own(sheet):
    sheet.wait(30)
    sheet.ok("release_lock", **LOCK, until=in_an_hour(sheet))
    other = LOCK | {"holder": "Tolatásvezető"}
    sheet.from_paper(20, "release_lock", **other, until=in_an_hour(sheet))
    sheet.ok("report_lock_restored", **other)
    assert [work.holder for work in sheet.state.works] == ["Munkavezető"]
