"""These rules handle leave that was kept on paper in an outage, and a journal that was restored.

These rules are the product's own.
"""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.routing import station_meant
from interlocking.office.situation import situation_lines
from interlocking.registry import rule
from interlocking.reports.irregular import irregular
from interlocking.reports.old_news import about_the_past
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

_TrainLeave = c.LeaveForLeg | c.Admit | c.SetBack
_NO_SUCH_MOVE = (
    *("unknown_train", "not_next_station", "not_arrived", "run_over", "not_approaching"),
    "authority_held",
)


def line_confirmed(state: State) -> Iterator[Reason]:
    """Ours: after a restore, no leave is given until it is confirmed where every train is."""
    if state.restored:
        yield because("line_not_confirmed", step(c.ConfirmLine))


def after_an_outage(scene: Scene, command: c.Command, decision: Decision) -> Decision:
    """Refuse leave while a restore is unconfirmed, and hold late leave even if it breaks a rule."""
    if not command.late:
        return (
            grant(check(scene.state, [line_confirmed]), decision)
            if scene.state.restored
            else decision
        )
    if decision.outcome != "refused":
        return decision
    # The leave was spoken, whatever the rules say, so the board must hold what it gave.
    if decision.withheld:
        return replace(decision, outcome="irregular", events=decision.withheld, withheld=())
    if not isinstance(command, c.LeaveForLeg | c.Admit):
        return decision
    code = decision.reasons[0].code
    twice = code == "authority_held"
    if twice and isinstance(command, c.LeaveForLeg) and _is_held_already(scene, command):
        held = because("late_leave_held", train=command.train)
        return accept(e.OldEntryNoted(), warnings=[held])
    if code in _NO_SUCH_MOVE and about_the_past(scene, _as_arrival(scene, command)) is None:
        return held_in_doubt(scene, command, *decision.reasons)
    return decision


def held_in_doubt(scene: Scene, command: _TrainLeave, *reasons: Reason) -> Decision:
    """Make a train irregular on all the ground of late leave that does not fit the record."""
    reaches = _as_arrival(scene, command)
    held = irregular(scene, reaches, "late_leave_does_not_fit", told_as=command.do)
    return replace(held, reasons=(*reasons, *held.reasons))


def _as_arrival(scene: Scene, command: _TrainLeave) -> c.ReportArrival:
    """Return the report that a train would make at the end of this leave."""
    if isinstance(command, c.SetBack):
        return c.ReportArrival(train=command.train, place=scene.state[command.train].at)
    to = command.place if isinstance(command, c.Admit) else command.to
    return c.ReportArrival(train=command.train, place=to)


def _is_held_already(scene: Scene, command: c.LeaveForLeg) -> bool:
    """Return whether the authority that the train holds covers all that this leave gave."""
    train = scene.state[command.train]
    leg = train.leg_to(station_meant(scene.layout, train, command.to))
    if leg is None or train.stop_ordered_at or command.track not in (None, leg.track):
        return False
    return leg.enters or leg.limit == command.limit


def trains_to_confirm(state: State) -> list[str]:
    """Return the numbers of the trains that the board shows on the line or on a track."""
    return [train.number for train in state.trains if not train.waiting_to_start]


@rule(c.ConfirmLine)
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
