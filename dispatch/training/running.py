"""Begin, pace and end a simulation.

Nothing runs in the background. Whichever process serves a screen calls `up_to_date`, which works
from stored state under the journal's lock. The clock is never let far ahead of the last round, so
it stands when nobody watches.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext

from dispatch.core import service
from dispatch.core.access import Viewer, author_of
from dispatch.core.push import announce
from dispatch.models import Pace, Simulation
from dispatch.training import crews, telephone
from dispatch.training.exercise import Exercise, ExerciseError, misfits
from interlocking.layout import Layout
from interlocking.wording import fill
from journal import chain
from journal.books import BOOKS
from journal.models import Journal
from lines.layouts import freeze, layout_of
from lines.models import Line

_SPEEDS = {Pace.PAUSED: 0, Pace.REAL: 1, Pace.FAST: 10, Pace.SKIPPING: 120}
_BETWEEN_ROUNDS = timedelta(seconds=10)
"""At most this much real time passes between two rounds."""


def up_to_date(journal: Journal) -> Journal:
    """Record all that the clock and any simulated people have to do, and return the journal."""
    if not journal.simulated:
        return service.catch_up(journal=journal)
    if _is_idle(Simulation.objects.get(pk=journal.pk), journal):
        return journal
    with _changing(journal):
        pass
    return chain.numbered(journal.pk)


def sit(journal: Journal, viewer: Viewer) -> Journal:
    """Note that a real person is at a demo desk, so that the desk is no longer simulated."""
    if not journal.simulated or journal.training or not viewer.works:
        return journal
    now = timezone.now()
    seen = Simulation.objects.get(pk=journal.pk).seated.get(viewer.desk, 0)
    if seen < (now - crews.STAYS_SEATED / 3).timestamp():
        with _changing(journal) as simulation:
            simulation.seated[viewer.desk] = now.timestamp()
    return chain.numbered(journal.pk)


def set_pace(journal: Journal, pace: Pace) -> None:
    with _changing(journal) as simulation:
        simulation.pace = pace


def end(journal: Journal) -> None:
    with _changing(journal, ending=True):
        pass


@transaction.atomic
def begin(line: Line, exercise: Exercise, trainee: User) -> Simulation:
    """Start an exercise with its clock paused. On ExerciseError, nothing is left behind."""
    layout = layout_of(line)
    if faults := list(misfits(exercise, layout)):
        raise ExerciseError(*faults)
    journal = Journal.with_training.create(
        line=line, training=True, simulated=True, kept_layout=freeze(_training_layout(layout))
    )
    journal.set_clock(exercise.start, speed=0)
    simulation = Simulation.objects.create(
        journal=journal,
        trainee=trainee,
        trainee_name=author_of(trainee).name,
        desk=exercise.desk or layout.dispatcher.code,
        stored_exercise=exercise.model_dump_json(),
        pace=Pace.PAUSED,
    )
    state = service.catch_up(journal=journal).state
    opened = {str(x.command["train"]) for x in exercise.cues if x.command["do"] == "open_train"}
    missing = [number for number in exercise.trains if not state.train(number)]
    if exercise.ends_early and (missing := [number for number in missing if number not in opened]):
        text = gettext("The timetable of {day} has no train {trains} after {time}.")
        facts = {"day": exercise.day, "time": f"{exercise.starts:%H:%M}"}
        raise ExerciseError(fill(text, facts | {"trains": ", ".join(missing)}))
    up_to_date(chain.numbered(journal.pk))
    return simulation


def _training_layout(layout: Layout) -> Layout:
    """Return a layout that marks every printed heading and footer as from a training."""
    mark, wording = layout.wording["book.training"], dict(layout.wording)
    for key in wording.keys() & {f"book.{name}" for name in (*BOOKS, "search")}:
        wording[key] = f"{mark} – {wording[key]}"
    imprint = wording["book.imprint"].replace("{line}", layout.code)
    wording["book.imprint"] = f"{mark}. {imprint}"
    return replace(layout, name=f"{layout.name} ({mark})", wording=wording)


def _is_idle(simulation: Simulation, journal: Journal) -> bool:
    asleep = simulation.wakes_at is not None and journal.now() < simulation.wakes_at
    return bool(simulation.ended_at) or (asleep and simulation.heard_up_to == journal.last_number)


@contextmanager
def _changing(journal: Journal, *, ending: bool = False) -> Iterator[Simulation]:
    """Lock, let the caller change the simulation, play a round, and set the clock going again."""
    with transaction.atomic():
        now = chain.lock(journal.pk).now()
        simulation = Simulation.objects.get(pk=journal.pk)
        yield simulation
        if simulation.ended_at:
            return
        played, script = crews.play(simulation, now), crews.script_of(simulation)
        if script and (ending or script.is_over(played.scene)):
            simulation.ended_at, simulation.pace = now, Pace.PAUSED
            telephone.ring(simulation, (), now)
        _set_clock(simulation, played, script.exercise.end if script else None)
        simulation.save()
        played.journal.turn += 1
        played.journal.save(update_fields=["turn"])
        announce(played.journal)


def _set_clock(simulation: Simulation, played: crews.Round, end: datetime | None) -> None:
    """Set the clock's speed. A fast clock stops at the next due act, so that no report is late."""
    now, speed = played.scene.now, _SPEEDS[Pace(simulation.pace)]
    if simulation.pace == Pace.SKIPPING and played.awaited:
        speed = 1
    rest = _BETWEEN_ROUNDS * max(speed, 1)
    simulation.wakes_at = min(filter(None, (played.next_due, end, now + rest)))
    stops_at = simulation.wakes_at if speed > 1 else simulation.wakes_at + rest
    played.journal.set_clock(now, speed, stops_at)
