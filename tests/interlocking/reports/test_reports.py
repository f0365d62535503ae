import pytest

from interlocking.ground.whereabouts import section_holders, track_holders
from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, VAC
from tests.reasons import codes

UPPER, LOWER = "Szokolya – Diósjenő", "Vác-DCM – Szokolya"


def test_the_departure_need_not_be_reported(pair):
    pair.authorise("2", SZOKOLYA)
    pair.ok("report_arrival", "2", place=SZOKOLYA)
    assert section_holders(pair.state, LOWER) == []


def test_a_report_that_agrees_with_where_the_train_is_changes_nothing(pair):
    pair.send_off("2", SZOKOLYA)
    assert pair.repeats("report_departure", "2", place=VAC)
    pair.ok("report_stop_at_signal", "2", place=SZOKOLYA)
    assert pair.repeats("report_stop_at_signal", "2", place=SZOKOLYA)
    pair.ok("report_arrival", "2", place=SZOKOLYA)
    pair.send_off("2", DIOSJENO)
    assert pair.repeats("report_arrival", "2", place=SZOKOLYA)
    pair.ok("report_arrival", "2", place=DIOSJENO)
    assert pair.repeats("report_arrival", "2", place=DIOSJENO)


def test_yesterdays_run_does_not_explain_todays_report(pair):
    pair.run("2", SZOKOLYA, DIOSJENO)
    pair.wait(24 * 60)
    assert pair.irregular("report_departure", "2", place=VAC) == {"unknown_number"}


def test_a_report_from_a_halt_frees_nothing(pair):
    pair.send_off("1", SZOKOLYA)
    assert pair.ok("report_arrival", "1", place="Nógrád").warnings[0].code == "frees_nothing"
    assert section_holders(pair.state, UPPER) == ["1"]


@pytest.mark.parametrize(
    ("chainage", "outcome", "reasons"),
    [
        ("90+00", "accepted", set()),
        ("140+70", "accepted", set()),
        ("141+00", "irregular", {"beyond_authority"}),
        ("200+00", "irregular", {"beyond_authority"}),
        ("900+00", "invalid", {"off_the_line"}),
    ],
)
def test_a_stop_is_lawful_as_far_as_the_authority_reaches(pair, chainage, outcome, reasons):
    pair.send_off("2", SZOKOLYA, "signal")
    assert codes(pair.send("report_stop", "2", chainage=chainage), outcome) == reasons


def test_entering_without_admission_frees_nothing(pair):
    pair.send_off("2", SZOKOLYA, "signal")
    assert pair.irregular("report_arrival", "2", place=SZOKOLYA) == {"entered_without_admission"}
    assert section_holders(pair.state, LOWER) == track_holders(pair.state, SZOKOLYA, "3") == ["2"]
    pair.ok("resolve_irregularity", "2", place=SZOKOLYA, note="A 3. vágányon áll.")
    assert section_holders(pair.state, LOWER) == []


@pytest.mark.parametrize(("first_is_in", "outcome"), [(True, "accepted"), (False, "irregular")])
def test_with_no_coverage_the_second_may_follow_a_first_that_is_in(pair, first_is_in, outcome):
    pair.plan(SZOKOLYA, "1", "2")
    pair.send_off("1", SZOKOLYA)
    pair.send_off("2", SZOKOLYA, "signal")
    if first_is_in:
        pair.ok("report_arrival", "1", place=SZOKOLYA)
    assert pair.send("report_arrival", "2", place=SZOKOLYA, no_coverage=True).outcome == outcome


def test_a_runaway_holds_the_line_as_far_as_the_next_staffed_station(pair):
    pair.ready("6", DIOSJENO, DREGELYPALANK)
    pair.authorise("1", SZOKOLYA)
    decision = pair.send("report_departure", "2", place=VAC)
    assert [warning.facts for warning in decision.warnings] == [{"other": "2"}, {"other": "1"}]
    assert section_holders(pair.state, UPPER) == ["1", "2"]
    assert "train_irregular" in pair.refused("give_permission", "2", to=SZOKOLYA)
    pair.ok("give_authority", "6", to=NAGYOROSZI)


