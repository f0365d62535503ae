import pytest

from tests.interlocking.sheet import DCM, DDC, DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, VAC


def test_no_leave_before_check_in_and_keys(sheet):
    sheet.ok("open_train", "2", origin=VAC, to=DIOSJENO)
    assert sheet.refused("give_permission", "2", to=SZOKOLYA) == {"not_checked_in", "keys_missing"}
    sheet.prepare("2")
    sheet.ok("give_permission", "2", to=SZOKOLYA)


def test_no_leave_for_a_train_that_is_not_on_the_board(sheet):
    assert sheet.refused("give_authority", "2", to=SZOKOLYA) == {"unknown_train"}


def test_a_leg_between_two_desks_needs_a_permission_and_others_do_not(pair):
    assert pair.refused("give_authority", "2", to=SZOKOLYA) == {"no_permission"}
    pair.ok("give_authority", "1", to=SZOKOLYA)


def test_an_authority_never_reaches_beyond_its_permission(pair):
    pair.ok("give_permission", "2", to=SZOKOLYA, limit="signal")
    assert pair.refused("give_authority", "2", to=SZOKOLYA) == {"beyond_permission"}
    pair.ok("give_permission", "2", to=SZOKOLYA)
    pair.ok("give_authority", "2", to=SZOKOLYA)


@pytest.mark.parametrize("to", [DIOSJENO, "Nógrád", VAC, DDC])
def test_leave_is_only_to_the_next_station(pair, to):
    assert pair.refused("give_permission", "2", to=to) == {"not_next_station"}


def test_a_staffed_station_has_no_check_signal(pair):
    pair.run("2", SZOKOLYA)
    assert pair.refused("give_authority", "2", to=DIOSJENO, limit="signal") == {"no_check_signal"}


def test_a_request_holds_nothing_and_a_permission_holds_the_path(pair):
    pair.ready("4", VAC, DIOSJENO)
    pair.ok("request_permission", "4", to=SZOKOLYA)
    pair.ok("give_permission", "2", to=SZOKOLYA, limit="signal")
    assert pair.refused("give_permission", "4", to=SZOKOLYA, limit="signal") == {"section_held"}
    pair.ok("decline_permission", "4")
    assert not pair.state["4"].requested


@pytest.mark.parametrize("do", ["give_permission", "give_authority"])
def test_a_leg_is_not_given_twice(pair, do):
    pair.authorise("2", SZOKOLYA, "signal")
    assert pair.refused(do, "2", to=SZOKOLYA) == {"authority_held"}


def test_a_following_train_waits_at_the_signal_until_the_next_arrival(pair):
    pair.ready("4", VAC, DIOSJENO)
    pair.run("2", SZOKOLYA)
    pair.send_off("2", DIOSJENO)
    assert pair.refused("give_permission", "4", to=SZOKOLYA) == {"track_held"}
    pair.send_off("4", SZOKOLYA, "signal")
    assert pair.refused("admit", "4", place=SZOKOLYA) == {"track_held"}
    pair.ok("report_arrival", "2", place=DIOSJENO)
    pair.ok("admit", "4", place=SZOKOLYA)


def test_admission_needs_an_authority_in_force(pair):
    assert pair.refused("admit", "1", place=SZOKOLYA) == {"not_approaching"}
    pair.ok("give_authority", "1", to=SZOKOLYA, limit="signal")
    assert pair.refused("admit", "1", place=SZOKOLYA) == {"not_read_back"}
    pair.ok("confirm_read_back", "1")
    pair.ok("admit", "1", place=SZOKOLYA)
    assert pair.repeats("admit", "1", place=SZOKOLYA)


def test_leave_is_withdrawn_only_from_a_train_that_stands(pair):
    assert pair.refused("cancel_authority", "2", standing=True) == {"no_leave"}
    pair.authorise("2", SZOKOLYA)
    assert pair.refused("cancel_authority", "2", standing=False) == {"not_standing"}
    pair.ok("cancel_authority", "2", standing=True)
    assert pair.refused("give_authority", "2", to=SZOKOLYA) == {"no_permission"}
    pair.send_off("2", SZOKOLYA)
    assert pair.refused("cancel_authority", "2", standing=True) == {"already_left"}


def test_diosjeno_holds_three_through_trains(sheet):
    for number in "246":
        sheet.ready(number, VAC, DREGELYPALANK)
        sheet.run(number, SZOKOLYA, DIOSJENO)
    assert [train.track for train in sheet.state.trains] == ["2", "3", "4"]
    sheet.ready("8", VAC, DREGELYPALANK)
    sheet.run("8", SZOKOLYA)
    assert sheet.refused("give_authority", "8", to=DIOSJENO) == {"track_held"}
    sheet.send_off("4", NAGYOROSZI)
    assert sheet.refused("give_authority", "8", to=DIOSJENO, track="2") == {"track_held"}
    sheet.ok("give_authority", "8", to=DIOSJENO)
    assert sheet.state["8"].leg.track == "3"


