from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from threading import Barrier
from types import SimpleNamespace

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection, transaction

from dispatch.core import push, service
from dispatch.core.access import actors_of
from dispatch.core.line_changes.saving import change_line
from interlocking.times import clock_text
from journal import chain
from journal.models import Journal
from journal.writing import Author
from lines.models import Desk, Place
from tests.conftest import CREW
from tests.forgalom.running import eventually
from tests.reasons import codes

TWO_DESKS = [
    {"do": "give_permission", "train": "32219", "to": "Vác"},
    {"do": "give_permission", "train": "2", "to": "DDC"},
]


def live(line, **raw):
    return service.execute(journal_id=line.journal.pk, raw=raw, by=Author("Teszt"))


def at_once(line, commands):
    start = Barrier(len(commands))

    def send(raw):
        start.wait()
        try:
            return live(line, **raw)
        finally:
            connection.close()

    with ThreadPoolExecutor(len(commands)) as pool:
        return list(pool.map(send, commands))


@pytest.fixture
def contested(committed_line):
    """Vác could accept a train from Szokolya, or DDC one from Vác, but not both."""
    line = committed_line.start(timetable=None)
    line.do("open_train", "32219", **{"from": "Szokolya"}, to="Vác")
    line.do("open_train", "2", **{"from": "Vác"}, to="DDC")
    line.prepare("32219")
    return line


def test_of_two_desks_that_ask_for_one_section_at_once_exactly_one_wins(contested):
    for _ in range(20):
        results = list(at_once(contested, TWO_DESKS))
        outcomes = [result.outcome for result in results]
        assert sorted(outcomes) == ["accepted", "refused"]
        assert codes(results[outcomes.index("refused")]) == {"section_held"}
        winner = TWO_DESKS[outcomes.index("accepted")]["train"]
        contested.do("cancel_authority", winner, standing=True)


def test_control_with_the_lock_off_both_win(contested, monkeypatch):
    both_have_read = Barrier(2)

    def read_without_locking(journal_id):
        journal = Journal.objects.select_related("line").get(pk=journal_id)
        both_have_read.wait()
        return journal

    monkeypatch.setattr(service, "transaction", SimpleNamespace(atomic=nullcontext))
    monkeypatch.setattr(chain, "lock", read_without_locking)
    monkeypatch.setattr(chain, "append", lambda journal, entry, state: None)
    assert [result.outcome for result in at_once(contested, TWO_DESKS)] == ["accepted"] * 2


def behind_an_edit(line, edit, act):
    """Run `act` so that it waits in PostgreSQL for a lock that an admin's edit holds."""
    if connection.vendor != "postgresql":
        pytest.skip("SQLite reads nothing before it has its one write lock")

    def act_and_hang_up():
        try:
            return act()
        finally:
            connection.close()

    def somebody_waits():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))"
            )
            return cursor.fetchone()

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            change_line(line=line.current.line, by=Author("Admin"), edit=edit)
            acting = pool.submit(act_and_hang_up)
            eventually(somebody_waits)
        return acting.result()


@pytest.mark.once
def test_a_command_that_waited_is_judged_on_the_layout_after_the_lock(committed_line):
    line = committed_line.start(timetable=None)
    note = {"do": "report_incident", "note": "Próba."}
    assert codes(live(line, **note, place="Újhely"), "invalid") == {"unknown_place"}
    result = behind_an_edit(
        line,
        lambda: Place.objects.filter(name="Kisvác").update(name="Újhely"),
        lambda: live(line, **note, place="Újhely"),
    )
    assert (result.outcome, result.layout) == ("accepted", line.current.layout)


@pytest.mark.once
def test_a_command_that_waited_is_forbidden_if_its_desk_has_gone(committed_line, log_in):
    (actor,) = actors_of(log_in("vac", "signaller").user)
    note = {"do": "add_note", "note": "Próba."}
    with pytest.raises(PermissionDenied):
        behind_an_edit(
            committed_line,
            lambda: Desk.objects.filter(code="vac").update(code="vac-1"),
            lambda: service.execute(journal_id=committed_line.journal.pk, raw=note, by=actor),
        )
    assert committed_line.entries.last().kind == "change_line"


def test_a_double_click_writes_one_entry(committed_line):
    note = {"do": "add_note", "note": "Egyszer.", "id": "click"}
    first, second = at_once(committed_line, [note, note])
    assert first.as_json() == second.as_json()
    assert committed_line.entries.filter(kind="add_note").count() == 1


def test_a_repeat_returns_the_first_result_though_the_line_has_changed(line):
    permission = {"to": "Szokolya", "limit": "signal", "id": "a", "expect": "refused"}
    first = line.do("give_permission", "32224", **permission)
    assert codes(first) == {"keys_missing", "not_checked_in"}
    line.prepare("32224")
    assert line.do("give_permission", "32224", **permission).as_json() == first.as_json()
    assert line.state["32224"].legs == ()


