"""Putting a command to the rules, and picking out of their decision what people are told."""

from interlocking import events as e
from interlocking.commands import BY_NAME
from interlocking.decide import decide
from tests.interlocking.physical import records
from tests.interlocking.physical.railway import Answer
from tests.interlocking.physical.vocabulary import any_values, is_report, nonsense, parse

# Orders to stop are left to the bad days of tests/proof, whose model knows them.
_FACTS = ("resolve_irregularity", "clear_fault", "retract_report", "order_stop")


def is_a_fact(fields):
    """The model takes these as true, so nobody may make them up."""
    return is_report(fields) or fields["do"] in _FACTS or "chainage" in fields


def judge(scene, fields, audited):
    """What the rules would say, with the checks that hold for any command at all."""
    try:
        decision = decide(scene, parse(fields))
        assert not (is_report(fields) and decision.outcome == "refused"), "a report is refused"
        assert is_a_fact(fields) or decision.outcome != "irregular", "leave is irregular"
        assert decision.outcome in ("accepted", "irregular") or not decision.events, "it has events"
        assert decision.outcome == "accepted" or decision.reasons, "it has no reason"
        if audited:
            records.check_entry(scene, fields, decision)
        if audited and decision.events:
            records.check_state(scene.after(decision.events))
    except Exception as error:
        error.add_note(f"On {fields}")
        raise
    return decision


def run_wild(dice, scene, turns):
    """Carry out whatever the rules take, true or not, to reach states that no model follows."""
    for do in dice.choices(list(BY_NAME), k=turns):
        numbers = [*(train.number for train in scene.state.trains), "7"]
        fields = nonsense(dice, do, any_values(dice, scene, numbers))
        scene = scene.after(judge(scene, fields, audited=True).events)


def answer_in(decision):
    def of(kind):
        return [event for event in decision.events if isinstance(event, kind)]

    tracks = [event.track for event in decision.events if getattr(event, "track", None)]
    return Answer(
        decision.outcome,
        track=tracks[-1] if tracks else None,
        work=next((event.work.number for event in of(e.WorkBegun)), None),
        restriction=next((event.restriction.number for event in of(e.SpeedRestricted)), None),
        coupled_to=next((event.other for event in of(e.TrainsCoupled)), None),
        leave_ended=bool(of(e.LeaveEnded)),
        orders=[event.text for event in of(e.OrderDelivered)],
        keys=[
            (event.name, event.away.key, event.away.holder)
            for event in of(e.KeyLent | e.KeyPassed | e.KeyReturned)
        ],
    )
