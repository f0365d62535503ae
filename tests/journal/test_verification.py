"""Edits to the database file itself, by someone who has got round the triggers."""

import pytest

from journal import chain, codec, triggers
from journal.models import NO_HASH, Entry, Journal, Snapshot
from journal.verification import verify


@pytest.fixture
def worked(line, monkeypatch):
    monkeypatch.setattr(chain, "SNAPSHOT_EVERY", 4)
    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    triggers.remove()
    return line


def found(line, printed=""):
    finding = verify(line.current, printed)
    return finding.problem, finding.at


def rebuild(line):
    previous = NO_HASH
    for entry in line.entries:
        previous = entry.hash_after(previous)
        Entry.objects.filter(pk=entry.pk).update(hash=previous)
    last = line.entries.last().number
    state = chain.state_after(line.current, last)
    Journal.objects.update(
        last_hash=previous, last_number=last, stored_state=codec.dump_state(state)
    )


def test_a_whole_journal_is_found_whole(worked):
    printed = worked.entries.get(number=3).hash
    assert verify(worked.current, printed[:16]).printed_at == 3
    assert found(worked) == (None, None)


def test_the_first_altered_entry_is_named(worked):
    Entry.objects.filter(number__in=(3, 5)).update(text="Más.")
    assert found(worked) == ("altered", 3)


@pytest.mark.parametrize("number", [3, 6])
def test_a_deleted_entry_is_named(worked, number):
    Entry.objects.filter(number=number).delete()
    assert found(worked) == ("missing", number)


@pytest.mark.parametrize(
    ("model", "problem"), [(Journal, ("state", 6)), (Snapshot, ("snapshot", 4))]
)
@pytest.mark.parametrize("state", ["{}", "not json"])
def test_an_edited_state_is_found_by_replay(worked, model, problem, state):
    model.objects.update(stored_state=state)
    assert found(worked) == problem


def test_entries_hidden_behind_a_wound_back_head_are_found(worked):
    fifth = worked.entries.get(number=5)
    Journal.objects.update(last_number=5, last_hash=fifth.hash)
    assert found(worked) == ("head", 5)


@pytest.mark.parametrize("forgery", ["rewritten", "shortened"])
def test_only_a_printouts_hash_exposes_a_rebuilt_chain(worked, forgery):
    printed = worked.current.last_hash
    if forgery == "rewritten":
        Entry.objects.filter(number=2).update(person="Más")
    else:
        Entry.objects.filter(number=6).delete()
    rebuild(worked)
    assert (found(worked), found(worked, printed)) == ((None, None), ("printout", None))


def test_any_past_state_comes_from_the_nearest_snapshot(worked):
    legs = [chain.state_after(worked.current, number)["32215"].leg for number in (3, 4, 5, 6)]
    assert [leg and (leg.in_force, leg.progress) for leg in legs] == [
        None,
        (False, "standing"),
        (True, "standing"),
        (True, "running"),
    ]
