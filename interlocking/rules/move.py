"""The movement that a train asks leave for."""

from dataclasses import dataclass

from interlocking.commands import Command
from interlocking.layout import Direction, Layout, Place
from interlocking.state import Limit, State, Train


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

    @property
    def number(self) -> str:
        return self.train.number

    @property
    def station(self) -> Place:
        return self.layout[self.to]

    @property
    def sections(self) -> tuple[str, ...]:
        return self.layout.path(self.origin, self.to)

    @property
    def promised(self) -> str | None:
        return self.track if self.limit == "station" else None

    @property
    def too_long(self) -> bool:
        return self.station.too_short_for(self.train.length_m, self.heading)
