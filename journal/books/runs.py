"""A run is one train number on one operating day, with its entries from opening to end."""

from dataclasses import dataclass, field

from interlocking import events as e
from journal.books.reading import NoSuchPageError, Reading
from journal.models import Entry


@dataclass
class Run:
    opened: e.TrainOpened
    entries: list[Entry] = field(default_factory=list)


def runs_of_the_day(reading: Reading, train: str = "") -> list[Run]:
    """Return the day's runs in the order of their opening. A number can run twice in a day."""
    runs: list[Run] = []
    current: dict[str, Run] = {}
    only = {"trains__contains": f" {train} "} if train else {}
    for entry in reading.entries(1, 1, **only):
        for event in entry.events:
            if isinstance(event, e.TrainWithdrawn) and (gone := current.pop(event.train, None)):
                runs = [run for run in runs if run is not gone]
            elif isinstance(event, e.TrainOpened):
                current.pop(event.train, None)
                if event.day == reading.day and train in ("", event.train):
                    current[event.train] = Run(event)
                    runs.append(current[event.train])
            elif isinstance(event, e.TrainRestated) and event.value.day == reading.day:
                # A train that comes back onto the board goes on with its last run.
                for run in (run for run in reversed(runs) if run.opened.train == event.train):
                    current.setdefault(event.train, run)
        for number in entry.trains.split():
            if number in current:
                current[number].entries.append(entry)
    return runs


def runs_asked_for(reading: Reading) -> list[Run]:
    if runs := runs_of_the_day(reading, reading.item or "-"):
        return runs
    raise NoSuchPageError
