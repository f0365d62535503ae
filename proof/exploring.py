"""The search is breadth first, so the first danger that it finds has the shortest way to it."""

import gc
import multiprocessing
import pickle
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from interlocking.layout import Layout
from proof.folding import key
from proof.moves import Bounds
from proof.stepping import Said, Stepper
from proof.world import World

_CHUNK = 64

_Successor = tuple[bytes, bool, bytes | None]
"""This holds a state's key, its step's `is_way_on`, and its pickle unless already sent."""
_Expand = Callable[[Sequence[bytes]], Iterable[list[_Successor] | None]]


@dataclass(frozen=True)
class Proof:
    states: int
    steps: int
    danger: str = ""
    way: tuple[Said, ...] = ()
    """These commands lead to the danger."""


def prove(
    layout: Layout, bounds: Bounds, jobs: int = 1, tell: Callable[[int], None] = lambda _: None
) -> Proof:
    """Search for a danger. After each level, `tell` is called with the number of states."""
    graph = _Graph(bounds)
    with _workers(layout, bounds, jobs) as expand:
        unsafe = graph.explore(expand, tell)
    stuck = graph.first_dead_end() if unsafe is None else None
    sizes = len(graph.known), sum(map(len, graph.before)) + graph.other_steps
    if unsafe is None and stuck is None:
        return Proof(*sizes)
    stepper = Stepper(layout, bounds)
    world, way = _retrace(stepper, graph.keys_to(unsafe or stuck or 0))
    if unsafe is None:
        return Proof(*sizes, "the trains cannot all finish", way)
    if danger := stepper.danger_in(world):
        return Proof(*sizes, danger, way)
    last = next(step for step in stepper.steps(world) if step.danger)
    return Proof(*sizes, last.danger, way + last.said)


class _Graph:
    """States are numbered as they are found. The empty line is 0."""

    def __init__(self, bounds: Bounds) -> None:
        self.known = {key(World(), bounds): 0}
        self.parent = array("I", [0])
        self.before = [array("I")]
        """For each state, this lists those that lead to it with no new train, mishap or luck."""
        self.other_steps = 0

    def explore(self, expand: _Expand, tell: Callable[[int], None]) -> int | None:
        """Return the first state that is dangerous or has a dangerous step, if there is one."""
        level, numbers = [pickle.dumps(World())], count()
        while level:
            following = []
            for successors in expand(level):
                here = next(numbers)
                if successors is None:
                    return here
                for digest, is_way_on, world in successors:
                    if digest not in self.known:
                        assert world is not None
                        self.known[digest] = len(self.known)
                        self.parent.append(here)
                        self.before.append(array("I"))
                        following.append(world)
                    if is_way_on:
                        self.before[self.known[digest]].append(here)
                    else:
                        self.other_steps += 1
            level = following
            tell(len(self.known))
        return None

    def first_dead_end(self) -> int | None:
        """Return a state from which the line cannot be emptied, even if no more trains start."""
        gets_there, todo = bytearray(len(self.before)), [0]
        gets_there[0] = True
        while todo:
            for earlier in self.before[todo.pop()]:
                if not gets_there[earlier]:
                    gets_there[earlier] = True
                    todo.append(earlier)
        return None if all(gets_there) else gets_there.index(False)

    def keys_to(self, state: int) -> list[bytes]:
        keys, way = list(self.known), []
        while state:
            way.append(keys[state])
            state = self.parent[state]
        return way[::-1]


def _retrace(stepper: Stepper, keys: Iterable[bytes]) -> tuple[World, tuple[Said, ...]]:
    world, way = World(), list[Said]()
    for wanted in keys:
        step = next(
            step for step in stepper.steps(world) if key(step.world, stepper.bounds) == wanted
        )
        world = step.world
        way += step.said
    return world, tuple(way)


class _Worker:
    """A worker expands states in the graph's order, so it need send each successor only once."""

    current: "_Worker"

    def __init__(self, layout: Layout, bounds: Bounds) -> None:
        self.stepper, self.sent = Stepper(layout, bounds), set[bytes]()

    def expand(self, pickled: bytes) -> list[_Successor] | None:
        successors: list[_Successor] = []
        here = pickle.loads(pickled)
        if self.stepper.danger_in(here):
            return None
        for step in self.stepper.steps(here):
            if step.danger:
                return None
            digest = key(step.world, self.stepper.bounds)
            world = None if digest in self.sent else pickle.dumps(step.world)
            self.sent.add(digest)
            successors.append((digest, step.is_way_on, world))
        return successors


@contextmanager
def _workers(layout: Layout, bounds: Bounds, jobs: int) -> Iterator[_Expand]:
    if jobs == 1:
        worker = _Worker(layout, bounds)
        yield lambda level: map(worker.expand, level)
        return
    with multiprocessing.Pool(jobs, _start_worker, (layout, bounds)) as pool:
        yield lambda level: pool.imap(_expand, level, _CHUNK)


def _start_worker(layout: Layout, bounds: Bounds) -> None:
    # The rules make no reference cycles, so looking for them is time lost.
    gc.disable()
    _Worker.current = _Worker(layout, bounds)


def _expand(pickled: bytes) -> list[_Successor] | None:
    return _Worker.current.expand(pickled)
