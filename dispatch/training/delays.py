"""Compare how late an exercise's trains were with the best plan that hindsight allows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from dispatch.core.parsing import parse
from dispatch.training.exercise import Exercise
from interlocking import events as e
from interlocking.advice import advise
from interlocking.decide import decide
from interlocking.verdict import Scene
from journal.models import Entry


@dataclass(frozen=True)
class Lateness:
    train: str
    destination: str
    booked: datetime | None
    """This is None for an extra train, which only has to arrive."""
    arrived: datetime | None
    best_min: int

    @property
    def minutes(self) -> int:
        if self.booked is None or self.arrived is None:
            return 0
        return max((self.arrived - self.booked) // timedelta(minutes=1), 0)


def lateness(exercise: Exercise, entries: list[Entry], start: Scene) -> Iterator[Lateness]:
    """Yield each train's delay. `start` is the empty line. This is slow, so hold no lock."""
    opened: dict[str, e.TrainOpened] = {}
    arrivals = {}
    for event in (event for entry in entries for event in entry.events):
        if isinstance(event, e.TrainOpened):
            opened.setdefault(event.train, event)
        elif isinstance(event, e.Arrived):
            arrivals[event.train, event.to] = event.at
    foreseen = _with_hindsight(exercise, start.after(entries[0].events))
    best = advise(foreseen, horizon=exercise.end - exercise.start).best.delays
    for number in exercise.trains:
        run = opened.get(number)
        end = run.route[-1] if run else "–"
        booked = run.calls[-1].arrival if run and run.calls else None
        yield Lateness(number, end, booked, arrivals.get((number, end)), best.get(number, 0))


def _with_hindsight(exercise: Exercise, scene: Scene) -> Scene:
    """Return the scene with every delay, and each possession's real end, known from the start."""
    for cue in exercise.cues:
        if cue.command["do"] in ("report_delay", "grant_possession"):
            scene = scene.after(decide(scene, parse(exercise.command_of(cue))).events)
        elif cue.command["do"] == "end_possession" and cue.at and scene.state.works:
            work = replace(scene.state.works[-1], until=exercise.moment(cue.at))
            scene = scene.after([e.WorkExtended(work=work)])
    return scene
