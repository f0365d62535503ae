"""A script tracks what an exercise adds to the routine, and how far it has got."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from dispatch.core.parsing import parse
from dispatch.training.exercise import Cue, Exercise
from dispatch.training.moves import SimulatedAct, desk_for
from dispatch.training.positions import Runaway, Unrecorded
from dispatch.training.routine import reading_back
from dispatch.training.stops import FROM_FARTHER_ON
from interlocking import events as e
from interlocking.decide import decide
from interlocking.state import Obstruction, State
from interlocking.trains.dangers import dangers
from interlocking.verdict import Scene
from journal.models import Entry

CUE, MISHEARD = "cue", "misheard"
"""The key of a cue begins with the first, and that of a wrong read-back with the second."""

UNSEEN = "-"
"""This stands for the desk of a cue that simply happens, with nobody ringing about it."""

SAYS_WHERE = ("report_stop", "resolve_irregularity")
"""These commands record where a train has stopped."""

_STANDS_FOR = {"order_stop": "give_instruction"}
"""Version 1 stopped a train with a spoken instruction, and its exercises still ask for one."""
_BEFORE_IT_RINGS = timedelta(minutes=1)
"""A runaway has been running for this long when its crew reports the departure."""


@dataclass(frozen=True)
class Script:
    exercise: Exercise
    desk: str
    played: dict[str, str]
    """This gives the time of each act that is done, and of each cue's trigger.

    For a mistaken report it also has the number of the entry.
    """

    def done_at(self, key: str) -> datetime | None:
        return datetime.fromisoformat(self.played[key]) if key in self.played else None

    def note(self, key: str, moment: datetime) -> None:
        self.played.setdefault(key, moment.isoformat())

    def cues(self) -> Iterator[tuple[str, Cue, datetime]]:
        """Yield each cue whose time is known by now, with its key and that time."""
        for i, cue in enumerate(self.exercise.cues):
            triggered = self.done_at(f"trigger {i}") if cue.after else self.exercise.start
            if triggered:
                due = triggered + timedelta(minutes=cue.wait_min)
                yield f"{CUE} {i}", cue, max(due, self.exercise.moment(cue.at) if cue.at else due)

    def hear(self, entry: Entry) -> None:
        """Note the cues that an entry triggers, and the tasks that it fulfils."""
        if entry.outcome == "refused":
            return
        kinds, moment = (entry.kind, _STANDS_FOR.get(entry.kind, entry.kind)), entry.written_at
        for key, cue, due in self.cues():
            if cue.task and any(cue.is_about(kind, entry.train) for kind in kinds):
                self.note(key, moment)
            if cue.mistaken and key in self.played and cue.is_about(entry.kind, entry.train):
                self.played.setdefault(f"entry of {key}", str(entry.number))
            ordered = entry.kind == "order_stop" and due <= moment
            if ordered and cue.is_about("report_departure", entry.train):
                self.note(f"stop after {key}", moment)
        for i, cue in enumerate(self.exercise.cues):
            commands = ({**entry.payload.command, "do": kind} for kind in kinds)
            if cue.after and any(map(cue.after.matches, commands)):
                self.note(f"trigger {i}", moment)
            if cue.is_about(entry.kind, entry.train) and entry.corrects in self.mistaken_entries():
                # Nobody asks for a report to be taken back once that has been done.
                self.note(f"{CUE} {i}", moment)

    def drop_needless(self, scene: Scene) -> None:
        """Count as done each cue that is due, but that events have left with no point."""
        for key, cue, due in self._open(scene.now):
            if due > scene.now:
                continue
            if cue.task and _is_in_danger(scene, str(cue.command.get("train", ""))):
                self.note(f"danger at {key}", scene.now)
            elif _is_needless(scene, cue, was_in_danger=f"danger at {key}" in self.played):
                self.note(key, scene.now)

    def has_cue(self, do: str, train: str = "") -> bool:
        return any(cue.is_about(do, train) for cue in self.exercise.cues)

    def mistaken_entries(self) -> dict[int, str]:
        """Map the number of each entry that records a mistaken report to its train."""
        numbers = ((self.played.get(f"entry of {key}"), cue) for key, cue, _ in self.cues())
        return {int(number): str(cue.command["train"]) for number, cue in numbers if number}

    def unrecorded(self, scene: Scene) -> Unrecorded:
        return Unrecorded(dict(self._runaways(scene)), tuple(self._obstructions(scene)))

    def to_come(self, scene: Scene) -> Iterator[SimulatedAct]:
        for key, cue, due in self._open(scene.now):
            command = self._command_of(scene.state, cue)
            train = str(command.get("train", ""))
            # An order to stop asks the crew where it stands, so they say it without waiting.
            asked = cue.says and command["do"] in SAYS_WHERE
            moment = min(due, scene.now) if asked and is_told_to_stop(scene.state, train) else due
            desk = self._desk_of(scene, cue, command)
            yield SimulatedAct(key, moment, command, desk, cue.caller or "", cue.says or "", True)

    def applied_to(self, scene: Scene, routine: Iterable[SimulatedAct]) -> list[SimulatedAct]:
        """Merge the cues with the routine. A cue replaces its train's act of the same kind.

        A crew with a cue to tell says nothing else until that has been taken down. One that
        has been stopped keeps any cue from farther on until it is moving again.
        """
        cues = [cue for cue in self.to_come(scene) if not _is_held_up(scene.state, cue)]
        taken = {_subject(cue) for cue in cues}
        busy = {_train_of(cue) for cue in cues if cue.caller and cue.due <= scene.now} - {""}
        return cues + [
            self._as_heard(scene, act)
            for act in routine
            if _subject(act) not in taken and not (act.caller and _train_of(act) in busy)
        ]

    def is_over(self, scene: Scene) -> bool:
        """An exercise is over when its time is up, or its trains are in and nothing is left."""
        state, numbers = scene.state, self.exercise.trains
        running = any(train.number in numbers and not train.ended for train in state.trains)
        owed = any(duty.train in (None, *numbers) for duty in state.duties)
        busy = running or owed or state.works or state.alarms or state.strays
        done = self.exercise.ends_early and not busy and not any(self.to_come(scene))
        return done or scene.now >= self.exercise.end

    def _open(self, now: datetime) -> Iterator[tuple[str, Cue, datetime]]:
        """Yield the cues that are neither done nor missed."""
        for key, cue, due in self.cues():
            missed = cue.task and now > due + timedelta(minutes=cue.within_min)
            if key not in self.played and not missed:
                yield key, cue, due

    def _command_of(self, state: State, cue: Cue) -> dict[str, Any]:
        duties = [duty for duty in state.duties if duty.desk == self.desk]
        command = self.exercise.command_of(
            cue,
            work=state.works[-1].number if state.works else 0,
            obstruction=state.obstructions[-1].number if state.obstructions else 0,
            duty=duties[-1].number if duties else 0,
        )
        mistaken = self.mistaken_entries().items()
        entries = [entry for entry, train in mistaken if cue.is_about("retract_report", train)]
        return {"entry": max(entries)} | command if entries else command

    def _runaways(self, scene: Scene) -> Iterator[tuple[str, Runaway]]:
        """Yield the trains that a cue sent off with no leave, unless a cue says where they stop."""
        for key, cue, due in self.cues():
            train = scene.state.train(str(cue.command.get("train", "")))
            if not (train and cue.is_about("report_departure", train.number)) or cue.mistaken:
                continue
            has_left = due <= scene.now and train.at == cue.command["place"] and train.ahead
            is_lost = key not in self.played or scene.state.stray(train.number)
            has_leave = any(leg.in_force for leg in train.leave)
            is_cued = any(self.has_cue(do, train.number) for do in SAYS_WHERE)
            if has_left and is_lost and not (has_leave or is_cued):
                ordered_at = self.done_at(f"stop after {key}")
                yield train.number, Runaway(due - _BEFORE_IT_RINGS, ordered_at)

    def _obstructions(self, scene: Scene) -> Iterator[Obstruction]:
        """Yield the obstructions whose cues are due, even if nobody has taken the call."""
        for _, cue, due in self._open(scene.now):
            if cue.command["do"] == "report_obstruction" and due <= scene.now:
                reported = parse(self.exercise.command_of(cue))
                events = decide(replace(scene, now=due), reported).events
                yield from (x.obstruction for x in events if isinstance(x, e.ObstructionReported))

    def _desk_of(self, scene: Scene, cue: Cue, command: dict[str, Any]) -> str:
        """A dispatcher may record any call. A signaller is rung only about their own jobs."""
        if cue.task or (cue.says and scene.layout.desk(self.desk).dispatcher):
            return self.desk
        return desk_for(scene, command, self.desk) if cue.says else UNSEEN

    def _as_heard(self, scene: Scene, act: SimulatedAct) -> SimulatedAct:
        if act.command["do"] != "confirm_read_back" or act.desk != self.desk:
            return act
        train = scene.state[act.command["train"]]
        for i, wrong in enumerate(self.exercise.mishearings):
            key = f"{MISHEARD} {i}"
            if (wrong.train, wrong.place) == (train.number, train.at) and key not in self.played:
                heard = wrong.model_dump(exclude={"train", "place"}, exclude_none=True)
                misheard = reading_back(scene, train, **heard)
                if misheard.command != act.command:
                    return replace(misheard, key=key, scripted=True)
        return act


def is_told_to_stop(state: State, number: str) -> bool:
    train, stray = state.train(number), state.stray(number)
    return bool((train and train.stop_ordered_at) or (stray and stray.stop_ordered))


def _is_held_up(state: State, cue: SimulatedAct) -> bool:
    train = state.train(_train_of(cue))
    stands = train is not None and (train.stranded or train.stop_ordered_at is not None)
    return stands and cue.command["do"] in FROM_FARTHER_ON


def _is_in_danger(scene: Scene, number: str) -> bool:
    named = any(danger.stops and danger.train == number for danger in dangers(scene))
    return named or scene.state.alarm_of(number) is not None


def _is_needless(scene: Scene, cue: Cue, *, was_in_danger: bool) -> bool:
    """A task to stop a train counts only while the desk names that train to be stopped.

    Nobody rings to clear an obstruction that has gone, or of a departure that is on record.
    """
    state, number = scene.state, str(cue.command.get("train", ""))
    if cue.task:
        is_instruction = was_in_danger and cue.is_about("give_instruction", number)
        return is_instruction or cue.is_about("order_stop", number)
    if cue.is_about("report_departure", number) and not cue.mistaken:
        train, place = state.train(number), cue.command["place"]
        if train is None:
            return state.last_run(number) is not None
        return train.has_reached(place) and not train.stands_at(place)
    return cue.is_about("clear_obstruction") and not state.obstructions


def _subject(act: SimulatedAct) -> tuple[str, str]:
    return act.command["do"], _train_of(act)


def _train_of(act: SimulatedAct) -> str:
    """Return the train's number as text, since an exercise's file may give it without quotes."""
    return str(act.command.get("train", ""))
