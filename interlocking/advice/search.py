"""This module solves a scheduling problem by branch and bound.

The search starts with every moment at its earliest, and settles the first conflict in each possible
way. That only makes moments later, so the cost so far is a lower bound for the branch.
"""

from collections.abc import Callable, Sequence
from itertools import permutations

from interlocking.advice.problem import NEVER, NOW, Choice, Problem, Times, Wait

_Way = Sequence[Wait]
_FlatStay = tuple[int, int, int, int, int]
"""A stay is flattened, with its index, because the search spends most of its time reading stays."""


class Search:
    """A search finds schedules, and settles at most `budget` conflicts over all its calls."""

    def __init__(self, problem: Problem, budget: int) -> None:
        self.problem, self.budget = problem, budget
        self._waits: list[list[tuple[int, int]]] = [[] for _ in problem.earliest]
        self._add(problem.waits)
        self._pools = [
            (pool, [(*stay.start, *stay.end, i) for i, stay in enumerate(pool.stays)])
            for pool in problem.pools
        ]

    @property
    def complete(self) -> bool:
        """Return whether the search has budget left, so that `cheapest` has missed nothing."""
        return self.budget > 0

    def cheapest(self, *, may_pay: bool, below: int = NEVER) -> Times | None:
        """Return the cheapest schedule that costs less than `below`, or None if none is found.

        Priced choices are settled last, because by then the order of trains has decided most of
        them.
        """
        problem, best = self.problem, None
        priced = [choice for choice in problem.choices if may_pay and choice.price]
        hard = [choice for choice in problem.choices if not (may_pay and choice.price)]

        def explore(times: Times, price: int, unpaid: list[Choice]) -> None:
            nonlocal best, below
            self.budget -= 1
            broken = [choice for choice in unpaid if not choice.holds(times)]
            lost = [c for c in broken if not any(self._after(times, way) for way in c.ways)]
            price += sum(choice.price or 0 for choice in lost)
            if problem.delay(times) + price >= below:
                return
            unpaid = [choice for choice in unpaid if choice not in lost] if lost else unpaid
            ways = self._first_conflict(times, hard)
            if ways is None:
                open_ = [choice for choice in broken if choice not in lost]
                cost = problem.delay(times) + price + sum(choice.price or 0 for choice in open_)
                if cost < below:
                    best, below = times, cost
                ways = [way for choice in open_ for way in choice.ways]
            after = ((later, way) for way in ways if (later := self._after(times, way)))
            for delay, later, way in sorted((problem.delay(t), t, way) for t, way in after):
                if delay + price < below and self.budget > 0:
                    self._add(way)
                    explore(later, price, unpaid)
                    self._remove(way)

        explore(problem.earliest, 0, priced)
        return best

    def first_come_first_served(self) -> Times | None:
        """Return a schedule in which the first one ready goes first, unless that causes a jam."""
        return self._in_order(self.problem.earliest, lambda times: times)

    def as_booked(self) -> Times | None:
        """Return a schedule that keeps each planned crossing, and otherwise the booked order."""
        kept = [w for c in self.problem.choices if c.price and len(c.ways) == 1 for w in c.ways[0]]
        start = self._after(self.problem.earliest, kept)
        self._add(kept)
        times = start and self._in_order(start, lambda _: self.problem.booked)
        self._remove(kept)
        return times

    def _in_order(self, times: Times, turns: Callable[[Times], Times]) -> Times | None:
        ways = self._first_conflict(times, [c for c in self.problem.choices if not c.price])
        if ways is None:
            return times
        self.budget -= 1
        turn = turns(times)
        for way in sorted(ways, key=lambda way: -turn[way[0].after]):
            if self.budget > 0 and (later := self._after(times, way)):
                self._add(way)
                found = self._in_order(later, turns)
                self._remove(way)
                if found:
                    return found
        return None

    def _first_conflict(self, times: Times, choices: Sequence[Choice]) -> Sequence[_Way] | None:
        """Return the ways to settle the earliest conflict, or None if there is no conflict."""
        first, stays, ways = NEVER, None, None
        for pool, marks in self._pools:
            if found := _overflow(pool.size, marks, times, first):
                first, stays = found[0], [pool.stays[i] for i in found[1]]
        for choice in choices:
            if not choice.holds(times) and (at := _when(choice, times)) <= first:
                first, ways = at, choice.ways
        if ways is None and stays:
            return [(a.then(b),) for a, b in permutations(stays, 2) if b.start.moment != NOW]
        return ways

    def _after(self, times: Times, way: _Way) -> Times | None:
        """Return the schedule with the waits added, or None if they cannot all be met."""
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


def _overflow(
    size: int, marks: Sequence[_FlatStay], times: Times, before: int
) -> tuple[int, list[int]] | None:
    """Return the first time before `before` at which a pool overflows, and the stays in it then."""
    spans = [(times[start] + lead, times[end] + lag, i) for start, lead, end, lag, i in marks]
    spans.sort()
    present: list[tuple[int, int, int]] = []
    busy_until = -NEVER
    for span in spans:
        start, end, _ = span
        if start >= before:
            break
        present = [other for other in present if other[1] > start] if busy_until > start else []
        present.append(span)
        if len(present) > size:
            return start, [i for _, _, i in present]
        if end > busy_until:
            busy_until = end
    return None
