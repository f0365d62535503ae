"""These conditions withhold leave from a train that has a detector's alarm."""

from collections.abc import Iterator

from interlocking import commands as c
from interlocking.ground.move import Move
from interlocking.state import AT_ONCE
from interlocking.verdict import Reason, because, step


def released(move: Move) -> Iterator[Reason]:
    """2.6, 3.6: until its release, a train gets leave only to its R1 order's inspection point."""
    alarm, ahead = move.state.alarm_of(move.number), move.train.ahead
    if alarm is None or alarm.stop is None:
        return
    point, in_hand = alarm.goes_on_to, alarm.order is None or "hand_order" in alarm.done
    if point and in_hand:
        beyond_the_line = point not in move.layout.by_name
        if beyond_the_line or (point in ahead and move.to in ahead[: ahead.index(point) + 1]):
            return
    yield because("stopped_by_alarm", step(c.ReleaseTrain, train=move.number), train=move.number)


def may_come_in(move: Move) -> Iterator[Reason]:
    """2.5.2: a train that was stopped at once is inspected on the spot before it is admitted."""
    alarm = move.state.alarm_of(move.number)
    if alarm and alarm.stop == AT_ONCE and alarm.inspection is None:
        yield because("not_inspected", step(c.RecordInspection, train=move.number))