def test_an_authority_is_not_put_in_force_into_a_runaways_path(pair):
    pair.ok("give_authority", "1", to=SZOKOLYA)
    assert pair.irregular("report_departure", "2", place=VAC) == {"moved_without_authority"}
    assert "section_held" in pair.refused("confirm_read_back", "1")


def test_a_later_report_does_not_end_an_irregularity(pair):
    assert pair.irregular("report_departure", "2", place=VAC) == {"moved_without_authority"}
    assert pair.repeats("report_departure", "2", place=VAC)
    assert pair.irregular("report_arrival", "2", place=SZOKOLYA) == {"still_irregular"}
    assert section_holders(pair.state, LOWER) == ["2"]


def test_an_unknown_number_takes_its_direction_from_its_parity(sheet):
    assert sheet.irregular("report_arrival", "77", place=SZOKOLYA) == {"unknown_number"}
    assert (section_holders(sheet.state, UPPER), section_holders(sheet.state, LOWER)) == (
        ["77"],
        [],
    )
    assert sheet.refused("open_train", "77", origin=DIOSJENO, to=VAC) == {"number_in_use"}
    sheet.ok("resolve_irregularity", "77", place=None, note="Elírás.")
    assert sheet.state.strays == ()


def test_an_unknown_train_that_is_found_keeps_its_track(sheet):
    assert sheet.irregular("report_arrival", "77", place=SZOKOLYA) == {"unknown_number"}
    sheet.ok("resolve_irregularity", "77", place=SZOKOLYA, note="Munkagép.")
    assert track_holders(sheet.state, SZOKOLYA, "2") == ["77"]
    sheet.ready("77", SZOKOLYA, VAC, continues="77")
    sheet.run("77", VAC)


def test_a_train_that_is_on_the_line_cannot_be_declared_not_to_exist(pair):
    pair.send_off("2", SZOKOLYA)
    assert pair.refused("resolve_irregularity", "2", place=VAC, note="x") == {"not_irregular"}
    assert pair.irregular("report_arrival", "2", place=DIOSJENO) == {"beyond_authority"}
    assert pair.refused("resolve_irregularity", "2", place=None, note="x") == {"train_exists"}


def test_a_runaway_can_be_found_at_the_signal_behind_another_train(pair):
    pair.run("2", SZOKOLYA)
    pair.ready("4", VAC, DIOSJENO)
    assert pair.irregular("report_departure", "4", place=VAC) == {"moved_without_authority"}
    assert pair.refused("resolve_irregularity", "4", place=SZOKOLYA, note="x") == {"track_held"}
    pair.ok("resolve_irregularity", "4", place=SZOKOLYA, at_signal=True, note="Az AE-nél áll.")
    assert section_holders(pair.state, LOWER) == ["4"]
    pair.run("2", DIOSJENO)
    pair.ok("admit", "4", place=SZOKOLYA)


def test_an_overdue_train_raises_an_alarm_and_frees_nothing(pair):
    pair.send_off("2", SZOKOLYA)
    pair.wait(29 + 10)
    assert not pair.state["2"].leg.overdue
    pair.wait(1)
    assert pair.state["2"].leg.overdue
    pair.wait(7 * 24 * 60)
    assert section_holders(pair.state, LOWER) == ["2"]


def test_a_stop_behind_an_arrived_train_casts_doubt_on_the_arrival_unless_it_is_older(pair):
    pair.send_off("2", SZOKOLYA)
    pair.ok("report_stop", "2", chainage="90+00")
    pair.wait(10)
    pair.ok("report_arrival", "2", place=SZOKOLYA)
    assert pair.earlier(10, "report_stop", "2", chainage="90+00").events == ()
    older = pair.earlier(2, "report_stop_at_signal", "2", place=SZOKOLYA)
    assert [event.name for event in older.events] == ["old_report_noted"]
    assert section_holders(pair.state, LOWER) == []
    assert pair.irregular("report_stop", "2", chainage="90+00") == {"contradicts_the_record"}
    assert section_holders(pair.state, LOWER) == ["2"]


