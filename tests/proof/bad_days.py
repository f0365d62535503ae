"""Long random days with many mishaps, on any line, judged by where the trains really are.

The moves and the statement of safety are the proof's. A day follows one path through them, so it
can hold more trains and more mishaps than a search of every state.
"""

import heapq
import json
from itertools import count
from random import Random

from interlocking.decide import decide
from interlocking.verdict import Scene
from proof import Proof
from proof.folding import key
from proof.moves import NOW, Attempt, command
from proof.railway import Railway
from proof.telling import as_drill
from proof.world import World
from tests.interlocking.physical import records

WEIGHTS = {"way_on": 4, "new_train": 6, "mishap": 0.5, "slip": 0.7, "luck": 3}
IDLE = ("cancel_authority", "cancel_crossing", "cancel_train", "grant_possession", "release_lock")


class BadDay:
    def __init__(self, stepper, seed, turns=90):
        self.stepper, self.dice = stepper, Random(seed)
        self.world, self.said, self.danger = World(), [], ""
        while turns and not self.danger and (step := self._any_step()):
            self.world, self.danger = step.world, step.danger or stepper.danger_in(step.world)
            self.said += step.said
            turns -= 1

    def _any_step(self):
        def lot(move):
            weight = WEIGHTS[move.kind] * (0.2 if move.command.do in IDLE else 1)
            return -(self.dice.random() ** (1 / weight))

        moves = sorted(self.stepper.moves_at(self.world), key=lot)
        return next(filter(None, (self.stepper.take(self.world, move) for move in moves)), None)

    def drill(self, line):
        proof = Proof(0, 0, self.danger, tuple(self.said))
        return "\n".join(as_drill(proof, {"line": line}))

    def audit(self):
        """Write each entry and draw each state as the desk would, up to the first retraction."""
        scene = Scene(self.stepper.layout, World().state, NOW)
        for said, outcome, _ in self.said:
            if said.do == "retract_report":
                return
            decision = decide(scene, said)
            assert decision.outcome == outcome
            fields = json.loads(said.model_dump_json(exclude_unset=True)) | {"do": said.do}
            records.check_entry(scene, fields, decision)
            scene = scene.after(decision.events)
            records.check_state(scene)


def work_left(world):
    railway = world.railway
    trains = sum(
        2 + 3 * len(crew.ahead) + 8 * crew.failed - (len(crew.way) > 1) - crew.on_sight
        for crew in railway.crews
        if not crew.rescue
    )
    needed = any(crew.failed for crew in railway.crews)
    rescues = sum(
        (len(crew.ahead) - crew.on_sight - 4 if needed else 2 + len(crew.ahead)) + 8 * crew.failed
        for crew in railway.crews
        if crew.rescue
    )
    rest = (*railway.closures, *railway.obstacles, *railway.dark, *world.state.strays)
    return trains + rescues + 4 * (len(rest) + (world.slip is not None))


def giving_up(railway):
    """A train that stands in the only way of a rescue ends its run there, and turns back."""
    if any(crew.failed for crew in railway.crews):
        for crew in railway.crews:
            if crew.at_rest and crew.ahead and not (crew.failed or crew.rescue):
                yield Attempt(
                    command("cut_short", train=crew.number, to=crew.here.place, note="Próba")
                )


def can_be_cleared(stepper, world, most_states=4000):
    """Whether true statements and lawful leave lead to the empty line. Best first."""
    order, seen = count(0, -1), {key(world, stepper.bounds)}
    frontier = [(work_left(world), next(order), world)]
    while frontier and len(seen) < most_states:
        world = heapq.heappop(frontier)[-1]
        if world.railway == Railway() and not (world.state.trains or world.state.strays):
            return True
        ways_on = (move for move in stepper.moves_at(world) if move.kind == "way_on")
        moves = (*ways_on, *giving_up(world.railway))
        for step in filter(None, (stepper.take(world, move) for move in moves)):
            if (digest := key(step.world, stepper.bounds)) not in seen:
                seen.add(digest)
                heapq.heappush(frontier, (work_left(step.world), next(order), step.world))
    return False
