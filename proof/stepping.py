"""Find all the states that follow a state, using the real `decide` and `evolve`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from interlocking import commands as c
from interlocking import events as e
from interlocking.decide import decide
from interlocking.ground.whereabouts import whereabouts
from interlocking.layout import Layout
from interlocking.state import State, Train
from interlocking.trains.dangers import dangers
from interlocking.verdict import Decision, Outcome, Scene
from proof import safety
from proof.hearing import MisfitError, hear
from proof.mishaps import Mishaps
from proof.moves import NOW, Attempt, Bounds, Moves, command
from proof.paperwork import owed
from proof.railway import Crew, Railway, is_track, section, track_name
from proof.recovery import NOTE, Recovery
from proof.world import Slip, World

_LEAVE = (e.AuthorityGiven, e.Admitted, e.SetBackAllowed)


class Said(NamedTuple):
    command: c.Command
    outcome: Outcome
    is_slip: bool = False


class Step(NamedTuple):
    said: tuple[Said, ...]
    world: World
    is_way_on: bool
    """This is true if the step needs no new train, mishap or luck, so it helps clear the line."""
    danger: str
    """This says what is wrong with the step itself. `Stepper.danger_in` judges the new state."""


class Stepper:
    def __init__(self, layout: Layout, bounds: Bounds) -> None:
        self.layout, self.bounds, self.moves = layout, bounds, Moves(layout, bounds)
        self.ground, self.recovery = self.moves.ground, Recovery(self.moves)
        self.mishaps = Mishaps(self.moves, self.recovery)
        self._sections = {s.name: section(s.start, s.end) for s in layout.sections}

    def steps(self, world: World) -> Iterator[Step]:
        """Yield each move that changes anything, with the paperwork that follows it."""
        moves = list(self.moves_at(world))
        for move in moves:
            if (step := self.take(world, move)) is None:
                continue
            if not self.bounds.mishaps or step.danger:
                yield step
            elif move.kind == "new_train":
                yield from map(self._without_idle_trains, self._first_steps(step, moves))
            else:
                yield self._without_idle_trains(step)

    # A train that waits to start holds nothing, and keeping it would double the states of a bad
    # day. So it is opened together with the first move that needs it, and is cancelled whenever
    # it is idle again. The search with no mishaps keeps such trains.

    def _first_steps(self, opened: Step, before: list[Attempt]) -> Iterator[Step]:
        """Yield a train's opening joined to each move that was not possible without it."""
        known = {move.command for move in before}
        for move in self.moves_at(opened.world):
            is_new = move.kind != "new_train" and move.command not in known
            if is_new and (step := self.take(opened.world, move)):
                yield step._replace(said=opened.said + step.said, is_way_on=False)

    def _without_idle_trains(self, step: Step) -> Step:
        for train in () if step.danger else step.world.state.trains:
            if _is_idle(step.world, train):
                cancelling = Attempt(command("cancel_train", train=train.number, note=NOTE))
                if gone := self.take(step.world, cancelling):
                    step = step._replace(said=step.said + gone.said, world=gone.world)
        return step

    def moves_at(self, world: World) -> Iterator[Attempt]:
        railway, slip = world.railway, world.slip
        yield from self.moves.at(railway)
        if world.mishaps:
            alarmed = _alarmed(Scene(self.layout, world.state, NOW))
            irregular = [stray.train for stray in world.state.strays]
            # The desk rings a train that it may have misplaced, or that it shows half in a station.
            asked = {slip.misjudged} if slip else set()
            outside = (railway.crew(t.number) for t in world.state.trains if t.stranded or t.tail)
            inside = (crew for crew in outside if crew and crew.at_rest)
            asked.update(crew.number for crew in inside if _is_asked(world.state, crew))
            yield from self.recovery.at(railway, alarmed, irregular, asked)
        if slip:
            yield Attempt(command("retract_report", train=slip.train, entry=1, note=NOTE))
        if world.mishaps < self.bounds.mishaps:
            yield from self.mishaps.at(railway, may_slip=not world.slipped)

    def take(self, world: World, move: Attempt) -> Step | None:
        """Return the step that a move makes, or None if it is refused or changes nothing."""
        scene, said = Scene(self.layout, world.state, NOW), list[Said]()
        for first in move.before:
            if events := decide(scene, first).events:
                scene = scene.after(events)
                said.append(Said(first, "accepted"))
        if isinstance(move.command, c.RetractReport) and world.slip:
            scene = replace(scene, reports=world.slip.reports())
        decision = decide(scene, move.command)
        said.append(Said(move.command, decision.outcome, move.kind == "slip"))
        if wrong := _misjudged(world, move, decision):
            return Step(tuple(said), world, False, wrong)
        # A train whose place is in doubt is found before it is coupled to.
        too_soon = decision.outcome == "irregular" and isinstance(move.command, c.ReportCoupled)
        if decision.outcome == "refused" or (too_soon and move.kind != "slip"):
            return None
        scene, heard = scene.after(decision.events), decision.events
        warned = {warning.facts.get("other") for warning in decision.warnings}
        for paper in self._afterwards(scene, move) if decision.events else ():
            done = decide(scene, paper)
            scene, heard = scene.after(done.events), heard + done.events
            said.append(Said(paper, done.outcome))
        moved = move.effect(world.railway) if move.effect else world.railway
        try:
            railway = moved if move.kind == "slip" else hear(self.ground, moved, heard)
        except MisfitError:
            misfit = "a crew is given leave that does not lead on from where it is"
            return None if world.is_misled else Step(tuple(said), world, False, misfit)
        following = self._following(world, move, decision, scene, railway)
        if following == world or (move.kind in ("slip", "mishap") and not decision.events):
            return None
        found = self._dangers_of_step(scene, following, moved, heard, world.railway, warned)
        return Step(tuple(said), following, move.kind == "way_on", next(found, ""))

    def _afterwards(self, scene: Scene, move: Attempt) -> Iterable[c.Command]:
        return (*move.after, *owed(scene, read_backs=not self.bounds.single_steps))

    def _following(
        self, world: World, move: Attempt, decision: Decision, scene: Scene, railway: Railway
    ) -> World:
        state = scene.state
        for crew in railway.crews:
            ended = crew.at_rest and not crew.ahead and not crew.failed
            if ended and not (self.layout[crew.here.place].unstaffed or state.in_use(crew.number)):
                railway = railway.having(crew.number)
        for event in decision.events:
            if isinstance(event, e.ObstructionReported) and railway.obstacles:
                numbered = railway.obstacles[-1]._replace(number=event.obstruction.number)
                railway = railway._replace(obstacles=(*railway.obstacles[:-1], numbered))
        slip = _slip_after(world, move, decision)
        if slip and not (slip.misjudged or state.strays):
            slip = None
        if railway == Railway() and not (slip or state.trains or state.strays):
            return World(state)
        mishaps = world.mishaps + (move.kind in ("mishap", "slip"))
        slipped = mishaps < self.bounds.mishaps and (world.slipped or move.kind == "slip")
        return World(state, railway, mishaps, slipped, slip)

    def danger_in(self, world: World) -> str:
        """Return what is wrong with a state, whichever step has led to it."""
        return "" if world.is_misled else next(self._dangers_in(world), "")

    def _dangers_in(self, world: World) -> Iterator[str]:
        ground, railway, scene = self.ground, world.railway, Scene(self.layout, world.state, NOW)
        if not world.mishaps:
            yield from safety.apart(ground, railway)
        if not self.bounds.mishaps:
            return
        alarmed = _alarmed(scene)
        if alarmed and not world.mishaps:
            yield f"an alarm names train {min(alarmed)} although nothing has gone wrong"
        yield from safety.unnamed(ground, railway, alarmed)
        yield from safety.shown_as_free(railway, self._held(scene))

    def _dangers_of_step(
        self,
        scene: Scene,
        world: World,
        unheard: Railway,
        heard: tuple[e.Event, ...],
        was: Railway,
        warned: set[str | None],
    ) -> Iterator[str]:
        """Yield a step's dangers. `unheard` is the railway before the crews heard its words."""
        ground, railway = self.ground, world.railway
        if world.is_misled or not self.bounds.mishaps:
            return
        for event in heard:
            if isinstance(event, _LEAVE):
                before, crew = unheard.crew(event.train), railway.crew(event.train)
                assert before is not None
                assert crew is not None
                yield from safety.leave_is_clear(ground, railway, before, crew)
                if isinstance(event, e.AuthorityGiven) and event.limit == "station":
                    yield from safety.passes_dark_signal(railway, crew, event.to)
        if failed := railway.dark - was.dark:
            yield from safety.unwarned(railway, failed, warned | _alarmed(scene))

    def _held(self, scene: Scene) -> dict[str, set[str]]:
        """Return what the board shows as held, by train number. Obstructions have an empty one."""
        held: dict[str, set[str]] = defaultdict(set)
        for each in whereabouts(scene.state):
            held[each.train or ""].update(self._sections[name] for name in each.sections)
            held[each.train or ""].update(track_name(*track) for track in each.tracks)
        return held


