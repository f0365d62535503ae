"""A whole timetabled day at Diósjenő, with no delay: what must be typed?

The challenge to a neighbour's step is not counted, since a neighbour may have a desk of their own.
"""

from collections import Counter
from datetime import timedelta

import pytest

from dispatch.core import service
from dispatch.core.access import Viewer
from dispatch.core.parsing import parse
from dispatch.core.results import Result
from dispatch.desk.board import agenda
from dispatch.desk.challenges import challenge
from dispatch.desk.dialogs.base import DIALOGS
from dispatch.training.routine import routine
from interlocking.decide import decide
from interlocking.steps import next_steps
from interlocking.verdict import Action
from tests.conftest import Line75

POST = Viewer("75", "diosjeno", "dispatcher")


def moves_of_the_day(line):
    """Each move that is due, with the scene in which it is made."""
    now, end = line.now, line.now + timedelta(hours=21)
    while now < end:
        scene = service.scene_of(service.catch_up(journal=line.current, now=now), now)
        move = min(routine(scene), key=lambda move: move.due, default=None)
        if move and move.due <= now:
            yield scene, move.command
            line.now = now
            assert line.send(dict(move.command)).outcome == "accepted"
        else:
            now = move.due if move else end


def keys_to_record(rows, wanted, selected):
    """The row's own key; or an arrow or digits, and Enter. Then Enter to record."""
    order = [row.key for row in rows]
    row = rows[order.index(wanted)]
    selected = selected if selected in order else order[0]
    if row.shortcut or wanted == selected:
        return 2
    if abs(order.index(selected) - order.index(wanted)) == 1:
        return 3
    trains = [key for key in order if key.startswith("train-")]
    found = [next(x for x in trains if x.endswith(wanted[-n:])) for n in range(1, 6)]
    return found.index(wanted) + 3


@pytest.mark.computing
def test_no_timetabled_step_needs_more_than_three_keys(db):
    counts, typed, selected = Counter(), [], None
    for scene, command in moves_of_the_day(Line75().start("2024-12-17T03:00")):
        do, row = command["do"], f"train-{command.get('train')}"
        if do == "complete_duty":
            row = f"duty-{command['duty']}"
        if do != "confirm_read_back":
            known = {k: v for k, v in command.items() if k not in ("do", "driver", "phone")}
            form = DIALOGS[do](scene, Action(do, known))
            typed += [(do, name) for name in sorted(form.needed) if not form.initial.get(name)]
            decision = decide(scene, parse(command))
            result = Result(decision.outcome, warnings=decision.warnings, events=decision.events)
            assert challenge(form, result, POST, goes_on=False) is None, command
            rows = agenda.rows(scene, POST, next_steps(scene))
            counts[keys_to_record(rows, row, selected)] += 1
        selected = row
    assert (counts.total(), max(counts)) == (520, 3), counts
    # Five drivers come with no earlier train to guess them from.
    assert Counter(typed) == {("check_in", "driver"): 5, ("check_in", "phone"): 5}
