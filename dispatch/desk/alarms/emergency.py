"""The emergency view shows whom to stop, where each train stands, whom to tell and how to resume.

It is derived from the line's state, so it moves on by itself as the steps are recorded.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from dispatch.core import privacy
from dispatch.core.access import Actor, Viewer
from dispatch.core.texts import labels
from dispatch.core.texts.reasons import text_of
from dispatch.desk import contacts
from dispatch.desk.alarms.panel import headline, shown_to
from dispatch.desk.contacts import Callee
from dispatch.desk.links import Link, links
from dispatch.desk.train_card import position
from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.path import obstructed
from interlocking.ground.whereabouts import ground_of
from interlocking.office.duties import doing
from interlocking.state import AT_ONCE, State, Train
from interlocking.steps import next_step
from interlocking.trains.dangers import Danger, dangers, works_in_danger
from interlocking.verdict import Action, Scene, because, step
from interlocking.wording import fill
from interlocking.works.obstructions import clearing
from journal import narration


@dataclass(frozen=True)
class Stop:
    """This holds all that is needed to ring a train's crew and stop it."""

    train: str
    position: str
    cause: str
    callees: list[Callee]
    words: str


@dataclass(frozen=True)
class Task:
    text: str
    callees: list[Callee]
    links: list[Link]


@dataclass(frozen=True)
class Emergency:
    stops: list[Stop]
    in_danger: bool
    """This is false if nothing is in danger, and `stops` just lists the moving trains."""
    if_unreached: list[Callee]
    """These are rung if a crew in danger does not answer, or has no known number."""
    to_warn: list[Task]
    afterwards: list[tuple[str, list[Task]]]
    """These tasks follow the stops, and are grouped under headings."""
    other_steps: list[Link]


def emergency(scene: Scene, actor: Actor, asked: str = "", first: str = "") -> Emergency:
    """Build the view. The user wants to stop train `asked`, and train `first` stays on top."""
    viewer, state = actor.viewer, scene.state
    causes = {each.train: _cause_text(scene, each) for each in by_urgency(scene) if each.stops}
    causes |= _stopped_by_detectors(scene, viewer)
    numbers = [*filter(None, [asked]), *([first] if first in causes else []), *causes]
    moving = [train.number for train in state.trains if _may_move(state, train.number)]
    to_warn = list(_to_warn(scene, viewer))
    afterwards = [(title, tasks) for title, tasks in _afterwards(scene, viewer) if tasks]
    in_danger = bool(numbers or to_warn or afterwards)
    numbers = list(dict.fromkeys(numbers if in_danger else moving))
    others = (step(c.OrderStop, train=number) for number in moving if number not in numbers)
    return Emergency(
        [_stop(scene, actor, number, causes.get(number, "")) for number in numbers],
        in_danger,
        contacts.to_notify(scene, viewer) if causes else [],
        to_warn,
        afterwards,
        links(viewer, scene, [*others, step(c.ReportObstruction), step(c.ReportIncident)]),
    )


def is_pending(scene: Scene) -> bool:
    """Return whether a train has still to be stopped, or to say where it stands."""
    state = scene.state
    return bool(state.strays or any(t.stop_ordered_at for t in state.trains) or dangers(scene))


def by_urgency(scene: Scene) -> list[Danger]:
    """Trains to stop come before those to warn, and those on the move before those that stand.

    Of the trains on the move, an irregular one comes first, and then the one that is due soonest.
    But a train is never stopped before another that follows it in the same section.
    """
    found = dangers(scene)
    trains = [train for each in found if each.stops and (train := scene.state.train(each.train))]

    def urgency(danger: Danger) -> tuple[object, ...]:
        train, stray = scene.state.train(danger.train), scene.state.stray(danger.train)
        leg = train.leg if train else None
        stands = leg is None or leg.halted or not leg.in_force
        due = leg.due if leg and leg.due else scene.now
        return (
            not danger.stops,
            train is not None and any(_follows(other, train) for other in trains),
            stray is None,
            stands,
            leg is None or leg.progress != "running",
            due,
        )

    return sorted(found, key=urgency)


def _follows(train: Train, other: Train) -> bool:
    """Of two trains that run the same way in a section, the one with newer leave is behind."""
    leg, ahead = train.leg, other.leg
    if not (leg and ahead and leg.given_at and ahead.given_at):
        return False
    same_way = train.heading == other.heading and bool(set(leg.sections) & set(ahead.sections))
    return same_way and leg.given_at > ahead.given_at


def what_to_do(scene: Scene, danger: Danger) -> str:
    text = _("Stop train {train}!") if danger.stops else _("Warn train {train}!")
    return f"{fill(text, {'train': danger.train})} {_cause_text(scene, danger)}"


def _cause_text(scene: Scene, danger: Danger) -> str:
    if stray := scene.state.stray(danger.train):
        text = fill(_("It is irregular: {report}."), {"report": labels.report(*stray.reports[-1])})
        ahead = (x for x in scene.state.obstructions if set(x.sections) & set(stray.sections))
        return " ".join([text, *(text_of(obstructed(each)) for each in ahead)])
    return text_of(danger.cause)


def _may_move(state: State, number: str) -> bool:
    train = state[number]
    return any(leg.authority for leg in train.leave) and not train.stop_ordered_at


