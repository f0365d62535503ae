"""These warnings tell a dispatcher what to know about a move that the rules allow."""

from collections.abc import Iterator

from interlocking.ground.move import Move
from interlocking.state import State
from interlocking.verdict import Reason, because


def cautions(move: Move) -> Iterator[Reason]:
    for work in move.state.works:
        if work.kind == "booking" and set(work.sections) & set(move.sections):
            yield because("people_at_work", holder=work.holder, where=work.where)
    passed = move.layout.between(move.origin, move.to)
    for fault in move.state.faults:
        if fault.kind == "other" and fault.place in passed:
            yield because("fault_stands", device=fault.device, place=fault.place)
    for duty in move.state.duties:
        if duty.kind == "ask_securing" and duty.place == move.origin:
            yield because("not_secured", place=duty.place)
        if duty.kind == "line_clear" and duty.place in passed:
            yield because("line_clear_owed", train=duty.train, place=duty.place)
    if not (move.train.behind or move.train.continues or move.from_the_line):
        yield from alarmed_vehicles_at(move.state, move.origin, move.number)
    for hazard in move.warnings_due:
        yield because("goes_on_sight", what=hazard)
    if move.too_long:
        yield because("longer_than_track", train=move.number, place=move.to)
    elif move.station.unstaffed and move.train.length_m is None and move.train.kind == "freight":
        yield because("length_unknown", train=move.number, place=move.to)


def alarmed_vehicles_at(state: State, place: str, number: str) -> Iterator[Reason]:
    """Warn that a new train may be made of the vehicles of one that ended there under an alarm."""
    for alarm in state.alarms:
        train, run = state.train(alarm.train or ""), state.last_run(alarm.train or "")
        ended = train.ended and train.at == place if train else run and run.stations[-1] == place
        if alarm.stop and ended and alarm.train != number:
            yield because("alarmed_vehicles", train=number, other=alarm.train, place=place)
