"""Build the alarm strip from the state, so that an alarm stays until its cause is dealt with."""

from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import blake2b

from django.utils.text import Truncator
from django.utils.translation import gettext

from dispatch.core import privacy
from dispatch.core.access import Viewer
from dispatch.core.advice import sentences
from dispatch.core.advice.outlook import outlook
from dispatch.core.texts import labels
from dispatch.core.texts.reasons import text_of
from dispatch.desk.alarms.emergency import by_urgency, what_to_do
from dispatch.desk.alarms.panel import headline, shown_to, sound_of
from dispatch.desk.links import emergency_url, link
from dispatch.desk.train_card import position
from interlocking import commands as c
from interlocking.chainage import format_chainage
from interlocking.detectors.watching import fault_of
from interlocking.ground.routing import next_leg
from interlocking.ground.whereabouts import sections_of
from interlocking.state import Train
from interlocking.steps import suggested_limit
from interlocking.times import clock_text
from interlocking.trains.dangers import dangers, in_the_way_of, works_in_danger
from interlocking.verdict import Action, Scene, because, step
from interlocking.wording import fill
from interlocking.works.obstructions import clearing
from lines.models import DetectorKind

_LONGEST_NOTE = 200


@dataclass(frozen=True)
class Alarm:
    level: str
    """The level is `alarm`, `alarm danger`, `news`, or `call` if a neighbour awaits an answer."""
    text: str
    url: str
    sounds: str = ""
    """Until it is acknowledged, the alarm sounds as `call`, `new`, `danger` or `ignored`."""
    key: str = ""
    """The browser acknowledges the alarm by this key. Detector alarms use the journal instead."""


def alarms(scene: Scene, viewer: Viewer) -> list[Alarm]:
    """Return the alarms, most urgent first. An alarm of danger opens the emergency view."""
    stopping, others = list[Alarm](), list[Alarm]()
    for alarm in shown_to(scene, viewer):
        url = viewer.reverse("alarm", str(alarm.number))
        shown = Alarm(f"alarm {alarm.level}", headline(alarm), url, sound_of(alarm, viewer))
        (stopping if alarm.stop else others).append(shown)
    of_danger = [
        _alarm(scene, viewer, "alarm danger", text, emergency_url(viewer))
        for text in _dangers(scene)
    ]
    kinds = (_answers_owed, _restored, _trains_in_trouble, _obstructions, _overruns, _detectors)
    return [
        *of_danger,
        *stopping,
        *(_linked_alarm(scene, viewer, *found) for kind in kinds for found in kind(scene)),
        *others,
        *(_linked_alarm(scene, viewer, *found) for found in _calls(scene, viewer.desk)),
    ]


def _linked_alarm(
    scene: Scene, viewer: Viewer, level: str, train: str, text: str, action: Action | None
) -> Alarm:
    opens = link(viewer, scene, action)
    menu = viewer.reverse("train", train) if train else viewer.reverse("line")
    return _alarm(scene, viewer, level, text, opens.url if opens else menu)


def _alarm(scene: Scene, viewer: Viewer, level: str, text: str, url: str) -> Alarm:
    """Make an alarm whose key is a hash of its text, so that it sounds again if that changes."""
    text = privacy.lines_for(viewer, [text], scene.state)[0]
    sounds = {"alarm danger": "danger", "alarm": "new", "call": "call"}.get(level, "")
    key = blake2b(text.encode(), digest_size=6).hexdigest()
    return Alarm(level, text, url, sounds if viewer.works else "", key)


def status(scene: Scene, viewer: Viewer) -> dict[str, object]:
    """Return the status bar's context: who holds the desk, and what is lent out or faulty."""
    state = scene.state
    counts = {
        gettext("Keys out"): len(state.keys),
        gettext("Poor visibility"): "!" if state.poor_visibility else 0,
        gettext("Notes"): sum(x.desk == viewer.desk and x.handed_over for x in state.notes),
        gettext("Faults"): len(state.faults),
        gettext("Restrictions"): len(state.restrictions),
    }
    shown = [(name, count) for name, count in counts.items() if count]
    advice = sentences.headline(outlook(scene)) if scene.layout.desk(viewer.desk).dispatcher else ""
    return {"counts": shown, "shift": state.shift(viewer.desk), "viewer": viewer, "advice": advice}


_Found = Iterator[tuple[str, str, str, Action | None]]


def _dangers(scene: Scene) -> Iterator[str]:
    found = by_urgency(scene)
    yield from (what_to_do(scene, danger) for danger in found if danger.stops)
    for work in works_in_danger(scene):
        yield text_of(because("warn_holder", holder=work.holder, where=work.where))
    yield from _shared_sections(scene)
    yield from (what_to_do(scene, danger) for danger in found if not danger.stops)


def _answers_owed(scene: Scene) -> _Found:
    """Yield an alarm for each stopped or irregular train that has yet to say where it stands."""
    state = scene.state
    to_stop = {danger.train for danger in dangers(scene)}
    for train in state.trains:
        if train.stop_ordered_at and not state.stray(train.number):
            reason = because("stop_ordered", train=train.number)
            yield "alarm", train.number, text_of(reason), step(c.ReportStop, train=train.number)
    for stray in (each for each in state.strays if each.train not in to_stop):
        facts = {"train": stray.train, "report": labels.report(*stray.reports[-1])}
        text = fill(gettext("Train {train} is irregular: {report}"), facts)
        yield "alarm", stray.train, text, step(c.ResolveIrregularity, train=stray.train)


