"""What a 503 may claim. tests/faults breaks real databases; here one step is made to fail."""

import pytest
from django.db import OperationalError

from dispatch.core import service
from dispatch.desk import guard
from journal import chain

NOTE = "/lines/75/diosjeno/do/add_note/"


def fail(*arguments, **options):
    raise OperationalError("the connection is lost")


@pytest.fixture
def desk(committed_line, log_in):
    return log_in("diosjeno", "dispatcher", raise_request_exception=False)


@pytest.mark.parametrize(
    ("failing", "claim", "written"),
    [((chain, "lock"), "no", 0), ((guard.DeskRequest, "afresh"), "unknown", 1)],
)
def test_a_failure_after_the_commit_never_claims_that_nothing_was_recorded(
    committed_line, desk, monkeypatch, failing, claim, written
):
    monkeypatch.setattr(*failing, fail)
    answer = desk.post(NOTE, {"note": "Egyszer.", "id": "one"})
    assert (answer.status_code, answer["Forgalom-Recorded"]) == (503, claim)
    assert ("Nem történt előjegyzés" in answer.text) == (claim == "no")
    assert committed_line.entries.filter(command_id="one").count() == written


def test_the_books_open_though_the_clock_can_write_nothing(desk, monkeypatch):
    monkeypatch.setattr(service, "catch_up", fail)
    assert desk.get("/lines/75/diosjeno/books/journal/").status_code == 200


def test_any_other_error_is_still_a_500(desk, monkeypatch):
    monkeypatch.setattr(chain, "lock", lambda journal_id: 1 / 0)
    answer = desk.post(NOTE, {"note": "Hiba."})
    assert (answer.status_code, "Forgalom-Recorded" in answer) == (500, False)
