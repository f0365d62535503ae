"""Each prohibition of line 112's instruction, with the allowed case beside it."""

from datetime import timedelta

import pytest

from interlocking.office.situation import situation
from lines import shipped
from tests.interlocking.sheet import Sheet

KALLO, JUNCTION, ADONY, SEMJEN = "Nagykálló", "Nagykálló-Elágazás", "Nyíradony", "Kállósemjén"
DRIVER = {"driver": "Mozdonyvezető", "phone": "+36 30 000 0000"}
LEADER = {"shunting_leader": "Tolatásvezető"}


@pytest.fixture
def sheet():
    return Sheet(shipped.layout("112"))


def permit(sheet, days_ago=14):
    return {"reference": "PFT 1/2025", "requested_on": sheet.now.date() - timedelta(days_ago)}


def checklist(sheet):
    return {
        "no_permit": ("record_permit", permit(sheet)),
        "not_checked_in": ("check_in", DRIVER | LEADER),
        "keys_missing": ("confirm_keys", {}),
        "order_undelivered": ("deliver_order", {}),
    }


def ready(sheet, train, origin=KALLO, to=ADONY, without=None):
    sheet.ok("open_train", train, origin=origin, to=to, kind="freight")
    for code, (do, fields) in checklist(sheet).items():
        if code != without:
            sheet.ok(do, train, **fields)


def at_signal_e(sheet):
    ready(sheet, "1", ADONY, KALLO)
    for do in ("give_permission", "give_authority"):
        sheet.ok(do, "1", to=JUNCTION, limit="signal")
    sheet.ok("confirm_read_back", "1")
    sheet.ok("report_departure", "1", place=ADONY)
    sheet.ok("report_stop_at_signal", "1", place=JUNCTION)


def on_line_113(sheet, train, origin, to):
    sheet.ok("open_train", train, origin=origin, to=to)
    sheet.send_off(train, to)


def keys_with(sheet, train):
    return [away.key for away in sheet.state.keys if away.train == train]


@pytest.mark.parametrize("code", ["no_permit", "not_checked_in", "keys_missing"])
def test_each_item_of_the_checklist_is_needed(sheet, code):
    ready(sheet, "2", without=code)
    assert sheet.refused("give_permission", "2", to=ADONY) == {code}
    do, fields = checklist(sheet)[code]
    sheet.ok(do, "2", **fields)
    sheet.ok("give_permission", "2", to=ADONY)


def test_the_standing_order_names_the_crossings_to_flag(sheet):
    ready(sheet, "2", without="order_undelivered")
    (order,) = sheet.orders("2")
    assert all(part in order for part in ("100+53", "124+76", "139+12", "194+30", "40 km/h"))
    assert sheet.refused("give_permission", "2", to=ADONY) == {"order_undelivered"}
    sheet.authorise("2", ADONY)


def test_the_permit_is_asked_for_14_days_before(sheet):
    ready(sheet, "2", without="no_permit")
    assert sheet.refused("record_permit", "2", **permit(sheet, 13)) == {"permit_too_late"}
    sheet.ok("record_permit", "2", **permit(sheet, 14))


def test_no_train_without_a_shunting_leader(sheet):
    ready(sheet, "2", without="not_checked_in")
    sheet.ok("check_in", "2", **DRIVER)
    assert sheet.refused("give_permission", "2", to=ADONY) == {"no_shunting_leader"}
    sheet.ok("check_in", "2", **DRIVER, **LEADER)
    sheet.ok("give_permission", "2", to=ADONY)


def test_line_113_needs_none_of_it(sheet):
    on_line_113(sheet, "20", KALLO, SEMJEN)
    sheet.ok("report_arrival", "20", place=SEMJEN)
    assert sheet.state.keys == sheet.state.duties == ()


def test_one_train_on_line_112(sheet):
    ready(sheet, "2")
    ready(sheet, "1", ADONY, KALLO)
    sheet.send_off("2", ADONY)
    to_signal = {"to": JUNCTION, "limit": "signal"}
    assert "one_train_only" in sheet.refused("give_permission", "1", **to_signal)
    sheet.ok("report_arrival", "2", place=ADONY)
    sheet.ok("give_permission", "1", **to_signal)


