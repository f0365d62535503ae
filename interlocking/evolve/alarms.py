"""The effect of each event about detectors."""

from datetime import timedelta

from interlocking import events as e
from interlocking.evolve.base import apply
from interlocking.evolve.editing import change, changed
from interlocking.state import State

_PASSAGES_KEPT, _KEPT_FOR = 12, timedelta(hours=12)


@apply.register
def _read(event: e.DetectorRead, state: State) -> State:
    """A number's run on another day is other wagons, so old readings are dropped."""
    if event.repeated:
        return state
    recent = (old for old in state.passages if event.passage.at - old.at < _KEPT_FOR)
    return changed(state, passages=(*recent, event.passage)[-_PASSAGES_KEPT:])


@apply.register
def _alarm(event: e.AlarmEvent, state: State) -> State:
    alarm = event.alarm
    others = tuple(other for other in state.alarms if other.number != alarm.number)
    alarms = others if isinstance(event, e.AlarmEnded) else (*others, alarm)
    return changed(state, alarms=alarms, last_alarm=max(state.last_alarm, alarm.number))


@apply.register
def _watch(event: e.WatchEvent, state: State) -> State:
    others = (watch for watch in state.watches if watch.detector != event.watch.detector)
    return changed(state, watches=(*others, event.watch))


@apply.register
def _declared(event: e.ConsignmentDeclared, state: State) -> State:
    return change(state, event.train, consignment=event.permit)


@apply.register
def _ended(event: e.ConsignmentEnded, state: State) -> State:
    return change(state, event.train, consignment=None)


@apply.register
def _announced(event: e.ConsignmentAnnounced, state: State) -> State:
    return state
