from dataclasses import dataclass
from datetime import date, datetime

from interlocking.layout import DetectorKind
from interlocking.state.alarms import Alarm, Passage, Watch
from interlocking.state.office import Duty, KeyAway, Restore, Shift, ShiftNote
from interlocking.state.trains import Crossing, Finished, Order, Stray, Train
from interlocking.state.works import (
    Fault,
    Foreman,
    Obstruction,
    Restriction,
    Work,
    WorkKind,
    same_person,
)


@dataclass(frozen=True)
class State:
    trains: tuple[Train, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    orders: tuple[Order, ...] = ()
    strays: tuple[Stray, ...] = ()
    finished: tuple[Finished, ...] = ()
    works: tuple[Work, ...] = ()
    ended_works: tuple[Work, ...] = ()
    """The last few works to end are kept, so that a repeated report is recognized."""
    obstructions: tuple[Obstruction, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    faults: tuple[Fault, ...] = ()
    duties: tuple[Duty, ...] = ()
    keys: tuple[KeyAway, ...] = ()
    foremen: tuple[Foreman, ...] = ()
    shifts: tuple[Shift, ...] = ()
    notes: tuple[ShiftNote, ...] = ()
    wagons: tuple[tuple[str, str], ...] = ()
    """Each pair names a siding on the line and the wagons last reported to stand there."""
    poor_visibility: bool = False
    restored: Restore | None = None
    """This is set from a restore until the dispatcher has confirmed where every train is."""
    alarms: tuple[Alarm, ...] = ()
    passages: tuple[Passage, ...] = ()
    watches: tuple[Watch, ...] = ()
    last_alarm: int = 0
    last_order: int = 0
    last_item: int = 0
    """Works, obstructions, restrictions, faults and duties share one series of numbers."""
    timetable_from: datetime | None = None
    """Timetabled trains that were due out before this time are never opened."""
    opened_runs: tuple[tuple[str, date], ...] = ()

    def train(self, number: str) -> Train | None:
        for train in self.trains:
            if train.number == number:
                return train
        return None

    def __getitem__(self, number: str) -> Train:
        train = self.train(number)
        if train is None:
            raise KeyError(number)
        return train

    def stray(self, number: str) -> Stray | None:
        return next((stray for stray in self.strays if stray.train == number), None)

    def in_use(self, number: str) -> bool:
        return bool(self.train(number) or self.stray(number))

    def is_out(self, number: str) -> bool:
        """Return whether a train of this number has started, or is irregular and so may have."""
        train = self.train(number)
        return bool(self.stray(number) or (train and not train.waiting_to_start))

    def older_numbers(self, number: str) -> list[str]:
        """Return the numbers that a train's vehicles had before a renumbering or a coupling."""
        numbers = [number]
        for each in numbers:
            known = (self.train(each) if each == number else None) or self.last_run(each)
            older = [run.number for run in reversed(self.finished) if run.joined == each]
            older += [known.continues] if known and known.continues else []
            numbers += (x for x in older if x not in numbers and not self.is_out(x))
        return numbers[1:]

    def last_run(self, number: str) -> Finished | None:
        return next((run for run in self.finished if run.number == number), None)

    def orders_for(self, train: str) -> tuple[Order, ...]:
        return tuple(order for order in self.orders if order.train == train)

    def crossings_of(self, train: str, place: str) -> tuple[Crossing, ...]:
        return tuple(c for c in self.crossings if c.place == place and train in c.trains)

    def crossing_between(self, one: str, other: str) -> Crossing | None:
        return next((c for c in self.crossings if c.trains == {one, other}), None)

    def work(self, number: int) -> Work | None:
        return next((work for work in self.works if work.number == number), None)

    def work_at(self, kind: WorkKind, place: str) -> Work | None:
        return next((w for w in self.works if w.kind == kind and w.place == place), None)

    def work_of(self, person: str, kind: WorkKind, place: str) -> Work | None:
        """Return the work of a kind at a place, preferring this person's if there are several."""
        there = (w for w in self.works if w.kind == kind and w.place == place)
        return min(there, key=lambda work: not same_person(work.holder, person), default=None)

    def duty(self, number: int) -> Duty | None:
        return next((duty for duty in self.duties if duty.number == number), None)

    def key(self, name: str) -> KeyAway | None:
        return next((key for key in self.keys if key.key == name), None)

    def shift(self, desk: str) -> Shift | None:
        return next((shift for shift in self.shifts if shift.desk == desk), None)

    def alarm_of(self, train: str | None) -> Alarm | None:
        return next((alarm for alarm in self.alarms if train and alarm.train == train), None)

    def watch(self, kind: DetectorKind) -> Watch:
        return next((watch for watch in self.watches if watch.detector == kind), Watch(kind))
