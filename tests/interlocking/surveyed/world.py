"""The board and the ground of one day, and what everyone may ask of them."""

import json
from itertools import count
from random import Random

from interlocking.layout import direction_of
from tests.interlocking.sheet import Sheet
from tests.interlocking.surveyed import crews

WHY = {"note": "Próba"}
LEADER = "Vezető"


class World:
    def __init__(self, layout, seed):
        self.layout, self.seed, self.dice = layout, seed, Random(seed)
        self.sheet, self.numbers = Sheet(layout), count(100, 2)
        self.trains, self.wagons = {}, {}
        """The vehicles of each train by its number, and of each obstruction by its number."""
        self.slip = None
        """The false report that has not been exposed yet."""
        self.said, self.reached, self.last = [], set(), None

    def story(self, fault):
        truth = [f"# {name}: {each}" for name, each in (self.trains | self.wagons).items()]
        return "\n".join([f"Line {self.layout.code}, day {self.seed}: {fault}", *self.said, *truth])

    def send(self, do, number=None, /, **fields):
        fields = {name: value for name, value in fields.items() if value is not None}
        try:
            decision = self.sheet.send(do, number, **fields)
        except Exception as error:
            error.add_note(self.story(f"{do} {number} {fields}"))
            raise
        if decision.events:
            said = json.dumps(fields, ensure_ascii=False, default=str)
            self.said.append(f"{decision.outcome} {do} {number or ''} {said}")
            self.reached.add(f"{decision.outcome} {do}")
        self.last = decision
        self.put_away()
        return decision.outcome == "accepted"

    def put_away(self):
        """The staff of a station put away a train that has truly ended there."""
        for number, vehicles in list(self.trains.items()):
            run = self.sheet.state.last_run(number)
            has_ended = run and not run.joined and not self.sheet.state.in_use(number)
            if has_ended and not self.slip and not vehicles.failed:
                station = run.stations[-1]
                if not self.layout[station].unstaffed and vehicles.is_inside(self.layout, station):
                    del self.trains[number]

    def board(self, number):
        return self.sheet.state.train(number)

    def is_astray(self, number):
        """A train whose chainage was only misheard goes on as it is told."""
        is_lost = self.slip and self.slip.train == number and not self.slip.is_misheard
        return self.sheet.state.stray(number) or is_lost

    def hand_on(self, number, heir):
        """The vehicles have another number now, and a slip about them is exposed under that."""
        if self.slip and self.slip.speaker == number:
            self.slip = self.slip._replace(speaker=heir)

    def may_move(self, number):
        train = self.board(number)
        stands = self.trains[number].failed or self.is_astray(number)
        return train and crews.leave_in_force(train) and not (stands or train.stop_ordered_at)

    def others(self, number):
        return [x for name, x in (self.trains | self.wagons).items() if name != number]

    def first_met(self, number):
        train, vehicles = self.board(number), self.trains[number]
        end = crews.end_of_leave(self.layout, train, vehicles)
        sign = self.layout.sign(train.heading)
        return vehicles.first_met(self.layout, sign, end, self.others(number))

    def sign(self, number):
        return self.layout.sign(direction_of(number))

    def any_train(self, wanted=lambda train: True):
        trains = (self.board(number) for number in self.trains if not self.is_astray(number))
        chosen = [train for train in trains if train and wanted(train)]
        return self.dice.choice(chosen) if chosen else None

    def spot(self, number):
        return crews.spot(self.layout, self.trains[number], self.sign(number), self.dice)
