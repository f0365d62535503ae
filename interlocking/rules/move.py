"""The movement that a train asks leave for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from interlocking.commands import Command
from interlocking.layout import Direction, Layout, Place
from interlocking.state import Leg, Limit, State, Train, Work
from interlocking.verdict import Reason


@dataclass(frozen=True)
class Move:
    layout: Layout
    state: State
    command: type[Command]
    train: Train
    heading: Direction
    origin: str
    to: str
    limit: Limit
    track: str | None
    """The track that it would enter, whatever the limit."""
    foreman: str | None = None

    @property
    def number(self) -> str:
        return self.train.number

    @property
    def station(self) -> Place:
        return self.layout[self.to]

    @property
    def sections(self) -> tuple[str, ...]:
        leg, junction = self.train.leg_to(self.to), self.layout.stops_short_at(self.origin, self.to)
        if junction and not (leg and leg.enters):
            return self.layout.path(
                self.origin, self.to if self.limit == "station" else junction.name
            )
        return leg.sections if leg else self.layout.path(self.origin, self.to)

    @property
    def end(self) -> str:
        return self.layout.end_of(self.origin, self.to)

    @property
    def joins(self) -> Train | None:
        """The train onto whose track a rescue may run, where the line allows that."""
        if not (self.layout.switches.rescue_onto_occupied_track and self.train.kind == "rescue"):
            return None
        standing = (t for t in self.state.trains if t.at == self.to and t.track and not t.legs)
        return next((train for train in standing if train.number != self.number), None)

    @property
    def promised(self) -> str | None:
        return self.track if self.limit == "station" else None

    @property
    def too_long(self) -> bool:
        return self.station.too_short_for(self.train.length_m, self.heading)

    @property
    def casualties(self) -> list[Train]:
        """The failed trains that a rescue goes out to."""
        if self.limit != "line" or self.train.kind != "rescue":
            return []
        failed = (t for t in self.state.trains if t.failed and t.number != self.number)
        return [train for train in failed if self._reaches(train.legs[0])]

    def _reaches(self, leg: Leg) -> bool:
        there = (section.name for section in self.layout.sections_at(leg.stopped_at or 0))
        return any(name in self.sections and name in leg.sections for name in there)

    @property
    def own_possession(self) -> Work | None:
        """The possession that a works train goes into, or is in."""
        leg = self.state[self.number].leg
        inside = leg and leg.authority == "line" and {leg.origin, leg.to} == {self.origin, self.to}
        if self.train.kind != "works" or not (inside or self.limit == "line"):
            return None
        possessions = (work for work in self.state.works if work.kind == "possession")
        return next(
            (work for work in possessions if set(work.sections) >= set(self.sections)), None
        )


Rule = Callable[[Move], Iterable[Reason]]
"""A condition of a move: it yields what is in the way, or nothing."""
