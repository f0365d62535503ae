"""This module defines a scheduling problem that knows nothing of railways.

Moments are numbered, and a schedule gives each its time in minutes from now.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

NOW = 0
"""Moment 0 is the present and cannot move. Whatever is held already is held from this moment."""

NEVER = 10**6

Times = Sequence[int]


class Instant(NamedTuple):
    moment: int
    offset: int = 0


class Wait(NamedTuple):
    """A wait requires the moment `after` to come at least `minutes` after the moment `before`."""

    before: int
    after: int
    minutes: int = 0


class Stay(NamedTuple):
    start: Instant
    end: Instant

    def then(self, other: "Stay") -> Wait:
        return Wait(self.end.moment, other.start.moment, self.end.offset - other.start.offset)


class Pool(NamedTuple):
    """A pool is a resource that allows at most `size` of its stays at the same time."""

    size: int
    stays: Sequence[Stay]


class Choice(NamedTuple):
    """A choice requires all the waits of one of its ways, unless it has a price that is paid."""

    ways: Sequence[Sequence[Wait]]
    price: int | None = None

    def holds(self, times: Times) -> bool:
        for way in self.ways:
            for before, after, minutes in way:
                if times[after] < times[before] + minutes:
                    break
            else:
                return True
        return False


class Goal(NamedTuple):
    """A goal costs `weight` for each minute by which its moment comes after `due`."""

    moment: int
    due: int
    weight: int


@dataclass
class Problem:
    earliest: list[int] = field(default_factory=lambda: [0])
    latest: list[int] = field(default_factory=lambda: [0])
    booked: list[int] = field(default_factory=lambda: [0])
    least: list[int] = field(default_factory=lambda: [0])
    """Each moment comes at least this many minutes after the one that it was added to follow."""
    waits: list[Wait] = field(default_factory=list)
    pools: list[Pool] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    goals: list[Goal] = field(default_factory=list)

    def moment(self, earliest: int, booked: int | None, after: int, minutes: int) -> int:
        """Add a moment that comes at least `minutes` after the moment `after`, and return it."""
        earliest = max(earliest, self.earliest[after] + minutes)
        self.earliest.append(earliest)
        self.latest.append(NEVER)
        self.least.append(minutes)
        self.booked.append(earliest if booked is None else booked)
        self.waits.append(Wait(after, len(self.earliest) - 1, minutes))
        return len(self.earliest) - 1

    def delay(self, times: Times) -> int:
        return sum(w * (times[m] - due) for m, due, w in self.goals if times[m] > due)

    def price(self, times: Times) -> int:
        return sum(c.price for c in self.choices if c.price and not c.holds(times))

    def cost(self, times: Times) -> int:
        return self.delay(times) + self.price(times)
