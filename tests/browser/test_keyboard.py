import pytest
from playwright.sync_api import expect

from tests.browser.demo import demo_at, set_clock
from tests.browser.typist import Typist

pytestmark = pytest.mark.browser

THE_CROSSING = """
    11:20 32215 check_in
    11:20 32215 confirm_keys
    11:22 32237 report_arrival
    11:25 32214 report_arrival
    11:25 32224 check_in
    11:25 32224 confirm_keys
    11:32 32215 give_authority
    11:32 32215 confirm_read_back
    11:32 32215 complete_duty
    11:32 32215 report_departure
    11:37 32224 give_permission
    11:37 32224 give_authority
    11:37 32224 confirm_read_back
    11:37 32224 report_departure
    11:37 32225 cancel_train
    11:57 32215 report_arrival
    11:57 32224 admit
    11:59 32224 report_arrival
    11:59 32215 request_permission
    11:59 32215 give_permission
    11:59 32215 give_authority
    11:59 32215 confirm_read_back
    11:59 32224 give_authority
    11:59 32224 confirm_read_back
    11:59 32224 complete_duty
    11:59 32224 report_departure
    11:59 32215 report_departure
    12:22 32215 report_arrival
    12:22 32224 report_arrival
"""
"""The steps of other trains are not counted."""


@pytest.mark.long
class TestBeforeTheCheckIns:
    @pytest.fixture
    def server(self, chromium, tmp_path):
        with demo_at(tmp_path, "2024-12-17T11:19") as server:
            yield server

    def test_the_keys_of_a_booked_crossing_with_vac_on_the_telephone(self, sit_at, server):
        desk = sit_at("diosjeno")
        typist, counted = Typist(desk), []
        for time, train, do in map(str.split, THE_CROSSING.strip().splitlines()):
            set_clock(server, f"2024-12-17T{time}")
            more = {"note": "Próba."} if do == "cancel_train" else {}
            assert typist.give(do, train=train, **more), (train, do)
            if train in ("32215", "32224"):
                counted.append((do, len(typist.done[-1].keys)))
        # Two steps are Vác's own, so each needs the train's number too.
        longer = [do for do, keys in counted if keys > 3]
        assert longer == ["confirm_keys", "give_authority"], counted
        assert (len(counted), sum(keys for _, keys in counted)) == (26, 76), counted


def test_another_driver_never_inherits_the_guessed_number(sit_at):
    desk = sit_at("diosjeno")
    desk.loads("b")
    expect(desk.dialog).to_contain_text("sz. vonat mozdonyvezetőjének adatai")
    phone = desk.dialog.locator("[name=phone]")
    expect(phone).to_have_value("+36 30 000 2239")
    desk.type("2229. sz. mozdonyvezető")
    expect(phone).to_have_value("+36 30 000 2229")
    desk.type("je")
    expect(phone).to_have_value("")
    desk.keys("Enter")
    expect(phone).to_be_focused()


def test_letters_find_a_rare_step_and_a_digit_another_train(sit_at):
    desk = sit_at("diosjeno")
    desk.loads("m")
    desk.type("szolgalatk")
    desk.loads("Enter")
    expect(desk.dialog.locator("h2")).to_contain_text("32215 Szolgálatképtelen")
    desk.loads("Escape", "p")
    desk.type("xyz")
    expect(desk.dialog.locator("#no-step")).to_be_visible()
    desk.loads("Escape", "m")
    desk.type("4")
    expect(desk.row("32224")).to_have_attribute("aria-selected", "true")


@pytest.mark.parametrize("key", ["n", "g"])
def test_a_question_mark_lists_the_keys_and_disturbs_nothing(sit_at, key):
    desk = sit_at("diosjeno")
    if key == "n":
        desk.open("32215", "Menetengedély")
    else:
        with desk.page.expect_navigation():
            desk.keys(key)
    address = desk.page.url
    desk.keys("?", "j")
    expect(desk.page.locator("#help")).to_be_visible()
    desk.keys("Escape")
    expect(desk.page.locator("#help")).to_be_hidden()
    assert desk.page.url == address
    expect(desk.dialog.locator("form")).to_have_count(int(key == "n"))
