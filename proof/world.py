"""A state of the search holds what the rules believe, what is true and what has gone wrong."""

from typing import NamedTuple

from interlocking.commands import Command
from interlocking.events import Event
from interlocking.state import State
from interlocking.verdict import PastReport
from proof.moves import NOW
from proof.railway import Railway


class Slip(NamedTuple):
    """A slip is a false report that is in the journal and can still be retracted."""

    command: Command
    train: str
    events: tuple[Event, ...]
    before: State
    misjudged: str
    """This train's next true report exposes the slip. It is empty once the slip is exposed."""
    later: tuple[tuple[Command, tuple[Event, ...]], ...] = ()
    """These are the true reports that `train` has made since the slip."""

    def reports(self) -> tuple[PastReport, ...]:
        """Return the train's reports as the journal would give them. The slip is entry 1."""
        said = ((self.command, self.events), *self.later)
        return tuple(
            PastReport(entry, command, NOW, events, lambda: self.before)
            for entry, (command, events) in enumerate(said, start=1)
        )


class World(NamedTuple):
    state: State = State()
    railway: Railway = Railway()
    mishaps: int = 0
    """This many mishaps have happened since the line was last empty."""
    slipped: bool = False
    """This is true if one mishap was a slip, which bars a second. It is reset when none is left."""
    slip: Slip | None = None

    @property
    def is_misled(self) -> bool:
        """Return whether there is a slip that nothing has exposed yet."""
        return self.slip is not None and bool(self.slip.misjudged)
