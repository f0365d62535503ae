"""This module says which desk a command belongs to. The dispatcher may record any desk's."""

from interlocking import commands as c
from interlocking.detectors.procedure import steps
from interlocking.equipment.faults import standing_fault
from interlocking.ground.routing import next_leg
from interlocking.keys.count_back import count_back_owed
from interlocking.keys.lending import lies_at
from interlocking.state import Alarm, Train
from interlocking.verdict import Action, Scene

_WHERE_IT_STANDS = (
    c.RecordPermit,
    c.ConfirmKeys,
    c.GiveAuthority,
    c.CancelAuthority,
    c.DraftOrder,
    c.DeliverOrder,
    c.ReportDelay,
    c.ReportDepartureTime,
    c.ReportStop,
    c.ReportFailure,
    c.ReportCoupled,
    c.StableTrain,
)


def responsible_desk(scene: Scene, action: Action, asking: str = "") -> str:
    """Return the desk whose job an action is. If any desk may do it, that is the `asking` desk."""
    layout, command, fields = scene.layout, c.BY_NAME[action.do], action.fields
    if command.any_desk and asking:
        return asking
    if alarm := _alarm_concerned(scene, action):
        return asking or _desk_for_alarm(scene, action, alarm)
    if command is c.CompleteDuty:
        duties = (
            duty for duty in scene.state.duties if str(duty.number) == str(fields.get("duty"))
        )
        return next((duty.desk for duty in duties), layout.dispatcher.code)
    if command is c.CountBack:
        owed = count_back_owed(scene.state, fields.get("train", ""))
        return owed.desk if owed else layout.dispatcher.code
    if command is c.ClearFault:
        place, device = fields.get("place", ""), fields.get("device", "")
        fault = standing_fault(scene, place, device) if place in layout.by_name else None
        return fault.desk if fault else layout.dispatcher.code
    station = _station_of(scene, action)
    return (
        layout.desk_at(station) if station and station in layout.by_name else layout.dispatcher.code
    )


def _alarm_concerned(scene: Scene, action: Action) -> Alarm | None:
    if not issubclass(c.BY_NAME[action.do], c.AlarmCommand | c.ReportReady):
        return None
    numbered = (a for a in scene.state.alarms if str(a.number) == str(action.fields.get("alarm")))
    return next(numbered, scene.state.alarm_of(action.fields.get("train")))


def _desk_for_alarm(scene: Scene, action: Action, alarm: Alarm) -> str:
    """Return the desk that the instruction names for an action on an alarm."""
    named = (step for step in steps(scene.layout, alarm) if step.name == action.fields.get("step"))
    acts = issubclass(c.BY_NAME[action.do], c.AcknowledgeAlarm | c.AssignAlarm | c.PassAlarmOn)
    return next((step.desk for step in named), alarm.desk if acts else alarm.stop_desk)


def _station_of(scene: Scene, action: Action) -> str | None:
    command, fields = c.BY_NAME[action.do], action.fields
    if issubclass(command, c.Report | c.Admit | c.ReturnKey) and fields.get("place"):
        return fields["place"]
    if command in (c.LendKey, c.ReturnKey):
        keys = (key for key in scene.layout.keys if key.name == fields.get("key"))
        return next((lies_at(scene, key) or key.place for key in keys), None)
    if command is c.GivePermission:
        return fields.get("to")
    if command is c.OpenTrain:
        return fields.get("from")
    train = scene.state.train(fields.get("train", ""))
    return _station_for(command, train) if train else None


def _station_for(command: type[c.Command], train: Train) -> str | None:
    wanted = next_leg(train)
    if command is c.DeclinePermission:
        return wanted and wanted[1]
    if command in (c.RequestPermission, c.AllowPass):
        return wanted and wanted[0]
    if command is c.ConfirmReadBack:
        return next((leg.origin for leg in reversed(train.legs) if leg.authority), train.at)
    is_local = command in _WHERE_IT_STANDS or (command is c.ReportReady and train.failed)
    return train.at if is_local and not train.under_way else None