def test_another_command_cannot_borrow_an_id(line):
    line.do("confirm_keys", "32224", id="a")
    assert line.do("confirm_keys", "32215", id="a", expect="invalid").reasons[0].code == "id_reused"


def test_a_refusal_is_kept_and_changes_nothing(line):
    before = line.state
    answer = line.do("give_authority", "32215", to="Szokolya", expect="refused").as_json()
    assert answer["reasons"][0] == {
        "code": "not_checked_in",
        "text": "A 32215 sz. vonat mozdonyvezetője nem jelentkezett be.",
        "rule": "31685/2022/MAV 3.2",
    }
    assert (line.state, line.entries.last().outcome) == (before, "refused")


def test_the_entry_and_the_state_are_written_together_or_not_at_all(line, monkeypatch):
    def fail(*args, **kwargs):
        raise OSError("disk full")

    count = line.entries.count()
    monkeypatch.setattr(Journal, "save", fail)
    with pytest.raises(OSError, match="disk full"):
        line.do("confirm_keys", "32224")
    assert (line.entries.count(), line.state["32224"].has_keys) == (count, False)


@pytest.mark.parametrize("failing", ["async_to_sync", "get_channel_layer"])
def test_a_push_that_fails_does_not_fail_the_command(committed_line, monkeypatch, failing):
    def fail(*args):
        raise ConnectionError

    monkeypatch.setattr(push, failing, fail)
    committed_line.do("confirm_keys", "32224")
    assert committed_line.state["32224"].has_keys


def test_on_a_live_desk_at_dates_a_report_and_never_leave(line):
    live(line, do="check_in", train="32215", at="2024-12-17T11:05", **CREW)
    live(line, do="confirm_keys", train="32215")
    live(line, do="give_authority", train="32215", to="Szokolya", at="2024-12-17T11:06")
    times = {entry.kind: clock_text(entry.happened_at) for entry in line.entries}
    assert (times["check_in"], times["give_authority"]) == ("11:05", "11:20")
    early = live(
        line, do="report_departure", train="32215", place="Diósjenő", at="2024-12-17T11:40"
    )
    assert (early.outcome, early.as_json()["reasons"][0]["field"]) == ("invalid", "at")


@pytest.mark.parametrize(
    ("raw", "field", "code"),
    [
        ({}, "do", "field_missing"),
        ({"do": "give_authorty"}, "do", "unknown_command"),
        ({"do": ["x"]}, "do", "unknown_command"),
        ({"do": "give_authority", "train": "2"}, "to", "field_missing"),
        ({"do": "give_authority", "train": "2", "to": "Szokola"}, "to", "unknown_place"),
        (
            {"do": "give_authority", "train": "2", "to": "Vác", "limt": "signal"},
            "limt",
            "field_unknown",
        ),
        (
            {"do": "give_authority", "train": "2", "to": "Vác", "limit": "far"},
            "limit",
            "not_a_choice",
        ),
        ({"do": "confirm_keys", "train": "2a"}, "train", "not_a_train_number"),
        ({"do": "confirm_keys", "train": "２"}, "train", "not_a_train_number"),
        ({"do": "confirm_keys", "train": True}, "train", "not_a_train_number"),
        ({"do": "confirm_keys", "train": "2", "at": "11:38"}, "at", "not_a_moment"),
        (
            {"do": "cancel_authority", "train": "2", "standing": "no"},
            "standing",
            "not_true_or_false",
        ),
        ({"do": "report_delay", "train": "2", "minutes": "sok"}, "minutes", "not_a_whole_number"),
        ({"do": "report_delay", "train": "2", "minutes": 10**30}, "minutes", "too_large"),
        ({"do": "report_stop", "train": "2", "chainage": "km 14"}, "chainage", "not_a_chainage"),
        ({"do": "resolve_irregularity", "train": "2", "note": "x"}, "place", "field_missing"),
        (
            {"do": "check_in", "train": "2", "driver": " ", "phone": "0630"},
            "driver",
            "field_missing",
        ),
        ({"do": "check_in", "train": "2", "driver": "x", "phone": "nincs"}, "phone", "not_a_phone"),
        ({"do": "add_note", "note": "x" * 1001}, "note", "text_too_long"),
        ({"do": "add_note", "note": "a\0b"}, "note", "bad_character"),
        ({"do": "add_note", "note": "\ud800"}, "note", "bad_character"),
    ],
)
def test_bad_input_names_its_field_and_writes_nothing(line, raw, field, code):
    count = line.entries.count()
    answer = live(line, **raw).as_json()
    assert answer["outcome"] == "invalid"
    assert [(reason["field"], reason["code"]) for reason in answer["reasons"]] == [(field, code)]
    assert line.entries.count() == count
