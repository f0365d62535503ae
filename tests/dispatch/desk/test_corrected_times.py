"""A typed time that contradicts the record, and what its correction reaches."""

import pytest

from interlocking.times import clock_text
from tests.conftest import Line75
from tests.dispatch.pages import dialog


@pytest.fixture
def line(db):
    line = Line75().start("2024-12-17T11:31")
    line.prepare("32215")
    line.do("give_authority", "32215", to="Szokolya")
    line.do("confirm_read_back", "32215")
    return line


@pytest.fixture
def client(line, log_in):
    return log_in("diosjeno", "dispatcher")


def leave_at(client, time):
    form = dialog(client, "report_departure", train="32215", place="Diósjenő")
    return form.press_enter(client, at=time)


def correct(line, client, entry, time):
    line.set_clock("2024-12-17T11:36")
    form = dialog(client, "correct_entry", entry=entry)
    return form.press_enter(client, text="Elírt időpont.", time=time)


def for_nograd(line):
    return [duty.words for duty in line.state.duties if duty.place == "Nógrád"]


def mistype_the_departure(line, client):
    page = leave_at(client, "1113")
    assert "korábbi, mint a 32215 sz. vonat engedélye (11:31)" in page.text
    assert not line.state["32215"].under_way
    page.press_enter(client, confirmation="32215")
    return line.entries.last().number


def test_the_right_time_reaches_the_words_and_the_forecast(line, client):
    correct(line, client, mistype_the_departure(line, client), "1133")
    assert for_nograd(line) == [
        "A 32215 számú vonat Diósjenő állomásról 11 óra 33 perckor elindult."
    ]
    assert clock_text(line.state["32215"].leg.due) == "11:57"


def test_a_keeper_who_has_heard_the_wrong_time_is_told_again(line, client):
    entry = mistype_the_departure(line, client)
    line.do("complete_duty", duty=line.state.duties[0].number)
    correct(line, client, entry, "1133")
    assert for_nograd(line) == [
        "Javítom az időpontot. A 32215 számú vonat Diósjenő állomásról 11 óra 33 perckor indult el."
    ]


def test_a_corrected_time_that_contradicts_the_record_is_challenged_too(line, client):
    leave_at(client, "")
    assert correct(line, client, line.entries.last().number, "1113").challenge == "igen"
