"""What an exercise adds to the routine, and how far it has got."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from dispatch.training.exercise import Cue, Exercise
from dispatch.training.moves import Move, desk_for
from dispatch.training.routine import reading_back
from interlocking.verdict import Scene
from journal.models import Entry

CUE, MISHEARD = "cue", "misheard"
"""They begin the key of a cue, and that of a wrong read-back."""

UNSEEN = "-"
"""The desk of a cue that simply happens. Nobody sits at it."""


@dataclass(frozen=True)
class Script:
    exercise: Exercise
    desk: str
    played: dict[str, str]
    """The time of each move that is done, and of each cue's trigger."""

    def done_at(self, key: str) -> datetime | None:
        return datetime.fromisoformat(self.played[key]) if key in self.played else None

    def note(self, key: str, moment: datetime) -> None:
        self.played.setdefault(key, moment.isoformat())

    def cues(self) -> Iterator[tuple[str, Cue, datetime]]:
        """Each cue whose time is known by now, with its key and that time."""
        for i, cue in enumerate(self.exercise.cues):
            triggered = self.done_at(f"trigger {i}") if cue.after else self.exercise.start
            if triggered:
                due = triggered + timedelta(minutes=cue.wait_min)
                yield f"{CUE} {i}", cue, max(due, self.exercise.moment(cue.at) if cue.at else due)

    def hear(self, entry: Entry) -> None:
        """An entry may trigger cues, and may be what a task asks for."""
        if entry.outcome == "refused":
            return
        for key, cue, _ in self.cues():
            asked = (cue.command["do"], str(cue.command.get("train", entry.train)))
            if cue.task and asked == (entry.kind, entry.train):
                self.note(key, entry.written_at)
        for i, cue in enumerate(self.exercise.cues):
            if cue.after and cue.after.matches(dict(entry.payload.command)):
                self.note(f"trigger {i}", entry.written_at)

    def to_come(self, scene: Scene) -> Iterator[Move]:
        work = scene.state.works[-1].number if scene.state.works else 0
        for key, cue, due in self.cues():
            missed = cue.task and scene.now > due + timedelta(minutes=cue.within_min)
            if key not in self.played and not missed:
                command = self.exercise.command_of(cue, work)
                desk = self._desk_of(scene, cue, command)
                yield Move(key, due, command, desk, cue.caller or "", cue.says or "", True)

    def applied_to(self, scene: Scene, routine: Iterable[Move]) -> list[Move]:
        """A cue takes the place of the routine move of the same kind for the same train.

        A crew with a cue to tell says nothing else until that has been taken down.
        """
        cues = list(self.to_come(scene))
        taken = {_subject(cue) for cue in cues}
        busy = {_train_of(cue) for cue in cues if cue.caller and cue.due <= scene.now} - {""}
        return cues + [
            self._as_heard(scene, move)
            for move in routine
            if _subject(move) not in taken and not (move.caller and _train_of(move) in busy)
        ]

    def is_over(self, scene: Scene) -> bool:
        """Its time is up, or its trains are in and nothing is left of what it set going."""
        state, numbers = scene.state, self.exercise.trains
        running = any(train.number in numbers and not train.ended for train in state.trains)
        owed = any(duty.train in (None, *numbers) for duty in state.duties)
        busy = running or owed or state.works or state.alarms or state.strays
        done = self.exercise.ends_early and not busy and not any(self.to_come(scene))
        return done or scene.now >= self.exercise.end

    def _desk_of(self, scene: Scene, cue: Cue, command: dict[str, Any]) -> str:
        """A dispatcher may record any call. A signaller is rung only about their own jobs."""
        if cue.task or (cue.says and scene.layout.desk(self.desk).dispatcher):
            return self.desk
        return desk_for(scene, command, self.desk) if cue.says else UNSEEN

    def _as_heard(self, scene: Scene, move: Move) -> Move:
        if move.command["do"] != "confirm_read_back" or move.desk != self.desk:
            return move
        train = scene.state[move.command["train"]]
        for i, wrong in enumerate(self.exercise.mishearings):
            key = f"{MISHEARD} {i}"
            if (wrong.train, wrong.place) == (train.number, train.at) and key not in self.played:
                heard = wrong.model_dump(exclude={"train", "place"}, exclude_none=True)
                misheard = reading_back(scene, train, **heard)
                if misheard.command != move.command:
                    return replace(misheard, key=key, scripted=True)
        return move


def _subject(move: Move) -> tuple[str, str]:
    return move.command["do"], _train_of(move)


def _train_of(move: Move) -> str:
    """An exercise's file may give the number without quotes."""
    return str(move.command.get("train", ""))