def _stopped_by_detectors(scene: Scene, viewer: Viewer) -> dict[str, str]:
    state = scene.state
    return {
        alarm.train: headline(alarm)
        for alarm in shown_to(scene, viewer)
        if alarm.stop == AT_ONCE and alarm.train and not alarm.inspection
        if state.train(alarm.train) and _may_move(state, alarm.train)
    }


def _stop(scene: Scene, actor: Actor, number: str, cause: str) -> Stop:
    train = None if scene.state.stray(number) else scene.state.train(number)
    return Stop(
        number,
        position(scene.layout, train) if train else "",
        privacy.lines_for(actor.viewer, [cause], scene.state)[0],
        contacts.crew_of(scene, actor.viewer, number),
        narration.words(scene, [e.StopOrdered(train=number)], actor.author.name),
    )


def _task(scene: Scene, viewer: Viewer, text: str, callees: list[Callee], *actions: Action) -> Task:
    text = privacy.lines_for(viewer, [text], scene.state)[0]
    return Task(text, callees, links(viewer, scene, actions))


def _to_warn(scene: Scene, viewer: Viewer) -> Iterator[Task]:
    for work in works_in_danger(scene):
        text = text_of(because("warn_holder", holder=work.holder, where=work.where))
        yield _task(scene, viewer, text, contacts.holder_of(scene, viewer, work))
    for number, runaway in _standing_in_the_way(scene):
        text = _("Warn train {train}! It stands where irregular train {other} may be running.")
        text = fill(text, {"train": number, "other": runaway})
        yield _task(scene, viewer, text, contacts.crew_of(scene, viewer, number))
    for danger in by_urgency(scene):
        if not danger.stops and danger.warning.remedy:
            crew = contacts.crew_of(scene, viewer, danger.train)
            yield _task(scene, viewer, what_to_do(scene, danger), crew, danger.warning.remedy)
    for alarm in (each for each in shown_to(scene, viewer) if each.stop and not each.inspection):
        crew = contacts.crew_of(scene, viewer, alarm.train) if alarm.train else []
        title = _("Work the alarm")
        panel = Link(title, "", title, viewer.reverse("alarm", str(alarm.number)))
        yield Task(headline(alarm), crew, [panel])


def _standing_in_the_way(scene: Scene) -> Iterator[tuple[str, str]]:
    """Yield each train that has no need to stop, with an irregular train that may run into it."""
    state, to_stop = scene.state, {each.train for each in dangers(scene) if each.stops}
    runaways = [stray for stray in state.strays if stray.train in to_stop]
    for train in (each for each in state.trains if each.number not in to_stop):
        for stray in runaways:
            if ground_of(train) & {*stray.sections, *stray.tracks}:
                yield train.number, stray.train
                break


def _afterwards(scene: Scene, viewer: Viewer) -> Iterator[tuple[str, list[Task]]]:
    locating, resuming = list(_locating_tasks(scene, viewer)), list(_resuming_tasks(scene, viewer))
    yield _("Where does each train stand?"), locating
    yield _("Whom to notify"), list(_notifying_tasks(scene, viewer)) if locating or resuming else []
    yield _("How to resume"), resuming


def _locating_tasks(scene: Scene, viewer: Viewer) -> Iterator[Task]:
    state = scene.state
    ordered = (train.number for train in state.trains if train.stop_ordered_at)
    steps = {number: step(c.ReportStop, train=number) for number in ordered}
    steps |= {x.train: step(c.ResolveIrregularity, train=x.train) for x in state.strays}
    # An irregular train can be placed only once the others in its section are known to stand.
    for number in sorted(steps, key=lambda number: state.stray(number) is not None):
        text = fill(_("Ask train {train} where it stands."), {"train": number})
        yield _task(scene, viewer, text, contacts.crew_of(scene, viewer, number), steps[number])


def _notifying_tasks(scene: Scene, viewer: Viewer) -> Iterator[Task]:
    told: list[Callee] = []
    for duty in scene.state.duties:
        if duty.kind in ("tell_desk", "incident") and duty.desk == viewer.desk:
            callees = contacts.for_duty(scene, viewer, duty)
            told += callees
            yield _task(
                scene, viewer, f"{labels.duty(duty.kind)}: {duty.place}", callees, doing(duty)
            )
    if rest := [callee for callee in contacts.to_notify(scene, viewer) if callee not in told]:
        yield Task(_("Ring those whom it concerns."), rest, [])


def _resuming_tasks(scene: Scene, viewer: Viewer) -> Iterator[Task]:
    state = scene.state
    for each in state.obstructions:
        text = fill(_("Obstruction, {where}: {note}"), {"where": each.where, "note": each.note})
        yield _task(scene, viewer, text, [], clearing(each))
    for train in sorted(state.trains, key=lambda train: train.failed):
        if (train.stranded or train.failed) and not state.stray(train.number):
            next_ = next_step(scene, train)
            text = f"{train.number}: {position(scene.layout, train)}."
            if next_.waits_for:
                text = f"{text} {text_of(next_.waits_for)}"
            way = next_.waits_for.remedy if next_.waits_for else next_.action
            is_anothers_word = way and next_.waits_for and c.BY_NAME[way.do].is_statement()
            ways = [way] if way and not is_anothers_word else []
            ways += [step(c.ReportReady, train=train.number)] if train.failed else []
            back = step(c.SetBack, train=train.number)
            ways += [back] if train.stranded and not train.failed and back not in ways else []
            yield _task(scene, viewer, text, [], *ways)
