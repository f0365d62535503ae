"""These dialogs handle a detector's alarm, or take a detector out of service."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.access import Actor
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background, Suggestion, serial
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import LineMenu
from interlocking import commands as c
from interlocking.detectors.procedure import stops
from interlocking.detectors.sentences import findings_text
from interlocking.detectors.working import alarm_named
from interlocking.state import Alarm
from interlocking.verdict import Scene
from journal.models import Journal
from lines.models import DetectorKind

DETECTOR = i.Choice(
    "detector",
    _("Detector"),
    lambda layout: [("", "–"), *((x.kind, DetectorKind(x.kind).label) for x in layout.detectors)],
)
_ALARM = (i.TRAIN, i.Hidden("alarm"))
_STATION = i.Text("station", _("Station"), suggestions="stations")


class _AlarmDialog(Dialog):
    opened_from = "the alarm's panel"

    @property
    def alarm(self) -> Alarm | None:
        number = serial(self.action, "alarm") or None
        return alarm_named(self.scene.state, self.action.fields.get("train"), number)

    def prepare(self) -> None:
        if self.action.fields.get("alarm"):
            self.hide("train")

    def background(self, journal: Journal, actor: Actor) -> Background:
        layout, alarm = self.scene.layout, self.alarm
        if alarm is None:
            return Background()
        stations = [Suggestion(stop.station) for stop in stops(layout, alarm, fallback=True)]
        prompt = findings_text(layout, alarm.findings)
        return Background(prompt=prompt, suggestions={"stations": stations})


class AcknowledgementDialog(_AlarmDialog):
    command, title = c.AcknowledgeAlarm, _("Acknowledge the alarm")
    inputs, not_asked = _ALARM, ("desk",)


class AssignmentDialog(_AlarmDialog):
    command, title = c.AssignAlarm, _("Give the alarm its train")
    inputs, not_asked = (i.Hidden("alarm"), i.Figures("number", _("Train number"))), ("train",)


class AlarmStepDialog(_AlarmDialog):
    command, title = c.TakeAlarmStep, _("Step of an alarm")
    inputs = (*_ALARM, i.Hidden("step"))


class PassOnDialog(_AlarmDialog):
    command, title = c.PassAlarmOn, _("Too late: stop it further on")
    inputs = (*_ALARM, _STATION)


class R1OrderDialog(_AlarmDialog):
    command, title = c.GiveR1Order, _("R1 written order")
    inputs = (*_ALARM, _STATION, i.Figures("speed_kmh", _("Speed, km/h")))

    def background(self, journal: Journal, actor: Actor) -> Background:
        if (alarm := self.alarm) is None:
            return Background()
        here = (stop for stop in self.scene.layout.alarm_stops if stop.station == alarm.stop)
        points = [Suggestion(name) for stop in here for name in stop.inspection_points]
        prompt = gettext("The inspection point, and the speed that this year's line permit gives.")
        return Background(prompt=prompt, suggestions={"stations": points})


class InspectionDialog(_AlarmDialog):
    command, title = c.RecordInspection, _("Record the inspection")
    inputs = (*_ALARM, i.Text("finding", _("What was found, and on what terms it may go on")), i.AT)


class ReleaseDialog(_AlarmDialog):
    command, title = c.ReleaseTrain, _("Release the train")
    inputs = (*_ALARM, i.Text("permit", _("Special-consignment permit, if any")))


class DetectorOutDialog(Dialog):
    command, title = c.TakeDetectorOut, _("Take a detector out")
    inputs = (
        DETECTOR,
        i.Text("person", _("Who takes it out")),
        i.Time("starts", _("The possession starts"), starts_the_clock=True),
        i.Time("ends", _("The possession ends")),
    )
    line_menu = LineMenu.DETECTORS

    @classmethod
    def suits_line(cls, scene: Scene) -> bool:
        return bool(scene.layout.detectors)
