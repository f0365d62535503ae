"""Build an alarm's panel: what the detector found, and the steps of the procedure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import get_args
from urllib.parse import quote

from django.utils.text import capfirst
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_noop as _

from dispatch.core.access import Viewer
from dispatch.core.texts import labels
from dispatch.desk.links import Link, link
from interlocking import commands as c
from interlocking.detectors.procedure import AlarmStep, only_r1, steps, stops
from interlocking.detectors.sentences import figure
from interlocking.layout import Level
from interlocking.state import AT_ONCE, Alarm, Finding
from interlocking.times import clock_text
from interlocking.verdict import Action, Scene, step
from interlocking.wording import fill
from lines.models import LEVELS, Measure

STEPS = {
    "instruct": _("Instruct {to} to stop the train"),
    "stop": _("Stop the train"),
    "tell_crew": _("Tell the crew"),
    "tell_controller": _("Tell the line controller"),
    "hand_order": _("Deliver the written order"),
    "tell_stations": _("Tell the stations on its way"),
    "tell_result": _("Pass the result on, and to the line controller"),
    "email": _("Send the e-mail to {to}"),
}
WAIVERS = {
    "permit": _("waived by its permit"),
    "not_freight": _("waived: not a freight train"),
    "engine": _("waived: an engine"),
}


@dataclass(frozen=True)
class Task:
    """A task is done by one press if it has `records`, or through the dialog that it `opens`."""

    title: str
    done: bool
    desk: str = ""
    """If the task is another desk's job, this is that desk's name."""
    words: str = ""
    section: str = ""
    records: Action | None = None
    opens: Link | None = None
    mail: str = ""
    due: bool = False


@dataclass(frozen=True)
class Measured:
    finding: Finding
    level: str
    measure: str
    value: str
    limit: str
    earlier: list[str]
    waiver: str


def shown_to(scene: Scene, viewer: Viewer) -> list[Alarm]:
    """Return the viewer's alarms, worst first. A viewer who only reads sees every desk's."""
    mine = (alarm for alarm in scene.state.alarms if viewer.desk in alarm.desks or not viewer.works)
    return sorted(mine, key=lambda x: (not x.stop, get_args(Level).index(x.level), x.number))


def sound_of(alarm: Alarm, viewer: Viewer) -> str:
    if not viewer.works or viewer.desk in alarm.acknowledged:
        return ""
    concerned = viewer.desk in (alarm.desk, alarm.stop_desk) or not alarm.heard
    return "" if not concerned else "ignored" if alarm.escalated else "new"


def headline(alarm: Alarm) -> str:
    action = {None: gettext("it may go on"), AT_ONCE: gettext("stop it at once")}.get(
        alarm.stop, fill(gettext("stop it at {place}"), {"place": alarm.stop})
    )
    if alarm.goes_on_to:
        action = fill(gettext("it goes on to {place}"), {"place": alarm.goes_on_to})
    if alarm.inspection:
        action = gettext("inspected, not yet released")
    ignored = gettext("Not acknowledged!") if alarm.escalated and not alarm.heard else ""
    train = alarm.train or gettext("unknown train")
    return f"{capfirst(LEVELS[alarm.level])} · {train}: {action}. {ignored}".strip()


def next_title(scene: Scene, viewer: Viewer, alarm: Alarm) -> str:
    return next((task.title for task in tasks(scene, viewer, alarm) if task.due), gettext("Alarm"))


def tasks(scene: Scene, viewer: Viewer, alarm: Alarm) -> list[Task]:
    """Return the alarm's tasks. The first that this desk has yet to do is marked as due."""
    found = list(_tasks(scene, viewer, alarm))
    due = next((task for task in found if not (task.done or task.desk)), None)
    return [replace(task, due=task is due) for task in found]


def other_ways(scene: Scene, viewer: Viewer, alarm: Alarm) -> list[Link]:
    about = {"train": alarm.train, "alarm": alarm.number}
    actions = []
    if alarm.stop not in (None, AT_ONCE) and not alarm.inspection:
        beyond = (x for x in stops(scene.layout, alarm, fallback=True) if x.station != alarm.stop)
        actions += [step(c.PassAlarmOn, **about, station=stop.station) for stop in beyond]
        actions += [step(c.GiveR1Order, **about)] if only_r1(alarm) else []
    actions += [step(c.AssignAlarm, alarm=alarm.number)] if alarm.train else []
    titles = {
        "pass_alarm_on": gettext("Too late: {station}"),
        "assign_alarm": gettext("Another train's"),
    }
    return [
        replace(way, title=fill(titles.get(action.do, way.title), action.fields))
        for action in actions
        if (way := link(viewer, scene, action))
    ]


def measured(scene: Scene, finding: Finding) -> Measured:
    def shown(value: float) -> str:
        return figure(finding.of.measure, value, "," if get_language() == "hu" else ".")

    return Measured(
        finding,
        str(LEVELS[finding.level]),
        str(Measure(finding.of.measure).label),
        shown(finding.of.value),
        shown(finding.limit),
        [f"{shown(value)} ({clock_text(at, scene.today)})" for at, value in finding.earlier],
        gettext(WAIVERS[finding.waiver]) if finding.waiver else "",
    )


def _tasks(scene: Scene, viewer: Viewer, alarm: Alarm) -> Iterator[Task]:
    about = {"train": alarm.train, "alarm": alarm.number}

    def dialog(action: Action, done: bool, words: str = "") -> Task:
        return Task(labels.title(action.do), done, words=words, opens=link(viewer, scene, action))

    acknowledge = step(c.AcknowledgeAlarm, **about)
    yield Task(labels.title(acknowledge.do), viewer.desk in alarm.acknowledged, records=acknowledge)
    if alarm.train is None:
        yield dialog(step(c.AssignAlarm, alarm=alarm.number), done=False)
    listed = {
        each.name: _step_task(scene, viewer, alarm, each) for each in steps(scene.layout, alarm)
    }
    yield from (task for name, task in listed.items() if name != "tell_result")
    if alarm.stop and alarm.train:
        inspection = alarm.inspection or ""
        yield dialog(step(c.RecordInspection, **about), bool(inspection), inspection)
        yield from (task for name, task in listed.items() if name == "tell_result")
        ready = dialog(step(c.ReportReady, train=alarm.train), alarm.ready)
        yield replace(ready, title=gettext("The operator's ready report"))
        yield dialog(step(c.ReleaseTrain, **about), done=False)


def _step_task(scene: Scene, viewer: Viewer, alarm: Alarm, each: AlarmStep) -> Task:
    mail = f"mailto:{quote(each.to, '@')}?subject={alarm.train or ''}&body={quote(each.words)}"
    return Task(
        fill(gettext(STEPS[each.name]), {"to": each.to or "–"}),
        each.name in alarm.done,
        scene.layout.desk(each.desk).name if each.desk != viewer.desk else "",
        each.words,
        each.section,
        step(c.TakeAlarmStep, train=alarm.train, alarm=alarm.number, step=each.name),
        mail=mail if each.name == "email" else "",
    )
