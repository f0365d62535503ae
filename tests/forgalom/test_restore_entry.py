"""What a restore writes into the journals, with whole data and with damaged data."""

import sqlite3
from contextlib import closing
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from forgalom import backups
from forgalom.backups import archive, recording
from journal import chain
from journal.models import Journal
from journal.verification import verify
from lines import shipped
from tests.forgalom.stored import BACKUP

RUNNING = "32215 sz. vonat útban van"


@pytest.fixture
def busy(line, monkeypatch):
    """A line with a train out. The replaced data is not saved, as the test has not committed it."""
    monkeypatch.setattr(backups, "back_up", lambda file: None)
    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    return line


def restore(file=BACKUP, *options):
    # PostgreSQL empties no table while the test's own transaction has checks outstanding.
    connection.check_constraints()
    call_command("restore", file, "--replace", *options, stdout=(printed := StringIO()))
    return printed.getvalue()


def lost():
    return " ".join(chain.current("75").state.restored.lost)


def damaged(folder, statement):
    manifest = archive.read(BACKUP, database := folder / "database")
    with closing(sqlite3.connect(database)) as copy, copy:
        copy.execute(statement)
    archive.write(folder / "damaged.zip", database, manifest)
    return folder / "damaged.zip"


def test_work_and_obstructions_are_named_without_telephone_numbers(busy):
    ends = {"from": "Nagyoroszi", "to": "Drégelypalánk"}
    busy.do("grant_possession", **ends, foreman="Munkavezető", until="2024-12-17T11:50")
    busy.do("report_obstruction", chainage="100+00", note="Fa. Hívható: +36 30 000 0000")
    restore()
    assert [x for x in (RUNNING, "Munkavezető", "100+00") if x not in lost()] == []
    assert "000 0000" not in chain.current("75").entries.last().stored_payload
    assert verify(chain.current("75")).problem is None


def test_a_second_restore_keeps_what_the_first_lost(busy):
    restore()
    restore()
    assert lost().count(RUNNING) == 1


def test_a_journal_that_is_replaced_by_itself_loses_nothing(busy, monkeypatch):
    monkeypatch.setattr(backups.copying, "replace_rows", lambda: None)
    monkeypatch.setattr(backups, "require_whole", lambda heads, manifest: None)
    restore()
    assert (lost(), busy.entries.last().payload.command) == ("", {"do": "restore"})


@pytest.mark.parametrize("state", ["{}", "not JSON"])
def test_a_replaced_journal_with_a_damaged_state_is_replayed(busy, state):
    Journal.objects.update(stored_state=state)
    restore()
    assert RUNNING in lost()


def test_a_line_that_the_backup_lacks_is_named(busy):
    shipped.install("24").journals.create()
    assert "Line 24 was in service, and is not in this backup" in restore()


def test_a_damaged_journal_awaits_confirmation_and_stays_damaged(busy, tmp_path):
    file = damaged(tmp_path, """UPDATE journal_journal SET stored_state = '{"last_item": 9}'""")
    with pytest.raises(CommandError, match="not whole"):
        restore(file)
    restore(file, "--despite-damage")
    assert (RUNNING in lost(), "sérült" in lost()) == (True, True)
    assert verify(chain.current("75")).problem == "state"


@pytest.mark.parametrize("damage", ["stored_state = 'x'", "last_number = last_number - 1"])
def test_a_journal_that_can_take_no_entry_is_left_as_it_is(busy, tmp_path, damage):
    printed = restore(damaged(tmp_path, f"UPDATE journal_journal SET {damage}"), "--despite-damage")
    assert ("too damaged to take an entry" in printed, RUNNING in printed) == (True, True)
    assert not chain.current("75").entries.filter(kind="restore").exists()


def test_if_the_entry_cannot_be_written_nothing_is_restored(busy, monkeypatch):
    def fail(*arguments):
        raise OSError(28, "No space left on device")

    before = busy.current.last_hash
    monkeypatch.setattr(recording, "append_restore", fail)
    with pytest.raises(CommandError, match="nothing was restored"):
        restore()
    assert busy.current.last_hash == before
