"""Branch and bound: start with everything as early as can be, and settle the first conflict.

Settling one only makes things later, so the cost so far bounds all that can follow from it.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from interlocking.advice.problem import NEVER, NOW, Choice, Pool, Problem, Stay, Times, Wait

_Way = Sequence[Wait]


class _Conflict(NamedTuple):
    at: int
    stays: Sequence[Stay] = ()
    choice: int | None = None


class Search:
    """Each method answers a schedule or None. Together they settle at most `budget` conflicts."""

    def __init__(self, problem: Problem, budget: int) -> None:
        self.problem, self.budget = problem, budget
        self._waits: list[list[tuple[int, int]]] = [[] for _ in problem.earliest]
        self._add(problem.waits)

    @property
    def complete(self) -> bool:
        """Whether `cheapest` has looked everywhere."""
        return self.budget > 0

    def cheapest(self, *, may_pay: bool, below: int = NEVER) -> Times | None:
        best, paid = None, set[int]()

        def explore(times: Times, cost: int, price: int) -> None:
            nonlocal best, below
            conflict = self._first_conflict(times, paid)
            if conflict is None:
                best, below = times, cost
                return
            self.budget -= 1
            options = [
                (self.problem.delay(later) + price, 0, way, later)
                for way in self._ways(conflict)
                if (later := self._after(times, way))
            ]
            index = -1 if conflict.choice is None else conflict.choice
            if may_pay and index >= 0 and (fee := self.problem.choices[index].price):
                options.append((cost + fee, fee, (), times))
            for bound, fee, way, later in sorted(options, key=lambda option: option[:2]):
                if bound >= below or self.budget <= 0:
                    return
                self._add(way)
                paid.update([index] if fee else [])
                explore(later, bound, price + fee)
                paid.discard(index)
                self._remove(way)

        if (cost := self.problem.delay(self.problem.earliest)) < below:
            explore(self.problem.earliest, cost, 0)
        return best

    def first_come_first_served(self) -> Times | None:
        """Whoever is ready first goes first, unless that jams the line. No plan counts."""
        return self._in_order(self.problem.earliest, self._priced(), lambda times: times)

    def as_booked(self) -> Times | None:
        """Every crossing that is planned is kept, and the rest go in the timetable's order."""
        kept = [w for c in self.problem.choices if c.price and len(c.ways) == 1 for w in c.ways[0]]
        start = self._after(self.problem.earliest, kept)
        self._add(kept)
        times = start and self._in_order(start, self._priced(), lambda _: self.problem.booked)
        self._remove(kept)
        return times

    def _priced(self) -> set[int]:
        return {i for i, choice in enumerate(self.problem.choices) if choice.price}

    def _in_order(
        self, times: Times, paid: set[int], turns: Callable[[Times], Times]
    ) -> Times | None:
        conflict = self._first_conflict(times, paid)
        if conflict is None:
            return times
        self.budget -= 1
        turn = turns(times)
        for way in sorted(self._ways(conflict), key=lambda way: -turn[way[0].after]):
            if self.budget > 0 and (later := self._after(times, way)):
                self._add(way)
                found = self._in_order(later, paid, turns)
                self._remove(way)
                if found:
                    return found
        return None

    def _first_conflict(self, times: Times, paid: set[int]) -> _Conflict | None:
        first = _Conflict(NEVER)
        for pool in self.problem.pools:
            first = _overflow(pool, times, first.at) or first
        for index, choice in enumerate(self.problem.choices):
            if not choice.holds(times) and index not in paid:
                at = _when(choice, times)
                first = _Conflict(at, choice=index) if at <= first.at else first
        return first if first.at < NEVER else None

    def _ways(self, conflict: _Conflict) -> Iterator[_Way]:
        if conflict.choice is not None:
            yield from self.problem.choices[conflict.choice].ways
        for one, other in permutations(conflict.stays, 2):
            if other.start.moment != NOW:
                yield (one.then(other),)

    def _after(self, times: Times, way: _Way) -> Times | None:
        """The schedule with these waits too. None if they go round in a circle, or too late."""
        later, latest, added = list(times), self.problem.latest, 0
        try:
            for wait in way:
                pushed = [(wait.after, later[wait.before] + wait.minutes)]
                while pushed:
                    moment, time = pushed.pop()
                    if time > later[moment]:
                        if moment == wait.before or time > latest[moment]:
                            return None
                        later[moment] = time
                        pushed += [(after, time + gap) for after, gap in self._waits[moment]]
                self._add([wait])
                added += 1
            return later
        finally:
            self._remove(way[:added])

    def _add(self, way: _Way) -> None:
        for before, after, minutes in way:
            self._waits[before].append((after, minutes))

    def _remove(self, way: _Way) -> None:
        for wait in way:
            self._waits[wait.before].pop()


def _when(choice: Choice, times: Times) -> int:
    return min((times[wait.after] for way in choice.ways for wait in way), default=0)


def _overflow(pool: Pool, times: Times, before: int) -> _Conflict | None:
    """The first stays that are too many at once, if that is before a time."""
    spans = sorted(
        [
            (times[start] + lead, times[end] + lag, i)
            for i, ((start, lead), (end, lag)) in enumerate(pool.stays)
        ]
    )
    present: list[tuple[int, int, int]] = []
    for span in spans:
        start = span[0]
        if start >= before:
            break
        present = [other for other in present if other[1] > start]
        present.append(span)
        if len(present) > pool.size:
            return _Conflict(start, [pool.stays[i] for _, _, i in present])
    return None