def _shared_sections(scene: Scene) -> Iterator[str]:
    holding = [(train, held) for train in scene.state.trains if (held := sections_of(train))]
    for section in scene.layout.sections:
        trains = [train for train, held in holding if section.name in held]
        if len(trains) > 1 and not _lawfully_together(scene, trains):
            facts = {"trains": ", ".join(x.number for x in trains), "section": section.name}
            yield fill(gettext("Trains {trains} are both in the section {section}"), facts)


def _lawfully_together(scene: Scene, trains: list[Train]) -> bool:
    """Trains may share a section if none is in another's way, or all stand and one came to help."""
    if moving := [train for train in trains if train.leave]:
        return not any(next(in_the_way_of(scene, train), None) for train in moving)
    return any(train.kind in ("rescue", "works") for train in trains)


def _restored(scene: Scene) -> _Found:
    if scene.state.restored:
        yield "alarm", "", text_of(because("line_not_confirmed")), step(c.ConfirmLine)


def _obstructions(scene: Scene) -> _Found:
    for each in scene.state.obstructions:
        facts = {"where": each.where, "note": Truncator(each.note).chars(_LONGEST_NOTE)}
        yield "alarm", "", fill(gettext("Obstruction, {where}: {note}"), facts), clearing(each)


def _trains_in_trouble(scene: Scene) -> _Found:
    """Yield an alarm for each failed, stopped or overdue train. It opens the train's menu."""
    for train in scene.state.trains:
        leg = train.leg
        if train.failed or train.stranded:
            text = gettext("Train {train} stands with no leave: {position}")
            text = gettext("Train {train} has failed: {position}") if train.failed else text
            facts = {"train": train.number, "position": position(scene.layout, train)}
            yield "alarm", train.number, fill(text, facts), None
        elif leg and leg.stopped_at is not None:
            facts = {"train": train.number, "chainage": format_chainage(leg.stopped_at)}
            text = fill(gettext("Train {train} has stopped on the line at {chainage}"), facts)
            yield "alarm", train.number, text, None
        elif leg and leg.overdue and leg.due:
            due = clock_text(leg.due, scene.today)
            facts = {"train": train.number, "place": leg.to, "time": due}
            text = fill(gettext("Train {train} is overdue at {place}: expected at {time}"), facts)
            yield "alarm", train.number, text, None


def _overruns(scene: Scene) -> _Found:
    for work in scene.state.works:
        facts = {"work": labels.work(work.kind), "where": work.where, "holder": work.holder}
        if work.disputed_by:
            text = gettext("{work}, {where}: reported ended by {name}, but held by {holder}")
            handing_over = step(c.HandOverWork, work=work.number)
            yield "alarm", "", fill(text, facts | {"name": work.disputed_by}), handing_over
        elif work.overran:
            text = gettext("{work}, {where}: {holder} has not given it back by {time}")
            text = fill(text, facts | {"time": clock_text(work.until, scene.today)})
            yield "alarm", "", text, step(c.ExtendWork, work=work.number)
    for away in scene.state.keys:
        if away.overdue:
            text = fill(
                gettext("{key} is overdue from {holder}"), {"key": away.key, "holder": away.holder}
            )
            yield "alarm", "", text, step(c.ReturnKey, key=away.key)


def _detectors(scene: Scene) -> _Found:
    """Yield an alarm for each failed detector, since the trains that pass it go unchecked."""
    for detector in scene.layout.detectors:
        watch, fault = scene.state.watch(detector.kind), fault_of(scene.state, detector.kind)
        if fault and (watch.overdue or not watch.out_until):
            text = gettext("The {device} has a fault")
            if watch.overdue:
                text = gettext("The {device} has not been put back in time")
            elif watch.silent:
                text = gettext("The {device} has fallen silent")
            text = fill(text, {"device": DetectorKind(detector.kind).label})
            yield "alarm", "", text, step(c.ClearFault, place=fault.place, device=fault.device)


def _calls(scene: Scene, desk: str) -> _Found:
    layout = scene.layout
    for train in scene.state.trains:
        wanted = next_leg(train)
        if (
            wanted
            and train.must_wait
            and layout.needs_permission(*wanted)
            and layout.desk_at(wanted[0]) == desk
        ):
            text = gettext("Train {train} must wait: its leave was declined or withdrawn")
            yield "news", train.number, fill(text, {"train": train.number}), None
        if wanted and train.requested and layout.desk_at(wanted[1]) == desk:
            facts = {"desk": layout.desk(layout.desk_at(wanted[0])).name, "train": train.number}
            end = layout.end_of(*wanted)
            limit = suggested_limit(scene, c.GivePermission, train, end)
            answer = step(c.GivePermission, train=train.number, to=end, limit=limit)
            text = fill(gettext("{desk} asks permission for train {train}"), facts)
            yield "call", train.number, text, answer