def test_a_train_that_sets_back_enters_as_an_opposing_one(pair):
    pair.run("2", SZOKOLYA)
    assert pair.refused("set_back", "2", standing=True, note="x") == {"not_under_way"}
    pair.send_off("2", DIOSJENO)
    assert pair.refused("set_back", "2", standing=False, note="x") == {"not_standing"}
    pair.ok("set_back", "2", standing=True, note="Fa a vágányon.")
    assert "section_held" in pair.refused("give_authority", "1", to=SZOKOLYA, limit="signal")
    pair.ok("report_arrival", "2", place=SZOKOLYA)
    assert (pair.state["2"].track, pair.state["2"].legs) == ("2", ())


class TestJunction:
    """The six prohibitions of 1.3.3, each with the allowed case beside it."""

    RUNS = {
        "to Szokolya": ("2", VAC, SZOKOLYA),
        "to DDC": ("4", VAC, DDC),
        "from Szokolya": ("1", SZOKOLYA, VAC),
        "from DDC": ("3", DDC, VAC),
    }

    @pytest.mark.parametrize(
        ("ahead", "waiting", "junction_frees"),
        [
            ("from DDC", "from Szokolya", False),
            ("from Szokolya", "from DDC", False),
            ("from DDC", "to Szokolya", False),
            ("from Szokolya", "to DDC", False),
            ("to DDC", "from Szokolya", True),
            ("to Szokolya", "from DDC", True),
        ],
    )
    def test_one_waits_for_the_other(self, sheet, ahead, waiting, junction_frees):
        (first, _, first_to), (second, _, second_to) = self.RUNS[ahead], self.RUNS[waiting]
        for run in (ahead, waiting):
            sheet.ready(*self.RUNS[run])
        sheet.send_off(first, first_to)
        assert sheet.refused("give_permission", second, to=second_to) == {"section_held"}
        sheet.ok("report_passed", first, place=DCM)
        if not junction_frees:
            assert sheet.refused("give_permission", second, to=second_to) == {"section_held"}
            sheet.ok("report_arrival", first, place=first_to)
        sheet.ok("give_permission", second, to=second_to)

    def test_works_trains_need_no_check_in_and_no_keys(self, sheet):
        sheet.ok("open_train", "4", origin=VAC, to=DDC, kind="freight")
        assert sheet.refused("give_authority", "4", to=DDC) == {"no_permission"}
        sheet.run("4", DDC)
        assert sheet.state.trains == ()


class TestRunningThrough:
    def test_leave_is_given_before_arrival_and_read_back(self, pair):
        pair.send_off("1", SZOKOLYA)
        assert pair.refused("allow_pass", "1", place=SZOKOLYA, to=VAC) == {"no_permission"}
        pair.ok("give_permission", "1", to=VAC)
        assert pair.refused("give_authority", "1", to=VAC) == {"not_arrived"}
        pair.ok("allow_pass", "1", place=SZOKOLYA, to=VAC)
        pair.ok("confirm_read_back", "1", to=VAC)
        pair.ok("report_passed", "1", place=SZOKOLYA)
        assert (pair.state["1"].at, pair.state["1"].under_way) == (SZOKOLYA, True)
        pair.ok("report_arrival", "1", place=VAC)

    def test_without_leave_it_is_irregular(self, pair):
        pair.send_off("2", SZOKOLYA)
        assert pair.irregular("report_passed", "2", place=SZOKOLYA) == {"beyond_authority"}

    def test_not_for_a_train_that_is_held_at_the_signal(self, pair):
        pair.send_off("2", SZOKOLYA, "signal")
        assert pair.refused("allow_pass", "2", place=SZOKOLYA, to=DIOSJENO) == {"not_next_station"}

    def test_even_trains_stop_at_nagyoroszi_and_odd_ones_need_not(self, sheet):
        sheet.ready("2", DIOSJENO, DREGELYPALANK, kind="freight")
        sheet.send_off("2", NAGYOROSZI)
        sheet.ok("give_permission", "2", to=DREGELYPALANK)
        assert sheet.refused("allow_pass", "2", place=NAGYOROSZI, to=DREGELYPALANK) == {"must_stop"}
        sheet.ok("report_arrival", "2", place=NAGYOROSZI)
        sheet.run("2", DREGELYPALANK)
        sheet.ready("1", DREGELYPALANK, DIOSJENO, kind="freight")
        sheet.send_off("1", NAGYOROSZI)
        sheet.ok("allow_pass", "1", place=NAGYOROSZI, to=DIOSJENO)
