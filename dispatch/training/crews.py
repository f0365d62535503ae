"""In each round, every simulated person does what is due, or rings the desk about it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from dispatch.core import service
from dispatch.core.parsing import parse
from dispatch.models import Simulation
from dispatch.training import stops, telephone
from dispatch.training.exercise import stored
from dispatch.training.moves import SimulatedAct, phone_call, say
from dispatch.training.positions import Unrecorded
from dispatch.training.routine import routine
from dispatch.training.script import CUE, MISHEARD, UNSEEN, Script
from interlocking.decide import decide
from interlocking.reports.old_news import needs_reports
from interlocking.verdict import InvalidError, Scene
from journal import chain, queries
from journal.models import Journal
from journal.writing import Author

STAYS_SEATED = timedelta(seconds=20)
"""A demo desk is left to a real person for this long after their screen was last heard from."""

_MOST_IN_A_ROUND = 100
"""This limit on acts bounds how long the lock is held. The next round does the rest."""


@dataclass(frozen=True)
class Round:
    """This is how things stand when the simulated people have done all that they can."""

    journal: Journal
    scene: Scene
    awaited: list[SimulatedAct]
    """These acts are due from real people, and could be done now."""
    next_due: datetime | None


def script_of(simulation: Simulation) -> Script | None:
    if not simulation.stored_exercise:
        return None
    return Script(stored(simulation.stored_exercise), simulation.desk, simulation.played)


def manned_desks(simulation: Simulation) -> set[str]:
    if simulation.desk:
        return {simulation.desk}
    since = (timezone.now() - STAYS_SEATED).timestamp()
    return {desk for desk, seen in simulation.seated.items() if seen > since}


def play(simulation: Simulation, now: datetime) -> Round:
    """Play one round. The journal must be locked, and the caller must save the simulation."""
    script, manned = script_of(simulation), manned_desks(simulation)
    for left in reversed(range(_MOST_IN_A_ROUND)):
        journal = service.catch_up(journal=chain.lock(simulation.pk), now=now)
        scene = service.scene_of(journal, now)
        _read_new_entries(simulation, script, journal)
        acts = _acts(simulation, script, scene, manned)
        due = sorted((act for act in acts if act.due <= now), key=lambda act: act.due)
        simulated = (act for act in due if act.desk not in manned)
        own = next((act for act in simulated if _can_be_done(journal, scene, act)), None)
        if own is None or not left:
            break
        _perform(simulation, scene, own, manned)
        if script and own.scripted:
            script.note(own.key, now)
    theirs = [act for act in due if act.desk in manned]
    awaited = [act for act in theirs if _can_be_done(journal, scene, act)]
    calls = (act for act in theirs if act.caller and (act.scripted or act in awaited))
    telephone.ring(simulation, calls, now)
    later = (act.due for act in acts if act.due > now)
    return Round(journal, scene, awaited, now if own else min(later, default=None))


@transaction.atomic
def work_until(journal: Journal, start: datetime, end: datetime) -> None:
    """Let the simulated people work from one time to another, with no clock."""
    chain.lock(journal.pk)
    simulation, _ = Simulation.objects.get_or_create(journal=journal)
    now: datetime | None = start
    while now and now <= end:
        now = play(simulation, now).next_due
    simulation.save()


def _acts(
    simulation: Simulation, script: Script | None, scene: Scene, manned: Collection[str]
) -> list[SimulatedAct]:
    unrecorded = script.unrecorded(scene) if script else Unrecorded()
    restarted = dict(_restarted(simulation, scene, unrecorded))
    usual = routine(scene, replace(unrecorded, restarted=restarted))
    acts = [each for act in usual for each in _left_to_people(scene, act, manned)]
    if script is None:
        return acts
    script.drop_needless(scene)
    return script.applied_to(scene, acts)


def _restarted(
    simulation: Simulation, scene: Scene, unrecorded: Unrecorded
) -> Iterator[tuple[str, datetime]]:
    """Yield when each stopped train went on. No entry records that, so the simulation does."""
    for train in scene.state.trains:
        key = f"restart {train.number}"
        if stops.may_restart(scene, train, unrecorded):
            simulation.played.setdefault(key, scene.now.isoformat())
        elif not train.stop_ordered_at:
            simulation.played.pop(key, None)
        if key in simulation.played:
            yield train.number, datetime.fromisoformat(simulation.played[key])


def _left_to_people(
    scene: Scene, act: SimulatedAct, manned: Collection[str]
) -> Iterator[SimulatedAct]:
    """No simulated desk records that a crew was reached, or undoes a stop behind a person's back.

    A neighbour who can take in a train from the open line rings the dispatcher to say so.
    """
    do, dispatcher = act.command["do"], scene.layout.dispatcher.code
    by_telephone = dispatcher in manned and act.desk not in manned
    if do == "order_stop":
        yield from (replace(act, desk=desk) for desk in sorted(manned))
    elif do == "admit" and by_telephone and scene.state[act.command["train"]].stranded:
        name = scene.layout.desk(act.desk).name
        command = {**act.command, "by": say("who.signaller", desk=name)}
        yield replace(phone_call(scene, act.due, command, caller=name), desk=dispatcher)
    else:
        yield act


def _read_new_entries(simulation: Simulation, script: Script | None, journal: Journal) -> None:
    if simulation.heard_up_to == journal.last_number:
        return
    calls = telephone.ringing(simulation)
    unheard = journal.entries.filter(number__gt=simulation.heard_up_to)
    for entry in unheard if calls or script else ():
        call = telephone.answer(calls, entry)
        if script and call and call.key.startswith((CUE, MISHEARD)):
            script.note(call.key, entry.written_at)
        if script:
            script.hear(entry)
    simulation.heard_up_to = journal.last_number


def _can_be_done(journal: Journal, scene: Scene, act: SimulatedAct) -> bool:
    """Simulated people ask for nothing that the rules forbid, unless an exercise makes them."""
    try:
        command = parse(act.command)
        if needs_reports(command):
            scene = replace(scene, reports=queries.reports_of(journal, command.train, scene.now))
        decision = decide(scene, command)
    except InvalidError:
        return False
    if act.scripted:
        return decision.outcome in ("accepted", "irregular") or act.key.startswith(MISHEARD)
    return decision.outcome == "accepted" and bool(decision.events)


def _perform(
    simulation: Simulation, scene: Scene, act: SimulatedAct, manned: Collection[str]
) -> None:
    desk = scene.layout.dispatcher if act.desk == UNSEEN else scene.layout.desk(act.desk)
    shift = None if simulation.desk else scene.state.shift(desk.code)
    name = shift.person if shift else say("who.signaller", desk=desk.name)
    author = Author(name, shift.username if shift else "")
    result = service.execute(journal_id=simulation.pk, raw=act.command, by=author, now=scene.now)
    if result.words:
        telephone.pass_on(simulation, result, desk.name, manned, scene.now)
