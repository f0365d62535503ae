from dataclasses import replace

import pytest
from django.db import DatabaseError, connection, transaction

from interlocking.events import evolve
from interlocking.state import State
from journal import chain, triggers
from journal.models import NO_HASH, Entry
from tests.conftest import CREW
from tests.reasons import codes

PAST_A_ROW_TRIGGER = {
    "sqlite": "INSERT OR REPLACE INTO journal_entry SELECT * FROM journal_entry",
    "postgresql": "SET CONSTRAINTS ALL IMMEDIATE; TRUNCATE journal_entry CASCADE",
}


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE journal_entry SET happened_at = written_at",
        "DELETE FROM journal_entry",
        PAST_A_ROW_TRIGGER[connection.vendor],
    ],
)
def test_the_database_refuses_to_alter_an_entry(line, sql):
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        connection.cursor().execute(sql)


def test_missing_triggers_are_put_back(line):
    triggers.remove()
    triggers.install()
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Entry.objects.update(text="")


def test_entries_are_numbered_without_gaps_and_chained(line):
    line.prepare("32224")
    refused = line.do("give_permission", "32224", to="Szokolya", expect="refused")
    assert codes(refused) == {"second_to_signal"}
    invalid = line.do("give_permission", "32224", to="Sehol", expect="invalid")
    assert codes(invalid, "invalid") == {"unknown_place"}
    previous = NO_HASH
    for number, entry in enumerate(line.entries, start=1):
        assert (entry.number, entry.hash) == (number, entry.hash_after(previous))
        previous = entry.hash
    assert (line.current.last_number, line.current.last_hash) == (4, previous)


def test_the_hash_covers_every_column(line):
    line.do("check_in", "32224", **CREW)
    entry = line.entries.last()
    original = entry.hash_after(NO_HASH)
    for field in Entry._meta.concrete_fields:
        if field.name not in ("id", "journal", "hash"):
            altered, value = line.entries.last(), getattr(entry, field.name)
            value = value or 0 if isinstance(value, bool | None) else value
            change = {str: "x", int: 1}.get(type(value)) or type(value).resolution
            setattr(altered, field.name, value + change)
            assert altered.hash_after(NO_HASH) != original, field.name


def test_replay_needs_no_layout_and_gives_the_stored_state(line):
    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    line.do("report_arrival", "77", place="Nagyoroszi", expect="irregular")
    replayed = evolve(State(), (event for entry in line.entries for event in entry.events))
    assert replayed == line.state != replace(line.state, strays=())


def test_a_line_is_not_locked_outside_a_transaction(committed_line):
    with pytest.raises(RuntimeError, match="inside a transaction"):
        chain.lock(committed_line.journal.pk)