def test_alighting_reported_before_the_arrival_counts_for_nothing(pair):
    pair.send_off("2", SZOKOLYA)
    assert pair.repeats("report_alighting_done", "2")


def test_a_train_reported_at_a_signal_holds_the_section_outside_it(sheet):
    sheet.ok("open_train", "1", origin=SZOKOLYA, to=VAC)
    assert sheet.irregular("report_stop_at_signal", "1", place=SZOKOLYA) == {
        "moved_without_authority"
    }
    assert section_holders(sheet.state, UPPER) == ["1"]


def test_a_train_found_behind_another_can_be_recorded_and_drawn_back(sheet):
    for number in "24":
        sheet.ready(number, DIOSJENO, DREGELYPALANK)
    sheet.send_off("2", NAGYOROSZI, "signal")
    assert sheet.irregular("report_departure", "4", place=DIOSJENO) == {"moved_without_authority"}
    found = {"place": NAGYOROSZI, "at_signal": True, "note": "Mögötte áll."}
    assert sheet.refused("resolve_irregularity", "4", **found) == {"section_held"}
    sheet.ok("report_stop_at_signal", "2", place=NAGYOROSZI)
    assert sheet.ok("resolve_irregularity", "4", **found).warnings[0].code == "shares_section"
    sheet.ok("set_back", "4", standing=True, note="Vissza.")


def test_a_train_found_on_a_promised_track_cuts_that_leave_back(pair):
    pair.send_off("2", SZOKOLYA)
    assert pair.irregular("report_arrival", "4", place=SZOKOLYA) == {"unknown_number"}
    pair.ok("report_stop", "2", chainage="90+00")
    pair.ok("resolve_irregularity", "4", place=SZOKOLYA, note="Ott áll.")
    assert (pair.state["2"].leg.limit, track_holders(pair.state, SZOKOLYA, "3")) == (
        "signal",
        ["4"],
    )


class TestAfterSettingBack:
    @pytest.fixture(autouse=True)
    def _returning(self, pair):
        pair.send_off("2", SZOKOLYA, "signal")
        pair.ok("report_passed", "2", place="Vác-DCM")
        pair.ok("report_stop_at_signal", "2", place=SZOKOLYA)
        pair.ok("set_back", "2", standing=True, note="x")

    def test_the_junction_frees_nothing(self, pair):
        pair.ok("report_passed", "2", place="Vác-DCM")
        assert section_holders(pair.state, LOWER) == ["2"]

    def test_an_old_stop_does_not_excuse_a_new_one(self, pair):
        pair.ok("report_arrival", "2", place=VAC)
        assert pair.irregular("report_stop_at_signal", "2", place=SZOKOLYA) == {
            "moved_without_authority"
        }

    def test_it_is_found_on_the_track_that_it_returned_to(self, pair):
        pair.ok("report_arrival", "2", place=VAC)
        pair.run("2", SZOKOLYA)
        pair.send_off("2", DIOSJENO)
        pair.ok("set_back", "2", standing=True, note="x")
        assert pair.irregular("report_arrival", "2", place=NAGYOROSZI) == {"beyond_authority"}
        pair.ok("resolve_irregularity", "2", place=SZOKOLYA, note="x")
        assert pair.state["2"].track == "2"


@pytest.mark.parametrize(("minutes", "warnings"), [(2, ["too_soon"]), (20, [])])
def test_an_arrival_far_sooner_than_the_train_can_run_is_queried(pair, minutes, warnings):
    pair.send_off("2", SZOKOLYA)
    pair.wait(minutes)
    assert [w.code for w in pair.ok("report_arrival", "2", place=SZOKOLYA).warnings] == warnings
