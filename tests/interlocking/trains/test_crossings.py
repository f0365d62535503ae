import pytest

from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, VAC
from tests.reasons import codes


def test_an_unplanned_crossing_is_refused_and_planning_it_is_offered(pair):
    pair.send_off("1", SZOKOLYA)
    (reason,) = pair.send("give_permission", "2", to=SZOKOLYA, limit="signal").reasons
    assert reason.code == "crossing_not_planned"
    assert reason.remedy.fields == {"place": SZOKOLYA, "first": "1", "second": "2"}


def test_planning_drafts_the_orders_of_the_annex_and_leave_waits_for_them(pair):
    pair.plan(SZOKOLYA, "1", "2")
    assert pair.orders("1") == [
        "Menetrendtől eltérően a 2 sz. vonattal Szokolya állomáson keresztezik. "
        "Az állomásra elsőként jár be."
    ]
    assert pair.orders("2") == [
        "Menetrendtől eltérően az 1 sz. vonattal Szokolya állomáson keresztezik. "
        "Az állomásra másodikként jár be."
    ]
    assert pair.refused("give_authority", "1", to=SZOKOLYA) == {"order_undelivered"}
    pair.ok("deliver_order", "1")
    pair.ok("give_authority", "1", to=SZOKOLYA)


def test_an_order_drafted_while_another_was_dictated_stays_pending(pair):
    pair.plan(SZOKOLYA, "1", "2")
    pair.plan(SZOKOLYA, "2", "1")
    pair.ok("deliver_order", "1", up_to=1)
    assert "másodikként" in pair.orders("1")[0]


def test_the_second_stops_at_the_signal_even_when_the_first_is_in(pair):
    pair.plan(SZOKOLYA, "1", "2")
    pair.run("1", SZOKOLYA)
    pair.ok("deliver_order", "2")
    assert pair.refused("give_permission", "2", to=SZOKOLYA) == {"second_to_signal"}


def test_the_second_is_not_admitted_before_a_first_that_has_not_even_left(pair):
    pair.plan(SZOKOLYA, "1", "2")
    pair.send_off("2", SZOKOLYA, "signal")
    assert pair.refused("admit", "2", place=SZOKOLYA) == {"first_not_arrived"}


def test_the_first_is_not_sent_on_until_the_crossing_is_over_or_cancelled(pair):
    pair.plan(SZOKOLYA, "1", "2")
    pair.run("1", SZOKOLYA)
    assert pair.refused("give_permission", "1", to=VAC) == {"crossing_pending"}
    pair.ok("cancel_crossing", place=SZOKOLYA, first="1", second="2")
    assert pair.orders("1") == [
        "A Menetrendtől eltérően a 2 sz. vonattal Szokolya állomáson vonatkeresztezés nem történik."
    ]
    pair.run("1", VAC)


@pytest.mark.parametrize(
    ("place", "ends", "first", "kind", "must_report"),
    [
        (SZOKOLYA, (VAC, DIOSJENO), "2", "passenger", True),
        (SZOKOLYA, (VAC, DIOSJENO), "2", "freight", False),
        (SZOKOLYA, (VAC, DIOSJENO), "1", "passenger", False),
        (NAGYOROSZI, (DIOSJENO, DREGELYPALANK), "1", "passenger", True),
        (NAGYOROSZI, (DIOSJENO, DREGELYPALANK), "2", "passenger", False),
    ],
)
def test_alighting_on_the_far_track_holds_the_second(sheet, place, ends, first, kind, must_report):
    second = "1" if first == "2" else "2"
    sheet.ready("2", *ends, kind=kind)
    sheet.ready("1", *reversed(ends), kind=kind)
    sheet.plan(place, first, second)
    sheet.send_off(second, place, "signal")
    sheet.run(first, place)
    if must_report:
        assert sheet.refused("admit", second, place=place) == {"alighting_not_done"}
        sheet.ok("report_alighting_done", first)
    sheet.ok("admit", second, place=place)


def test_the_order_of_entry_changes_only_while_the_authorities_allow(pair):
    pair.plan(SZOKOLYA, "1", "2")
    assert pair.plan(SZOKOLYA, "1", "2").events == ()
    pair.send_off("1", SZOKOLYA, "signal")
    pair.plan(SZOKOLYA, "2", "1")
    assert len(pair.orders("2")) == 1, "the order that was never delivered is withdrawn"
    pair.send_off("2", SZOKOLYA)
    swap = {"place": SZOKOLYA, "first": "1", "second": "2"}
    assert pair.refused("plan_crossing", **swap) == {"second_may_enter"}


def test_a_crossing_is_not_cancelled_once_both_are_on_their_way(pair):
    pair.plan(SZOKOLYA, "1", "2")
    pair.send_off("1", SZOKOLYA)
    pair.authorise("2", SZOKOLYA, "signal")
    crossing = {"place": SZOKOLYA, "first": "1", "second": "2"}
    assert pair.refused("cancel_crossing", **crossing) == {"crossing_under_way"}
    pair.ok("cancel_authority", "2", standing=True)
    pair.ok("cancel_crossing", **crossing)


def test_cancelling_does_not_lengthen_an_authority(pair):
    pair.plan(SZOKOLYA, "1", "2")
    pair.send_off("2", SZOKOLYA, "signal")
    pair.ok("cancel_crossing", place=SZOKOLYA, first="1", second="2")
    assert "érvényes" not in pair.orders("2")[0]
    assert pair.state["2"].leg.limit == "signal"
    pair.ok("deliver_order", "2")
    assert pair.ok("admit", "2", place=SZOKOLYA).events[0].completes_order


