"""After an outage: leave that was kept on paper, and a journal that was put back from a backup.

These rules are the product's own.
"""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.rules.irregular import irregular
from interlocking.rules.old_news import about_the_past
from interlocking.situation import situation_lines
from interlocking.state import State
from interlocking.verdict import (
    Decision,
    Reason,
    Scene,
    accept,
    because,
    check,
    grant,
    refuse,
    step,
    unchanged,
)

_NO_SUCH_MOVE = ("unknown_train", "not_next_station", "not_arrived", "run_over", "not_approaching")


def line_confirmed(state: State) -> Iterator[Reason]:
    """Ours: after a restore, no leave is given until it is confirmed where every train is."""
    if state.restored:
        yield because("line_not_confirmed", step(c.ConfirmLine))


def after_an_outage(scene: Scene, command: c.Command, decision: Decision) -> Decision:
    """The decision on leave, where a restore or a late entry changes it."""
    if not command.late:
        return (
            grant(check(scene.state, [line_confirmed]), decision)
            if scene.state.restored
            else decision
        )
    if decision.outcome != "refused":
        return decision
    # It was spoken, whatever the rules say, so the board must hold what it gave.
    if decision.withheld:
        return replace(decision, outcome="irregular", events=decision.withheld, withheld=())
    if isinstance(command, c.LeaveForLeg | c.Admit) and decision.reasons[0].code in _NO_SUCH_MOVE:
        to = command.place if isinstance(command, c.Admit) else command.to
        reaches = c.ReportArrival(train=command.train, place=to)
        if about_the_past(scene, reaches) is None:
            held = irregular(scene, reaches, "late_leave_does_not_fit", told_as=command.do)
            return replace(held, reasons=(*decision.reasons, *held.reasons))
    return decision


def trains_to_confirm(state: State) -> list[str]:
    """Those that the board shows on the line or on a track."""
    return [train.number for train in state.trains if not train.waiting_to_start]


def confirm_line(scene: Scene, command: c.ConfirmLine) -> Decision:
    if scene.state.restored is None:
        return unchanged()
    named = {number.strip() for number in (command.trains or "").split(",")}
    obstacles = [
        because("train_not_confirmed", train=number)
        for number in trains_to_confirm(scene.state)
        if number not in named
    ]
    if not command.nothing_else:
        obstacles.append(because("rest_not_confirmed"))
    if obstacles:
        return refuse(*obstacles)
    confirmed = scene.after([e.LineConfirmed()])
    return accept(e.LineConfirmed(situation=situation_lines(confirmed)))
