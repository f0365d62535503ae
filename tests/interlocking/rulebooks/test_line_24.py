"""Each prohibition of line 24's instruction, with the allowed case beside it."""

from datetime import timedelta

import pytest

from interlocking.ground.whereabouts import section_holders
from lines import shipped
from tests.interlocking.sheet import Sheet

BATYK, GROT = "Zalabér-Batyk", "Zalaszentgrót"
DRIVER = {"driver": "Mozdonyvezető", "phone": "+36 30 000 0000"}


@pytest.fixture
def sheet():
    return Sheet(shipped.layout("24"))


def ready(sheet, train, origin=BATYK, to=GROT, **fields):
    sheet.ok("open_train", train, origin=origin, to=to, **fields)
    sheet.ok("check_in", train, **DRIVER)


@pytest.fixture
def arrived(sheet):
    """Train 1 stands at Zalaszentgrót."""
    ready(sheet, "1")
    sheet.run("1", GROT)
    return sheet


def until(sheet):
    return sheet.now + timedelta(hours=1)


def test_no_leave_before_the_check_in(sheet):
    sheet.ok("open_train", "1", origin=BATYK, to=GROT)
    assert sheet.refused("give_authority", "1", to=GROT) == {"not_checked_in"}
    sheet.ok("check_in", "1", **DRIVER)
    sheet.ok("give_authority", "1", to=GROT)


def test_an_odd_train_leaves_on_the_signal(sheet):
    ready(sheet, "1")
    sheet.ok("give_authority", "1", to=GROT)
    sheet.ok("report_departure", "1", place=BATYK)
    assert sheet.state["1"].leg.to == GROT


def test_an_even_train_leaves_by_word_of_mouth(arrived):
    ready(arrived, "2", GROT, BATYK, continues="1")
    arrived.ok("give_authority", "2", to=BATYK)
    assert arrived.irregular("report_departure", "2", place=GROT) == {"moved_before_read_back"}


def test_one_train_holds_the_line_until_it_is_back(arrived):
    ready(arrived, "3")
    assert "one_train_only" in arrived.refused("give_authority", "3", to=GROT)
    ready(arrived, "2", GROT, BATYK, continues="1")
    arrived.send_off("2", BATYK)
    assert "one_train_only" in arrived.refused("give_authority", "3", to=GROT)
    arrived.ok("report_arrival", "2", place=BATYK)
    arrived.ok("give_authority", "3", to=GROT)


def test_a_train_cannot_be_shut_away(arrived):
    assert arrived.refused("stable_train", "1", note="A IV. vágányon.") == {"cannot_stable"}


def test_a_rescue_joins_with_a_written_order_in_good_visibility(arrived):
    ready(arrived, "3", kind="rescue")
    assert arrived.refused("give_authority", "3", to=GROT) == {"order_undelivered"}
    assert "foglalt vágányra" in arrived.orders("3")[0]
    arrived.ok("deliver_order", "3")
    arrived.ok("report_visibility", poor=True)
    assert arrived.refused("give_authority", "3", to=GROT) == {"poor_visibility"}
    arrived.ok("report_visibility", poor=False)
    arrived.run("3", GROT)


def test_a_rescue_takes_the_train_off_the_line(arrived):
    ready(arrived, "3", kind="rescue")
    arrived.run("3", GROT)
    arrived.ok("report_coupled", "3")
    ready(arrived, "4", GROT, BATYK, kind="rescue", continues="3")
    arrived.run("4", BATYK)
    ready(arrived, "5")
    arrived.ok("give_authority", "5", to=GROT)


def test_poor_visibility_stops_no_other_train(sheet):
    sheet.ok("report_visibility", poor=True)
    ready(sheet, "1")
    sheet.ok("give_authority", "1", to=GROT)


def test_no_train_is_longer_than_250_metres(sheet):
    ready(sheet, "1", length_m=251)
    assert sheet.refused("give_authority", "1", to=GROT) == {"train_too_long"}
    ready(sheet, "3", length_m=250)
    sheet.ok("give_authority", "3", to=GROT)


@pytest.mark.parametrize(("place", "toward"), [(GROT, BATYK), (BATYK, GROT)])
def test_no_shunting_toward_the_open_line(sheet, place, toward):
    shunt = {"place": place, "leader": "Tolatásvezető", "until": until(sheet)}
    beyond = {"toward": toward, "neighbour_consent": True}
    assert "no_shunting_toward_line" in sheet.refused("permit_shunting", **shunt, **beyond)
    sheet.ok("permit_shunting", **shunt)


