"""Each condition of the rules is switched off in turn, and the proof or a drill must notice."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from dispatch.core.texts.labels import CONDITIONS
from dispatch.drills.runner import Drill
from interlocking.state import Restore
from lines import shipped
from proof import Bounds, prove
from proof.telling import as_drill
from tests.interlocking.sheet import DIOSJENO, NAGYOROSZI, Sheet
from tests.paths import SHORT_DRILLS
from tests.proof.switching import RULES, switched_off
from tests.reasons import codes

DRILLS = [Path(__file__).with_name("one-condition-each.jsonl"), *SHORT_DRILLS]


def missed(lines):
    drill = Drill()
    return [step for i, text in enumerate(lines) if not (step := drill.run(i, text)).as_expected]


def fails(lines):
    try:
        return bool(missed(lines))
    except LookupError:
        # Without `number_suits_route`, a train with no route is opened.
        return True


def refusals():
    """Each refusal in a drill that one condition alone causes: its name, and the lines up to it."""
    for path in DRILLS:
        drill, lines = Drill(), []
        for text in path.read_text().splitlines():
            lines = [text] if json.loads(text)["do"] == "start" else [*lines, text]
            step = drill.run(len(lines), text)
            assert step.as_expected, (lines[0], step.transcript())
            # One without a label would be missing from RULES, and never be switched off.
            assert {condition.name for condition in step.result.conditions} <= CONDITIONS.keys()
            unmet = [condition.name for condition in step.result.conditions if condition.obstacles]
            if step.expected == "refused" and len(unmet) == 1:
                yield unmet[0].replace("no_jam", "jam_after"), lines


def test_every_condition_can_be_switched_off():
    assert {name.split(".")[1] for name in RULES} ^ CONDITIONS.keys() == {"no_jam", "jam_after"}


def test_every_condition_names_its_source():
    source = re.compile(r"(Line \w+, |Lenti, )?\d+\.\d|Reading: |Ours: ")
    assert [name for name, rule in RULES.items() if not source.match(rule.__doc__ or "")] == []


@pytest.mark.computing
def test_a_drill_catches_every_one_that_can_matter(db):
    known = sorted(refusals(), key=lambda refusal: len(refusal[1]))
    unnoticed = []
    for rule in RULES:
        with switched_off(rule):
            if not any(fails(lines) for name, lines in known if rule.endswith(f".{name}")):
                unnoticed.append(rule)
    # No train can be reported ready under an alarm that has none, so this one is never alone.
    # A drill cannot restore a backup, so the next test takes the condition that follows a restore.
    assert unnoticed == ["working.has_a_train", "outage.line_confirmed"]


def test_after_a_restore_only_its_own_condition_refuses_leave():
    sheet = Sheet()
    sheet.ready("2", DIOSJENO, NAGYOROSZI)
    sheet.state = replace(sheet.state, restored=Restore(sheet.now))
    assert sheet.refused("give_authority", "2", to=NAGYOROSZI) == {"line_not_confirmed"}
    with switched_off("outage.line_confirmed"):
        sheet.ok("give_authority", "2", to=NAGYOROSZI)


@pytest.mark.parametrize(
    ("rules", "danger", "reasons"),
    [
        (["path.section_free"], "may both be on the section", {"section_held"}),
        (["path.track_free"], "may both be on track 3 at Szokolya", {"track_held"}),
        (["closures.no_work_on_the_way"], "which is closed", {"held_by_possession"}),
        (["holding.nothing_holds_it"], "which is closed", {"section_held"}),
        (["closures.station_ahead_locked"], "whose lock is released", {"held_by_release"}),
        (["closures.station_left_in_order"], "whose lock is released", {"held_by_release"}),
        (["shunting.station_at_rest"], "whose lock is released", {"leave_at_station"}),
        (
            ["path.enters_alone", "meeting.first_has_arrived"],
            "may both be entering",
            {"first_not_arrived", "simultaneous_entry"},
        ),
    ],
)
@pytest.mark.computing
def test_the_proof_finds_the_danger_and_its_drill_shows_it(db, rules, danger, reasons):
    bounds = Bounds(2, single_steps=False, closures=len(rules) % 2, running_through=False)
    with switched_off(*rules):
        proof = prove(shipped.layout("75"), bounds)
        drill = list(as_drill(proof, {"line": "75"}))
        assert missed(drill) == []
    assert danger in proof.danger
    assert codes(missed(drill)[0].result) == reasons