@pytest.mark.parametrize(("train", "origin", "to"), [("20", KALLO, SEMJEN), ("21", SEMJEN, KALLO)])
def test_out_of_nagykallo_only_while_line_113_is_empty(sheet, train, origin, to):
    ready(sheet, "2")
    on_line_113(sheet, train, origin, to)
    if to == SEMJEN:
        sheet.ok("report_passed", train, place=JUNCTION)
    assert sheet.refused("give_permission", "2", to=ADONY) & {"junction_in_use", "section_held"}
    sheet.ok("report_arrival", train, place=to)
    sheet.ok("give_permission", "2", to=ADONY)


@pytest.mark.parametrize(("train", "origin", "to"), [("20", KALLO, SEMJEN), ("21", SEMJEN, KALLO)])
def test_line_113_waits_until_the_points_are_reported_cleared(sheet, train, origin, to):
    ready(sheet, "2")
    sheet.send_off("2", ADONY)
    sheet.ok("open_train", train, origin=origin, to=to)
    assert "section_held" in sheet.refused("give_permission", train, to=to)
    sheet.ok("report_passed", "2", place=JUNCTION)
    sheet.ok("give_permission", train, to=to)


def test_from_nyiradony_only_to_signal_e(sheet):
    ready(sheet, "1", ADONY, KALLO)
    assert sheet.refused("give_permission", "1", to=KALLO) == {"only_to_junction"}
    assert sheet.refused("give_permission", "1", to=JUNCTION) == {"only_to_junction"}
    sheet.ok("give_permission", "1", to=JUNCTION, limit="signal")


def test_a_train_at_signal_e_does_not_hold_line_113(sheet):
    at_signal_e(sheet)
    on_line_113(sheet, "21", SEMJEN, KALLO)
    assert sheet.state["21"].leg.in_force


def test_let_out_behind_an_even_train_that_has_passed(sheet):
    at_signal_e(sheet)
    on_line_113(sheet, "20", KALLO, SEMJEN)
    assert "section_held" in sheet.refused("admit", "1", place=JUNCTION)
    sheet.ok("report_passed", "20", place=JUNCTION, by="Tolatásvezető")
    sheet.ok("admit", "1", place=JUNCTION)
    sheet.ok("report_arrival", "1", place=KALLO)


def test_not_let_out_until_an_odd_train_has_arrived(sheet):
    at_signal_e(sheet)
    on_line_113(sheet, "21", SEMJEN, KALLO)
    assert sheet.refused("admit", "1", place=JUNCTION) == {"section_held"}
    sheet.ok("report_passed", "21", place=JUNCTION)
    assert "section_held" in sheet.refused("admit", "1", place=JUNCTION)
    sheet.ok("report_arrival", "21", place=KALLO)
    sheet.ok("admit", "1", place=JUNCTION)


def test_passing_signal_e_unadmitted_is_irregular(sheet):
    at_signal_e(sheet)
    assert sheet.irregular("report_passed", "1", place=JUNCTION) == {"beyond_authority"}


def test_a_stop_between_signal_e_and_the_points_closes_line_113(sheet):
    at_signal_e(sheet)
    sheet.ok("open_train", "20", origin=KALLO, to=SEMJEN)
    sheet.ok("report_stop", "1", chainage="21+40")
    assert sheet.irregular("report_stop", "1", chainage="20+50") == {"beyond_authority"}
    assert sheet.refused("give_permission", "20", to=SEMJEN) == {"section_held"}


@pytest.mark.parametrize("train", ["22", "99"], ids=["without leave", "unknown"])
def test_a_stray_at_a_chainage_of_both_lines_holds_line_113_too(sheet, train):
    on_line_113(sheet, "20", KALLO, SEMJEN)
    sheet.ok("report_passed", "20", place=JUNCTION)
    sheet.ok("open_train", "22", origin=KALLO, to=SEMJEN)
    warnings = sheet.send("report_stop", train, chainage="185+00").warnings
    assert [(warning.code, warning.facts["other"]) for warning in warnings] == [
        ("stop_train", "20")
    ]