def test_no_train_toward_shunting(sheet):
    sheet.ok("permit_shunting", place=GROT, leader="Tolatásvezető", until=until(sheet))
    ready(sheet, "1")
    assert sheet.refused("give_authority", "1", to=GROT) == {"held_by_shunting"}
    sheet.ok("report_shunting_ended", place=GROT, leader="Tolatásvezető", secured=True)
    sheet.ok("give_authority", "1", to=GROT)


def test_a_pointsman_is_told_of_each_train(sheet):
    work = {"foreman": "Váltógondozó", "subject": "Váltógondozás", "until": until(sheet)}
    sheet.ok("book_work", origin=GROT, to=GROT, **work)
    ready(sheet, "1")
    sheet.ok("give_authority", "1", to=GROT)
    assert [(duty.kind, duty.train) for duty in sheet.state.duties] == [("tell_worker", "1")]


@pytest.mark.parametrize("controller", [None, "Vonalirányító"])
def test_a_possession_names_the_consenting_line_controller(sheet, controller):
    possession = {"origin": BATYK, "to": GROT, "foreman": "Munkavezető", "until": until(sheet)}
    warnings = sheet.ok("grant_possession", **possession, by=controller).warnings
    assert [warning.code for warning in warnings] == (
        [] if controller else ["controller_not_named"]
    )
    ready(sheet, "1")
    assert sheet.refused("give_authority", "1", to=GROT) == {"held_by_possession"}


def test_a_light_vehicle_is_ordered_to_report(sheet):
    ready(sheet, "1", kind="light_vehicle")
    assert "minden esetben jelentse" in sheet.orders("1")[0]
    assert sheet.refused("give_authority", "1", to=GROT) == {"order_undelivered"}
    sheet.authorise("1", GROT)


def test_past_a_failed_exit_signal_only_by_word_of_mouth(sheet):
    sheet.ok("report_fault", place=BATYK, device="K2")
    ready(sheet, "1")
    assert "K2 jelű jelzője használhatatlan" in sheet.orders("1")[0]
    sheet.ok("deliver_order", "1", dictated=True)
    sheet.ok("give_authority", "1", to=GROT)
    assert not sheet.state["1"].leg.in_force
    sheet.ok("confirm_read_back", "1")
    assert sheet.state["1"].leg.in_force


@pytest.mark.parametrize("failed", [True, False])
def test_without_the_interlocking_the_driver_is_asked_about_the_arrival(arrived, failed):
    if failed:
        arrived.ok("report_fault", place=BATYK, device="interlocking")
    ready(arrived, "2", GROT, BATYK, continues="1")
    arrived.send_off("2", BATYK)
    assert ("ask_arrival" in [duty.kind for duty in arrived.state.duties]) == failed


def test_a_ready_report_gives_no_leave(sheet):
    ready(sheet, "1")
    assert sheet.ok("report_ready", "1").events
    assert not any(section_holders(sheet.state, s) for s in sheet.layout.path(BATYK, GROT))


def test_a_pointsman_is_told_of_a_train_that_is_already_on_its_way(sheet):
    ready(sheet, "1")
    sheet.send_off("1", GROT)
    work = {"foreman": "Váltógondozó", "subject": "Váltógondozás", "until": until(sheet)}
    sheet.ok("book_work", origin=GROT, to=GROT, **work)
    assert [(duty.kind, duty.train) for duty in sheet.state.duties] == [("tell_worker", "1")]


@pytest.mark.parametrize("device", ["interlocking", "axle_counter", "tengelyszámláló"])
def test_the_driver_is_asked_if_the_interlocking_fails_on_the_way(arrived, device):
    ready(arrived, "2", GROT, BATYK, continues="1")
    arrived.send_off("2", BATYK)
    arrived.ok("report_fault", place=BATYK, device=device)
    assert [duty.train for duty in arrived.state.duties if duty.kind == "ask_arrival"] == ["2"]


@pytest.mark.parametrize(
    ("said", "failed"),
    [
        ("A", ["A"]),
        ("A jelző", ["A"]),
        ("A K jelző", ["K"]),
        ("A Sr1 sorompó", ["Sr1"]),
        ("A és K jelző", ["A", "K"]),
    ],
)
def test_a_fault_is_booked_for_each_device_that_was_named(sheet, said, failed):
    sheet.ok("report_fault", place=GROT, device=said)
    assert [fault.device for fault in sheet.state.faults] == failed
    assert len({fault.number for fault in sheet.state.faults}) == len(failed)
