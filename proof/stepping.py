"""From one state to all that follow it, by the real `decide` and `evolve`."""

from collections.abc import Iterator
from typing import NamedTuple

from interlocking.commands import Command
from interlocking.decide import decide
from interlocking.layout import Layout
from interlocking.state import State
from interlocking.verdict import Outcome, Scene
from proof.moves import NOW, Bounds, Move, Moves
from proof.paperwork import owed
from proof.railway import Railway

Said = tuple[Command, Outcome]


class World(NamedTuple):
    """What the rules believe, and what is so."""

    state: State = State()
    railway: Railway = Railway()


class Step(NamedTuple):
    said: tuple[Said, ...]
    world: World
    adds_a_train: bool
    danger: str


class Stepper:
    def __init__(self, layout: Layout, bounds: Bounds) -> None:
        self.layout, self.bounds, self.moves = layout, bounds, Moves(layout, bounds)

    def steps(self, world: World) -> Iterator[Step]:
        """Each move that changes anything, with the paperwork that follows it."""
        scene = Scene(self.layout, world.state, NOW)
        for move in self.moves.at(world.railway):
            if step := self._take(scene, world, move):
                yield step

    def _take(self, scene: Scene, world: World, move: Move) -> Step | None:
        said: list[Said] = []
        if move.before and (events := decide(scene, move.before).events):
            scene = scene.after(events)
            said.append((move.before, "accepted"))
        decision = decide(scene, move.command)
        said.append((move.command, decision.outcome))
        if decision.outcome != "accepted":
            untrue = f"a true report is {decision.outcome}"
            return Step(tuple(said), world, False, untrue) if move.command.is_report else None
        railway = move.effect(world.railway, decision) if move.effect else world.railway
        if not decision.events and set(railway.crews) == set(world.railway.crews):
            return None
        scene = scene.after(decision.events)
        for paper in owed(scene, read_backs=not self.bounds.single_steps):
            done = decide(scene, paper)
            scene = scene.after(done.events)
            said.append((paper, done.outcome))
        danger = next(self.moves.ground.dangers(railway), "")
        return Step(tuple(said), World(scene.state, railway), move.adds_a_train, danger)