def _is_asked(state: State, crew: Crew) -> bool:
    """Return whether to ask where a train stands. One that sticks out cannot say it is inside."""
    return state[crew.number].stranded or all(map(is_track, crew.here.takes))


def _is_idle(world: World, train: Train) -> bool:
    """Return whether the train waits to start and nothing on the board or in a slip concerns it."""
    state, number, slip = world.state, train.number, world.slip
    if not train.waiting_to_start or train.failed or train.continues or train.kind == "rescue":
        return False
    crew = world.railway.crew(number)
    concerned = (
        state.stray(number),
        slip and number in (slip.train, slip.misjudged),
        any(number in crossing.trains for crossing in state.crossings),
        any(work.train == number for work in state.works),
    )
    return crew is not None and crew.at_rest and not (crew.here.takes or any(concerned))


def _alarmed(scene: Scene) -> set[str]:
    """Return the trains that the desk's alarms name."""
    state = scene.state
    named = {danger.train for danger in dangers(scene)} | {stray.train for stray in state.strays}
    return named | {train.number for train in state.trains if train.stop_ordered_at}


def _misjudged(world: World, move: Attempt, decision: Decision) -> str:
    """Return a danger if a true report is refused, or is irregular with no slip to explain it."""
    never_refused = move.command.is_report or move.command.is_urgent
    in_doubt = world.slip or world.state.strays or move.kind == "slip"
    allowed = ("accepted", "irregular") if in_doubt else ("accepted",)
    if decision.outcome == "invalid" or (never_refused and decision.outcome not in allowed):
        return f"a true report is {decision.outcome}"
    return ""


def _slip_after(world: World, move: Attempt, decision: Decision) -> Slip | None:
    slip, said = world.slip, move.command
    if move.kind == "slip":
        assert isinstance(said, c.TrainCommand)
        coupled = (x.other for x in decision.events if isinstance(x, e.TrainsCoupled))
        misjudged = next(coupled, said.train) if decision.outcome == "accepted" else ""
        return Slip(said, said.train, decision.events, world.state, misjudged)
    if slip is None or isinstance(said, c.RetractReport):
        return None
    about_it = isinstance(said, c.TrainCommand) and said.train == slip.train and move.locates
    if about_it and decision.events and decision.outcome == "accepted":
        slip = slip._replace(later=((said, decision.events),))
    return slip._replace(misjudged="") if move.locates == slip.misjudged else slip
