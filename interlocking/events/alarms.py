"""Detectors and their alarms. An alarm's event holds the alarm as it stands afterwards."""

from datetime import datetime

from interlocking.events.base import Event, TrainEvent
from interlocking.state import Alarm, Finding, Passage, Watch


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
    """It stopped no train, and all its steps are done."""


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
