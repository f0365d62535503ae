"""The alarm strip. An alarm is read from the state, so it stands until its cause is dealt with."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext

from dispatch import privacy
from dispatch.access import Post
from dispatch.advice import sentences
from dispatch.advice.outlook import outlook
from dispatch.alarms.panel import headline, shown_to, sound_of
from dispatch.desk.links import link
from dispatch.desk.train_card import position
from dispatch.texts import labels
from dispatch.texts.reasons import text_of
from interlocking import commands as c
from interlocking.chainage import format_chainage
from interlocking.detectors.watching import fault_of
from interlocking.rules.closures import ending
from interlocking.rules.dangers import dangers, in_the_way_of, works_in_danger
from interlocking.rules.obstructions import clearing
from interlocking.rules.routing import next_leg
from interlocking.state import Train
from interlocking.steps import suggested_limit
from interlocking.times import clock_text
from interlocking.verdict import Remedy, Scene, because, step
from interlocking.whereabouts import sections_of
from interlocking.wording import fill
from lines.models import DetectorKind


@dataclass(frozen=True)
class Alarm:
    level: str
    """`alarm`, or `call` for a neighbour who is waiting for an answer."""
    text: str
    url: str
    sounds: str = ""
    """`new` or `ignored`, while this desk has not acknowledged it."""


def alarms(scene: Scene, post: Post) -> list[Alarm]:
    found = [
        *_dangers(scene),
        *_irregular(scene),
        *_too_close(scene),
        *_restored(scene),
        *_out_of_course(scene),
        *_obstructions(scene),
        *_overruns(scene),
        *_detectors(scene),
        *_calls(scene, post.desk),
    ]
    listed = [
        Alarm(
            f"alarm {alarm.level}",
            headline(alarm),
            post.reverse("alarm", str(alarm.number)),
            sound_of(alarm, post),
        )
        for alarm in shown_to(scene, post)
    ]
    for level, train, text, action in found:
        opens = link(post, scene, action)
        menu = post.reverse("train", train) if train else post.reverse("line")
        text = text if post.sees_phones else privacy.hidden(text, privacy.on_board(scene.state))
        listed.append(Alarm(level, text, opens.url if opens else menu))
    return listed


def status(scene: Scene, post: Post) -> dict[str, object]:
    """What stands without being an alarm: who holds the desk, and what is out or out of order."""
    state = scene.state
    counts = {
        gettext("Keys out"): len(state.keys),
        gettext("Poor visibility"): "!" if state.poor_visibility else 0,
        gettext("Faults"): len(state.faults),
        gettext("Restrictions"): len(state.restrictions),
    }
    shown = [(name, count) for name, count in counts.items() if count]
    advice = sentences.headline(outlook(scene)) if scene.layout.desk(post.desk).dispatcher else ""
    return {"counts": shown, "shift": state.shift(post.desk), "post": post, "advice": advice}


_Found = Iterator[tuple[str, str, str, Remedy | None]]


def _dangers(scene: Scene) -> _Found:
    """The trains to stop or to warn, and then those that have not yet answered an order to stop."""
    for danger in dangers(scene):
        text = gettext("Stop train {train}!") if danger.stops else gettext("Warn train {train}!")
        text = f"{fill(text, {'train': danger.train})} {text_of(danger.cause)}"
        yield "alarm", danger.train, text, danger.warning.remedy
    for train in scene.state.trains:
        if train.stop_ordered_at:
            reason = because("stop_ordered", train=train.number)
            yield "alarm", train.number, text_of(reason), step(c.ReportStop, train=train.number)


def _irregular(scene: Scene) -> _Found:
    for work in works_in_danger(scene):
        yield (
            "alarm",
            "",
            text_of(because("warn_holder", holder=work.holder, where=work.where)),
            None,
        )
    for stray in scene.state.strays:
        text = gettext("Stop train {train}! It is irregular: {report}")
        if stray.reports[-1][0] in ("report_stop", "report_failure"):
            text = gettext("Train {train} is irregular: {report}")
        text = fill(text, {"train": stray.train, "report": labels.report(*stray.reports[-1])})
        yield "alarm", stray.train, text, step(c.ResolveIrregularity, train=stray.train)


def _too_close(scene: Scene) -> _Found:
    holding = [(train, held) for train in scene.state.trains if (held := sections_of(train))]
    for section in scene.layout.sections:
        trains = [train for train, held in holding if section.name in held]
        if len(trains) > 1 and not _lawfully_together(scene, trains):
            facts = {"trains": ", ".join(x.number for x in trains), "section": section.name}
            text = fill(gettext("Trains {trains} are both in the section {section}"), facts)
            yield "alarm", trains[0].number, text, None


def _lawfully_together(scene: Scene, trains: list[Train]) -> bool:
    """All leave there would be given again; or, if all stand, one was sent out to the others."""
    if moving := [train for train in trains if train.leave]:
        return not any(next(in_the_way_of(scene, train), None) for train in moving)
    return any(train.kind in ("rescue", "works") for train in trains)


def _restored(scene: Scene) -> _Found:
    if scene.state.restored:
        yield "alarm", "", text_of(because("line_not_confirmed")), step(c.ConfirmLine)


def _obstructions(scene: Scene) -> _Found:
    for each in scene.state.obstructions:
        facts = {"where": each.where, "note": each.note}
        yield "alarm", "", fill(gettext("Obstruction, {where}: {note}"), facts), clearing(each)


def _out_of_course(scene: Scene) -> _Found:
    """Each of these has several ways on, so its alarm opens the train's menu."""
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
            facts = {"train": train.number, "place": leg.to, "time": clock_text(leg.due)}
            text = fill(gettext("Train {train} is overdue at {place}: expected at {time}"), facts)
            yield "alarm", train.number, text, None


def _overruns(scene: Scene) -> _Found:
    for work in scene.state.works:
        facts = {"work": labels.work(work.kind), "where": work.where, "holder": work.holder}
        if work.disputed_by:
            text = gettext("{work}, {where}: reported ended by {name}, but held by {holder}")
            yield "alarm", "", fill(text, facts | {"name": work.disputed_by}), None
        elif work.overran:
            text = gettext("{work}, {where}: {holder} has not given it back by {time}")
            yield "alarm", "", fill(text, facts | {"time": clock_text(work.until)}), ending(work)
    for away in scene.state.keys:
        if away.overdue:
            text = fill(
                gettext("{key} is overdue from {holder}"), {"key": away.key, "holder": away.holder}
            )
            yield "alarm", "", text, step(c.ReturnKey, key=away.key)


def _detectors(scene: Scene) -> _Found:
    """A train that passes a failed detector is not checked."""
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
            yield "call", train.number, fill(text, {"train": train.number}), None
        if wanted and train.requested and layout.desk_at(wanted[1]) == desk:
            facts = {"desk": layout.desk(layout.desk_at(wanted[0])).name, "train": train.number}
            end = layout.end_of(*wanted)
            limit = suggested_limit(scene, c.GivePermission, train, end)
            answer = step(c.GivePermission, train=train.number, to=end, limit=limit)
            text = fill(gettext("{desk} asks permission for train {train}"), facts)
            yield "call", train.number, text, answer
