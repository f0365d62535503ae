"""One round of the simulated people: each does what is due, or rings the desk about it."""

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
"""A demo desk is left to its person for so long after their screen was last heard from."""

_MOST_IN_A_ROUND = 100
"""It bounds the time for which the lock is held. The next round goes on from there."""


@dataclass(frozen=True)
class Round:
    """How things stand when the simulated people have done all that they can."""

    journal: Journal
    scene: Scene
    awaited: list[SimulatedAct]
    """What is due from real people, and could be done now."""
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
    """The journal must be locked, and the caller saves the simulation."""
    script, manned = script_of(simulation), manned_desks(simulation)
    for left in reversed(range(_MOST_IN_A_ROUND)):
        journal = service.catch_up(journal=chain.lock(simulation.pk), now=now)
        scene = service.scene_of(journal, now)
        _listen(simulation, script, journal)
        moves = _moves(simulation, script, scene, manned)
        due = sorted((move for move in moves if move.due <= now), key=lambda move: move.due)
        simulated = (move for move in due if move.desk not in manned)
        own = next((move for move in simulated if _can_be_done(journal, scene, move)), None)
        if own is None or not left:
            break
        _do(simulation, scene, own, manned)
        if script and own.scripted:
            script.note(own.key, now)
    theirs = [move for move in due if move.desk in manned]
    awaited = [move for move in theirs if _can_be_done(journal, scene, move)]
    calls = (move for move in theirs if move.caller and (move.scripted or move in awaited))
    telephone.ring(simulation, calls, now)
    later = (move.due for move in moves if move.due > now)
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


def _moves(
    simulation: Simulation, script: Script | None, scene: Scene, manned: Collection[str]
) -> list[SimulatedAct]:
    unrecorded = script.unrecorded(scene) if script else Unrecorded()
    restarted = dict(_restarted(simulation, scene, unrecorded))
    usual = routine(scene, replace(unrecorded, restarted=restarted))
    moves = [each for move in usual for each in _left_to_people(scene, move, manned)]
    if script is None:
        return moves
    script.drop_needless(scene)
    return script.applied_to(scene, moves)


def _restarted(
    simulation: Simulation, scene: Scene, unrecorded: Unrecorded
) -> Iterator[tuple[str, datetime]]:
    """No entry says when a train that has kept its leave goes on, so the simulation notes it."""
    for train in scene.state.trains:
        key = f"restart {train.number}"
        if stops.may_restart(scene, train, unrecorded):
            simulation.played.setdefault(key, scene.now.isoformat())
        elif not train.stop_ordered_at:
            simulation.played.pop(key, None)
        if key in simulation.played:
            yield train.number, datetime.fromisoformat(simulation.played[key])


def _left_to_people(
    scene: Scene, move: SimulatedAct, manned: Collection[str]
) -> Iterator[SimulatedAct]:
    """No simulated desk records that a crew was reached, or undoes a stop behind a person's back.

    A neighbour who can take in a train from the open line rings the dispatcher to say so.
    """
    do, dispatcher = move.command["do"], scene.layout.dispatcher.code
    by_telephone = dispatcher in manned and move.desk not in manned
    if do == "order_stop":
        yield from (replace(move, desk=desk) for desk in sorted(manned))
    elif do == "admit" and by_telephone and scene.state[move.command["train"]].stranded:
        name = scene.layout.desk(move.desk).name
        command = {**move.command, "by": say("who.signaller", desk=name)}
        yield replace(phone_call(scene, move.due, command, caller=name), desk=dispatcher)
    else:
        yield move


def _listen(simulation: Simulation, script: Script | None, journal: Journal) -> None:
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


def _can_be_done(journal: Journal, scene: Scene, move: SimulatedAct) -> bool:
    """Simulated people ask for nothing that the rules forbid, unless an exercise makes them."""
    try:
        command = parse(move.command)
        if needs_reports(command):
            scene = replace(scene, reports=queries.reports_of(journal, command.train, scene.now))
        decision = decide(scene, command)
    except InvalidError:
        return False
    if move.scripted:
        return decision.outcome in ("accepted", "irregular") or move.key.startswith(MISHEARD)
    return decision.outcome == "accepted" and bool(decision.events)


def _do(simulation: Simulation, scene: Scene, move: SimulatedAct, manned: Collection[str]) -> None:
    desk = scene.layout.dispatcher if move.desk == UNSEEN else scene.layout.desk(move.desk)
    shift = None if simulation.desk else scene.state.shift(desk.code)
    name = shift.person if shift else say("who.signaller", desk=desk.name)
    author = Author(name, shift.username if shift else "")
    result = service.execute(journal_id=simulation.pk, raw=move.command, by=author, now=scene.now)
    if result.words:
        telephone.pass_on(simulation, result, desk.name, manned, scene.now)
