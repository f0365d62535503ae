"""Random days on which not everybody does as they are told."""

from tests.interlocking.physical.days import Day
from tests.interlocking.physical.geography import CHAINAGE, ROUTES, UNSTAFFED, berth, open_line
from tests.interlocking.physical.vocabulary import command, resolution


class UnrulyDay(Day):
    """Now and then a crew runs past its limit, or somebody reports what never happened."""

    def habits(self):
        return super().habits() | {self.overrun: 1.5, self.misreport: 2, self.find_train: 3}

    def overrun(self):
        if (train := self.any_train()) and train.forbidden_way:
            spot = self.dice.choice(train.forbidden_way)
            decision = self.send(command(spot.report, train=train.number, place=spot.place))
            assert decision.outcome == "irregular", f"{train.number} overran unnoticed: {spot}"

    def misreport(self):
        """A false report that fits the train's leave cannot be told from a true one."""
        number = self.anything()["train"]
        origin, to = self.dice.choice(ROUTES)
        spot = self.dice.choice([*open_line(origin, to), berth(to, 1, 0)])
        if self.dice.random() < 0.2:
            point = self.dice.choice(list(CHAINAGE.values()))
            self.send(command("report_stop", train=number, chainage=point))
        else:
            self.send(command(spot.report, train=number, place=spot.place))

    def find_train(self):
        if not self.railway.astray:
            return
        number = self.dice.choice(list(self.railway.astray))
        spots = [None]
        if train := self.railway.trains.get(number):
            spots = train.way[train.actual :] + [
                spot
                for spot in train.forbidden_way
                if spot.place in UNSTAFFED and not self.railway.in_the_way(number, spot.needs)
            ]
            spots = [s for s in spots if not s.on_the_move]
        self.send(resolution(number, self.dice.choice(spots)))
