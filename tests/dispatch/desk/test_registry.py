"""A command that lacks any of its pieces is noticed, at start-up or here."""

import re
from typing import Literal

import pytest
from django.core.exceptions import ImproperlyConfigured

from dispatch.desk.dialogs import inputs
from dispatch.desk.dialogs.base import DIALOGS, Dialog
from dispatch.desk.dialogs.registry import load_dialogs
from interlocking import commands, events
from interlocking.decide import check_registry
from interlocking.registry import train_rule
from lines import shipped
from tests.paths import ROOT

SILENT = {
    "crossing_booked",
    "crossing_done",
    "detector_heard",
    "duty_raised",
    "note_left",
    "old_entry_noted",
    "timetable_started",
    "tracks_left",
    "train_finished",
    "train_restated",
}
"""Events that have no sentence, because the entry's other events or its note say enough."""


@pytest.fixture
def invented():
    class Whistle(commands.Report):
        do: Literal["whistle"] = "whistle"
        blasts: int = 1

    yield Whistle
    del commands.BY_NAME["whistle"]


def test_a_command_with_no_rule_is_noticed(invented):
    with pytest.raises(LookupError, match="no rule is registered for Whistle"):
        check_registry()


def test_a_command_with_no_dialog_is_noticed(invented):
    with pytest.raises(ImproperlyConfigured, match="whistle has no dialog"):
        load_dialogs()


def test_a_dialog_that_lacks_pieces_names_them(invented):
    lacks = "lacks a title, a place in a menu, an input for blasts"
    with pytest.raises(ImproperlyConfigured, match=lacks):
        type("WhistleDialog", (Dialog,), {"command": invented, "inputs": (inputs.TRAIN,)})
    assert "whistle" not in DIALOGS


def test_an_event_with_no_effect_is_noticed(monkeypatch):
    monkeypatch.setitem(events.BY_NAME, "whistled", type("Whistled", (events.TrainEvent,), {}))
    with pytest.raises(LookupError, match="no effect is registered for Whistled"):
        check_registry()


def test_every_event_has_a_sentence_in_the_journal():
    keys = (re.fullmatch(r"record\.(\w+)(-\w+)?", key) for key in shipped.layout("75").wording)
    assert events.BY_NAME.keys() - {key[1] for key in keys if key} == SILENT, (
        "see [record] in wording.toml"
    )


def test_a_rule_that_would_refuse_a_report_is_noticed(invented):
    with pytest.raises(TypeError, match="Whistle is a report"):
        train_rule(invented)


def test_every_report_that_can_be_taken_back_has_a_name_in_the_journal():
    reports = {f"report.{do}" for do, kind in commands.BY_NAME.items() if kind.can_be_retracted}
    assert reports - shipped.layout("75").wording.keys() == set()


def test_every_command_has_a_row_in_the_manual():
    rows = re.findall(r"(?m)^\| (`.*?) \|", (ROOT / "docs/commands.md").read_text("utf-8"))
    assert commands.BY_NAME.keys() <= set(re.findall(r"`(\w+)`", " ".join(rows)))