def test_a_stray_can_be_found_at_signal_e_and_let_out(sheet):
    ready(sheet, "1", ADONY, KALLO)
    assert sheet.irregular("report_departure", "1", place=ADONY) == {"moved_without_authority"}
    found = {"place": JUNCTION, "note": "Az E jelzőnél áll."}
    assert sheet.refused("resolve_irregularity", "1", **found) == {"not_a_station"}
    sheet.ok("resolve_irregularity", "1", **found, at_signal=True)
    on_line_113(sheet, "21", SEMJEN, KALLO)
    assert "section_held" in sheet.refused("admit", "1", place=JUNCTION)
    sheet.ok("report_arrival", "21", place=KALLO)
    sheet.ok("admit", "1", place=JUNCTION)
    sheet.ok("report_arrival", "1", place=KALLO)


@pytest.mark.parametrize(
    ("report", "fields"),
    [("report_serving", {"place": "Biri", "wagons": "-"}), ("report_stop", {"chainage": "60+00"})],
)
def test_the_way_back_from_beyond_the_junction_ends_at_signal_e(sheet, report, fields):
    ready(sheet, "2")
    sheet.send_off("2", ADONY)
    sheet.ok(report, "2", **fields)
    back = {"standing": True, "note": "Visszatér."}
    assert sheet.refused("set_back", "2", **back) == {"junction_not_reported"}
    sheet.ok("report_passed", "2", place=JUNCTION)
    sheet.ok("set_back", "2", **back)
    assert sheet.state["2"].leg.limit == "signal"


def test_a_cancelled_train_hands_back_what_it_was_lent(sheet):
    ready(sheet, "2")
    sheet.ok("cancel_train", "2", note="Nem közlekedik.")
    assert [(duty.kind, duty.place) for duty in sheet.state.duties] == [("count_back", KALLO)]
    sheet.ok("count_back", "2", wagons="-")
    assert sheet.state.keys == ()


class TestCountBack:
    @pytest.fixture
    def served(self, sheet):
        ready(sheet, "2")
        sheet.send_off("2", ADONY)
        sheet.ok("report_passed", "2", place=JUNCTION)
        sheet.ok("report_serving", "2", place="Biri", wagons="2 kocsi az I. vágányon", scotches=1)
        return sheet

    def test_not_before_the_arrival(self, served):
        assert served.refused("count_back", "2", wagons="-") == {"nothing_to_count_back"}

    def test_all_that_was_lent_comes_back_but_the_scotch_left_at_biri(self, served):
        assert len(keys_with(served, "2")) == 5
        served.ok("report_arrival", "2", place=ADONY)
        assert [duty.kind for duty in served.state.duties] == ["count_back"]
        assert served.refused("complete_duty", duty=served.state.duties[0].number) == {
            "count_back_owed"
        }
        served.ok("count_back", "2", wagons="Biri: 2 kocsi, 1 alátét")
        assert (keys_with(served, "2"), served.state.duties) == ([], ())

    def test_what_is_missing_raises_an_alarm(self, served):
        served.ok("report_arrival", "2", place=ADONY)
        served.ok("count_back", "2", wagons="-", missing="Jelzőeszközök (Nagykálló)")
        (alarm,) = situation(served.scene)["alarms"]
        assert "Jelzőeszközök" in alarm

    def test_several_can_be_missing_but_only_of_what_was_lent(self, served):
        served.ok("report_arrival", "2", place=ADONY)
        wrong = served.send("count_back", "2", wagons="-", missing="Jelzőeszközök (Nyíradony)")
        assert [reason.code for reason in wrong.reasons] == ["key_not_lent"]
        lost = keys_with(served, "2")[:2]
        served.ok("count_back", "2", wagons="-", missing=", ".join(lost))
        assert {away.key for away in served.state.keys if away.overdue} == set(lost)

    def test_a_repeated_report_leaves_no_second_scotch(self, served):
        report = {"place": "Biri", "wagons": "2 kocsi az I. vágányon"}
        assert served.repeats("report_serving", "2", **report, scotches=1)
        served.ok("report_serving", "2", **report, scotches=2)
        assert len(keys_with(served, "2")) == 4