@pytest.mark.parametrize(
    ("place", "second", "code"),
    [
        ("Nógrád", "2", "no_crossing_here"),
        (NAGYOROSZI, "2", "cannot_meet"),
        (SZOKOLYA, "1", "same_direction"),
    ],
)
def test_a_crossing_that_cannot_happen_is_refused(pair, place, second, code):
    assert pair.refused("plan_crossing", place=place, first="1", second=second) == {code}


def test_two_trains_cross_once(pair):
    pair.plan(SZOKOLYA, "1", "2")
    moved = {"place": DIOSJENO, "first": "1", "second": "2"}
    assert pair.refused("plan_crossing", **moved) == {"crossing_elsewhere"}
    pair.ok("cancel_crossing", place=SZOKOLYA, first="2", second="1")
    pair.ok("plan_crossing", **moved)
    pair.ok("deliver_order", "1")
    assert pair.refused("give_authority", "1", to=SZOKOLYA) == {"crossing_pending"}
    pair.run("2", SZOKOLYA, DIOSJENO)
    pair.run("1", SZOKOLYA, VAC)


class TestLength:
    @pytest.mark.parametrize(
        ("length", "outcome", "reasons"),
        [(149, "accepted", set()), (150, "refused", {"too_long_for_first"})],
    )
    def test_the_first_must_fit_its_track(self, sheet, length, outcome, reasons):
        sheet.ready("2", VAC, DIOSJENO, kind="freight", length_m=length)
        sheet.ready("1", DIOSJENO, VAC)
        decision = sheet.send("plan_crossing", place=SZOKOLYA, first="2", second="1")
        assert codes(decision, outcome) == reasons

    def test_a_long_second_leaves_before_the_first(self, sheet):
        sheet.ready("2", VAC, DIOSJENO, kind="freight", length_m=300)
        sheet.ready("1", DIOSJENO, VAC)
        sheet.plan(SZOKOLYA, "1", "2")
        sheet.run("1", SZOKOLYA)
        sheet.send_off("2", SZOKOLYA, "signal")
        sheet.ok("admit", "2", place=SZOKOLYA)
        sheet.ok("report_arrival", "2", place=SZOKOLYA)
        sheet.authorise("2", DIOSJENO)
        assert sheet.refused("give_permission", "1", to=VAC) == {"section_held"}
        sheet.ok("report_departure", "2", place=SZOKOLYA)
        sheet.ok("give_permission", "1", to=VAC)


class TestJams:
    def test_two_followers_would_shut_both_trains_in(self, pair):
        pair.plan(SZOKOLYA, "1", "2")
        pair.run("1", SZOKOLYA)
        pair.send_off("2", SZOKOLYA, "signal")
        pair.ok("admit", "2", place=SZOKOLYA)
        pair.ok("report_arrival", "2", place=SZOKOLYA)
        pair.ok("report_alighting_done", "2")
        pair.ready("4", VAC, DIOSJENO)
        pair.ready("3", DIOSJENO, VAC)
        pair.plan(SZOKOLYA, "1", "4")
        pair.send_off("4", SZOKOLYA, "signal")
        pair.plan(SZOKOLYA, "2", "3")
        pair.plan(SZOKOLYA, "4", "3")
        pair.ok("deliver_order", "3")
        (reason,) = pair.send("give_authority", "3", to=SZOKOLYA, limit="signal").reasons
        assert (reason.code, reason.facts) == ("jam", {"trains": "1, 2, 3, 4"})

    def test_no_train_follows_one_that_will_turn_back(self, sheet):
        sheet.ready("2", VAC, SZOKOLYA)
        sheet.run("2", SZOKOLYA)
        sheet.ready("4", VAC, DIOSJENO)
        assert sheet.refused("give_permission", "4", to=SZOKOLYA, limit="signal") == {"jam"}
        sheet.ok("open_train", "6", origin=SZOKOLYA, to=DIOSJENO, continues="2")
        sheet.ok("give_permission", "4", to=SZOKOLYA, limit="signal")

    def test_a_long_train_cannot_enter_before_one_that_waits_at_the_other_signal(self, sheet):
        for number in "24":
            sheet.ready(number, DIOSJENO, DREGELYPALANK)
        sheet.run("2", NAGYOROSZI)
        sheet.send_off("4", NAGYOROSZI, "signal")
        sheet.ready("1", DREGELYPALANK, NAGYOROSZI, length_m=400)
        sheet.plan(NAGYOROSZI, "2", "1")
        sheet.plan(NAGYOROSZI, "4", "1")
        sheet.ok("deliver_order", "1")
        assert sheet.refused("give_permission", "1", to=NAGYOROSZI, limit="signal") == {"jam"}


def test_a_turned_train_cannot_be_crossed_on_its_own_track(sheet):
    sheet.ready("1", DIOSJENO, SZOKOLYA)
    sheet.run("1", SZOKOLYA)
    sheet.ready("2", SZOKOLYA, DIOSJENO, continues="1")
    sheet.ready("3", DIOSJENO, VAC)
    assert sheet.refused("give_authority", "3", to=SZOKOLYA, limit="signal") >= {"same_track"}
    assert sheet.refused("plan_crossing", place=SZOKOLYA, first="2", second="3") == {"same_track"}
