from datetime import datetime, timedelta

from interlocking.events.base import Event, TrainEvent, apply
from interlocking.state import Alarm, Finding, Passage, State, Watch
from interlocking.state.editing import change, changed

_PASSAGES_KEPT, _KEPT_FOR = 12, timedelta(hours=12)


class DetectorRead(Event, name="detector_read"):
    passage: Passage
    findings: tuple[Finding, ...] = ()
    stop: str | None = None
    repeated: bool = False


class AlarmEvent(Event):
    alarm: Alarm


class AlarmRaised(AlarmEvent, name="alarm_raised"):
    pass


class AlarmAcknowledged(AlarmEvent, name="alarm_acknowledged"):
    pass


class AlarmEscalated(AlarmEvent, name="alarm_escalated"):
    pass


class AlarmAssigned(AlarmEvent, name="alarm_assigned"):
    pass


class AlarmStepTaken(AlarmEvent, name="alarm_step_taken"):
    text: str


class AlarmPassedOn(AlarmEvent, name="alarm_passed_on"):
    pass


class R1OrderGiven(AlarmEvent, name="r1_order_given"):
    text: str


class InspectionRecorded(AlarmEvent, name="inspection_recorded"):
    pass


class ReadyAfterAlarm(AlarmEvent, name="ready_after_alarm"):
    pass


class AlarmEnded(AlarmEvent):
    pass


class TrainReleased(AlarmEnded, name="train_released"):
    pass


class AlarmClosed(AlarmEnded, name="alarm_closed"):
    """An alarm that stopped no train has ended, because all its steps are done."""


class AlarmMerged(AlarmEnded, name="alarm_merged"):
    into: int


class ConsignmentDeclared(TrainEvent, name="consignment_declared"):
    permit: str


class ConsignmentAnnounced(TrainEvent, name="consignment_announced"):
    permit: str


class ConsignmentEnded(TrainEvent, name="consignment_ended"):
    pass


class WatchEvent(Event):
    watch: Watch


class DetectorHeard(WatchEvent, name="detector_heard"):
    pass


class DetectorSilent(WatchEvent, name="detector_silent"):
    pass


class DetectorTakenOut(WatchEvent, name="detector_taken_out"):
    person: str
    starts: datetime
    back_by: datetime


class DetectorOverdue(WatchEvent, name="detector_overdue"):
    pass


@apply.register
def _read(event: DetectorRead, state: State) -> State:
    """Keep only recent readings, since the same train number has other wagons on another day."""
    if event.repeated:
        return state
    recent = (old for old in state.passages if event.passage.at - old.at < _KEPT_FOR)
    return changed(state, passages=(*recent, event.passage)[-_PASSAGES_KEPT:])


@apply.register
def _alarm(event: AlarmEvent, state: State) -> State:
    alarm = event.alarm
    others = tuple(other for other in state.alarms if other.number != alarm.number)
    alarms = others if isinstance(event, AlarmEnded) else (*others, alarm)
    return changed(state, alarms=alarms, last_alarm=max(state.last_alarm, alarm.number))


@apply.register
def _watch(event: WatchEvent, state: State) -> State:
    others = (watch for watch in state.watches if watch.detector != event.watch.detector)
    return changed(state, watches=(*others, event.watch))


@apply.register
def _declared(event: ConsignmentDeclared, state: State) -> State:
    return change(state, event.train, consignment=event.permit)


@apply.register
def _ended(event: ConsignmentEnded, state: State) -> State:
    return change(state, event.train, consignment=None)


@apply.register
def _announced(event: ConsignmentAnnounced, state: State) -> State:
    return state
