import pytest

from interlocking.times import clock_text
from tests.conftest import CREW
from tests.dispatch.core.test_access import post
from tests.dispatch.pages import Page, dialog
from tests.reasons import codes

SHIFT = "/lines/75/diosjeno/shift/"


@pytest.fixture
def day(line, log_in):
    client = log_in("diosjeno", "dispatcher")
    post(client, do="check_in", train="32215", **CREW)
    return client


@pytest.fixture
def night(day, log_in):
    return log_in("diosjeno", "dispatcher", name="night")


def test_the_first_command_at_a_free_desk_takes_it(line, day):
    assert [entry.kind for entry in line.entries][1:] == ["take_desk", "check_in"]
    assert line.state.shift("diosjeno").username == day.user.username


def test_from_anyone_but_the_holder_only_a_report_is_taken(line, night):
    assert post(night, do="confirm_keys", train="32215").json()["reasons"][0]["code"] == "desk_held"
    assert (
        post(night, do="report_departure", train="32215", place="Diósjenő").json()["outcome"]
        == "irregular"
    )


def test_the_hand_over_lists_the_line_and_the_relief_accepts_it(line, day, night):
    post(day, do="lend_key", key="Főkulcs Diósjenő 1", holder="Váltógondozó")
    Page(day.get(SHIFT, follow=True)).submit(day)
    assert post(day, do="confirm_keys", train="32215").json()["outcome"] == "accepted"
    offer = Page(night.get(SHIFT, follow=True))
    assert "32215 sz. vonat Diósjenő állomáson áll" in offer.text
    offer.submit(night)
    (taken,) = line.entries.last().events
    assert "Főkulcs Diósjenő 1: kiadva, Váltógondozó, 11:20 óta." in taken.situation
    assert codes(post(day, do="add_note", note="x").json()) == {"desk_held"}


def test_a_desk_is_taken_from_someone_who_is_gone_with_a_reason(line, night):
    form = Page(night.get(SHIFT, follow=True))
    assert "Írja be, miért veszi át" in form.submit(night).text
    form.submit(night, note="Rosszul lett.")
    assert (line.state.shift("diosjeno").username, line.entries.last().remarkable) == (
        "night",
        "exception",
    )


def test_nobody_takes_a_desk_in_anothers_name(line, night):
    post(night, do="take_desk", desk="vac", person="Más", username="mas", note="x")
    assert [(shift.desk, shift.username) for shift in line.state.shifts] == [("diosjeno", "night")]


def test_a_signaller_corrects_only_their_own_entries(line, day, log_in):
    vac = log_in("vac", "signaller")
    own = post(vac, do="add_note", note="x").json()["entry"]
    statuses = [post(vac, do="correct_entry", entry=n, text="y").status_code for n in (3, own)]
    assert statuses == [403, 200]


def test_paper_is_copied_in_with_its_own_times_and_marked(line, day):
    day.post("/lines/75/diosjeno/line/")
    keys = dialog(day, "confirm_keys", train="32215")
    assert "Ezt meg kell adni" in keys.submit(day).text
    keys.submit(day, at="1101")
    possession = {"from": "Diósjenő", "to": "Nagyoroszi", "foreman": "Munkavezető", "until": "1110"}
    dialog(day, "grant_possession").submit(day, at="1102", **possession)
    dialog(day, "give_authority", train="32215", to="Szokolya").submit(day, at="1105")
    entry = line.entries.get(kind="give_authority")
    assert (clock_text(entry.happened_at), clock_text(entry.written_at)) == ("11:05", "11:20")
    assert (entry.late, entry.remarkable, entry.words) == (True, "late", "")
    assert "11:05 u." in day.get("/lines/75/diosjeno/books/journal/").text
    assert line.state.works[0].overran

    day.post("/lines/75/diosjeno/line/")
    dialog(day, "add_note").submit(day, note="Élőben.")
    assert not line.entries.last().late
