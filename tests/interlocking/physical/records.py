"""What the product makes of each command and each state. None of it may raise or lose anything."""

from dispatch.core.texts import labels
from dispatch.core.texts.reasons import rule_of, text_of
from dispatch.desk.diagram.drawing import draw
from interlocking.office.situation import situation
from interlocking.steps import next_steps
from interlocking.verdict import Action
from journal import codec
from journal.writing import Author, Draft, compose
from tests.interlocking.physical.vocabulary import parse


def check_entry(scene, fields, decision):
    """Write the journal's entry as the service does, and replay it from the stored text."""
    reasons, warnings = (
        tuple(codec.StoredReason(r.code, r.facts, text_of(r), rule_of(scene.layout, r)) for r in g)
        for g in (decision.reasons, decision.warnings)
    )
    if decision.outcome == "invalid":
        return
    stored = parse(fields).model_dump(mode="json", exclude_unset=True)
    summary = labels.attempt(Action(fields["do"], stored), decision)
    draft = Draft(stored, decision.outcome, decision.events, reasons, warnings, summary)
    entry = compose(
        scene,
        draft,
        Author("Forgalomirányító", "proba", scene.layout.dispatcher.code),
        written_at=scene.now,
    )
    assert scene.after(entry.events) == scene.after(decision.events), f"replays otherwise: {fields}"


def check_clock(before, events, after):
    if events:
        draft = Draft({"do": "keep_time"}, "accepted", tuple(events))
        events = compose(before, draft, Author(), written_at=after.now).events
    assert before.after(events).state == after.state, "the clock replays otherwise"


def check_state(scene):
    next_steps(scene)
    situation(scene)
    draw(scene)
    assert codec.load_state(codec.dump_state(scene.state)) == scene.state, "the state is not kept"
