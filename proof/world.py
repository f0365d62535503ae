"""One state of the search: what the rules believe, what is so, and what has gone wrong."""

from typing import NamedTuple

from interlocking.commands import Command
from interlocking.events import Event
from interlocking.state import State
from interlocking.verdict import PastReport
from proof.moves import NOW
from proof.railway import Railway


class Slip(NamedTuple):
    """A false report that is in the journal, and can still be taken back."""

    command: Command
    train: str
    events: tuple[Event, ...]
    before: State
    misjudged: str
    """The train whose next true word exposes it. Empty once it is exposed."""
    later: tuple[tuple[Command, tuple[Event, ...]], ...] = ()
    """The true reports that `train` has made since."""

    def reports(self) -> tuple[PastReport, ...]:
        """As the journal would give them. The slip is entry 1."""
        said = ((self.command, self.events), *self.later)
        return tuple(
            PastReport(entry, command, NOW, events, lambda: self.before)
            for entry, (command, events) in enumerate(said, start=1)
        )


class World(NamedTuple):
    state: State = State()
    railway: Railway = Railway()
    mishaps: int = 0
    """How many have happened since the line was last empty."""
    slipped: bool = False
    """One of them was a slip, so no further one may be. It is False once none is left."""
    slip: Slip | None = None

    @property
    def is_misled(self) -> bool:
        """A slip stands that nothing has exposed yet."""
        return self.slip is not None and bool(self.slip.misjudged)
