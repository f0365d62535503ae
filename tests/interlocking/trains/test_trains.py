import pytest

from tests.interlocking.sheet import DDC, DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, VAC


@pytest.mark.parametrize(
    ("number", "origin", "to", "code"),
    [
        ("1", VAC, DIOSJENO, "not_odd"),
        ("2", DIOSJENO, VAC, "not_even"),
        ("2", VAC, VAC, "no_route"),
        ("2", DDC, SZOKOLYA, "no_route"),
        ("2", VAC, "Nógrád", "not_a_station"),
    ],
)
def test_a_train_needs_a_route_that_suits_its_number(sheet, number, origin, to, code):
    assert sheet.refused("open_train", number, origin=origin, to=to) == {code}


def test_a_number_is_in_use_until_its_train_has_left_the_board(pair):
    assert pair.refused("open_train", "2", origin=VAC, to=DIOSJENO) == {"number_in_use"}
    pair.run("2", SZOKOLYA, DIOSJENO)
    assert pair.state.train("2") is None
    pair.ok("open_train", "2", origin=VAC, to=DIOSJENO)


def test_an_unknown_place_is_invalid_and_the_nearest_is_named(sheet):
    (reason,) = sheet.send("open_train", "2", origin="vac", to=DIOSJENO).reasons
    assert reason.facts == {"field": "from", "value": "vac", "nearest": VAC}


def test_a_train_that_ends_at_an_unstaffed_station_keeps_its_track(sheet):
    sheet.ready("2", VAC, SZOKOLYA)
    sheet.run("2", SZOKOLYA)
    sheet.ready("4", VAC, DIOSJENO)
    assert sheet.refused("give_permission", "4", to=SZOKOLYA) == {"track_held"}
    assert sheet.refused("give_authority", "2", to=DIOSJENO) == {"run_over"}
    sheet.ok("stable_train", "2", note="Az 1. vágányon áll.")
    sheet.ok("give_permission", "4", to=SZOKOLYA)


def test_a_train_that_turns_round_takes_over_the_track_and_the_length(sheet):
    sheet.ready("2", VAC, SZOKOLYA, length_m=60)
    sheet.run("2", SZOKOLYA)
    sheet.ready("1", SZOKOLYA, VAC, continues="2")
    assert (sheet.state["1"].track, sheet.state["1"].length_m) == ("3", 60)
    assert sheet.state.train("2") is None
    sheet.run("1", VAC)
    assert sheet.state.trains == ()


def test_only_a_train_that_has_arrived_can_be_continued(pair):
    pair.send_off("2", SZOKOLYA)
    assert "cannot_continue" in pair.refused(
        "open_train", "3", origin=SZOKOLYA, to=VAC, continues="2"
    )
    pair.ok("report_arrival", "2", place=SZOKOLYA)
    pair.run("2", DIOSJENO)
    pair.ok("open_train", "3", origin=DIOSJENO, to=VAC, continues="2")


def test_a_train_cannot_start_on_a_track_that_is_promised(pair):
    pair.ok("give_permission", "2", to=SZOKOLYA)
    assert pair.refused("open_train", "4", origin=SZOKOLYA, to=DIOSJENO) == {"track_held"}
    pair.ok("cancel_authority", "2", standing=True)
    pair.ok("open_train", "4", origin=SZOKOLYA, to=DIOSJENO)
    assert pair.state["4"].track == "3"


def test_cancelling_a_train_tells_the_crew_that_was_to_cross_it(pair):
    pair.plan(SZOKOLYA, "1", "2")
    pair.ok("cancel_train", "1", note="Járműhiba.")
    assert pair.state.crossings == ()
    assert [order.train for order in pair.state.orders] == ["2"]
    assert "vonatkeresztezés nem történik" in pair.orders("2")[0]


def test_a_train_that_holds_leave_cannot_be_cancelled(pair):
    pair.authorise("2", SZOKOLYA)
    assert pair.refused("cancel_train", "2", note="x") == {"holds_leave"}


def test_a_cancelled_train_does_not_vanish_from_an_unstaffed_station(pair):
    pair.run("2", SZOKOLYA)
    pair.ok("cancel_train", "2", note="Járműhiba.")
    assert (pair.state["2"].ended, pair.state["2"].track) == (True, "3")


def test_a_run_can_be_cut_short_but_not_behind_its_leave(sheet):
    sheet.ready("2", VAC, DREGELYPALANK)
    sheet.run("2", SZOKOLYA)
    sheet.send_off("2", DIOSJENO)
    assert sheet.refused("cut_short", "2", to=SZOKOLYA, note="x") == {"holds_leave"}
    assert sheet.refused("cut_short", "2", to=VAC, note="x") == {"not_on_route"}
    sheet.ok("cut_short", "2", to=NAGYOROSZI, note="x")
    sheet.ok("cut_short", "2", to=DIOSJENO, note="x")
    sheet.ok("report_arrival", "2", place=DIOSJENO)
    assert sheet.state.trains == ()


def test_a_turned_train_is_measured_against_the_track_that_it_stands_on(sheet):
    sheet.ready("2", VAC, SZOKOLYA)
    sheet.run("2", SZOKOLYA)
    sheet.ok("open_train", "1", origin=SZOKOLYA, to=VAC, continues="2", length_m=170)
    assert sheet.state["1"].tail == ("Vác-DCM – Szokolya",)
