"""Random days with work on the line, failed trains and failed equipment."""

from datetime import timedelta

from tests.interlocking.physical.days import Day
from tests.interlocking.physical.geography import (
    CHAINAGE,
    DCM,
    DIOSJENO,
    NEIGHBOURS,
    SIDINGS,
    SZOKOLYA,
    TRACKS,
    UNSTAFFED,
    VAC,
    open_line,
    sections_between,
    track,
)
from tests.interlocking.physical.vocabulary import KEYS, PEOPLE, WHY, command

DEVICES = (
    *[(DCM, "axle_counter")] * 3,
    *((station, signal) for station in UNSTAFFED for signal in ("AE", "BE")),
    (SZOKOLYA, "K"),
)


class WorkingDay(Day):
    """Everybody is truthful, except that people give back work that is not theirs."""

    turns = 325

    def __init__(self, seed, audited=False, trouble=None):
        """With `trouble`, the name of a habit, the day has much of that one and no other."""
        super().__init__(seed, audited)
        self.trouble = trouble

    def habits(self):
        troubles = {
            self.take_possession: 4,
            self.shunt: 7,
            self.restrict_speed: 3,
            self.break_equipment: 3,
            self.move_a_key: 2,
        }
        # With every trouble at once, no train would move.
        today = {habit: troubles[habit] for habit in self.dice.sample(list(troubles), 3)}
        today[self.break_down] = self.dice.choice([2, 25])
        if self.trouble:
            today = {getattr(self, self.trouble): 12}
        return super().habits() | {
            **today,
            self.lose_coverage: 4,
            self.let_time_pass: 4,
            self.give_back: 7,
            self.send_works_train: 5,
            self.send_rescue: 10,
            self.work_on_the_line: 20,
            self.let_light_vehicle_out: 5,
        }

    def acts_on(self, fields):
        return True

    def any_kind(self):
        return self.dice.choice(["passenger", "passenger", "freight", "freight", "light_vehicle"])

    def carry_out(self, fields, decision, train):
        self.reached.update(self.doings(fields, train))
        super().carry_out(fields, decision, train)
        self.reached.update(self.sights())

    def until(self):
        return (self.sheet.now + timedelta(minutes=self.dice.choice([2, 10, 60]))).isoformat()

    def sometimes(self, chance, **fields):
        return fields if self.dice.random() < chance else {}

    def any_stretch(self):
        """Between two of today's stations, or a track of one."""
        origin, to = self.dice.choice([e for e in NEIGHBOURS if set(e) & set(self.stretch[1:-1])])
        if origin in TRACKS and self.dice.random() < 0.35:
            return {"from": origin, "to": origin, "track": self.dice.choice(TRACKS[origin])}
        return {"from": origin, "to": to}

    # Work begins and ends.

    def take_possession(self):
        who = {"foreman": self.dice.choice(PEOPLE), "until": self.until()}
        self.send(command("grant_possession", **self.any_stretch(), **who))

    def shunt(self):
        standing = [t for t in self.railway.trains.values() if t.is_at_rest]
        standing = [t for t in standing if t.last_station in UNSTAFFED] or standing
        train = self.dice.choice(standing) if standing and self.dice.random() < 0.8 else None
        place = train.last_station if train else self.dice.choice(self.stretch)
        person = self.dice.choice(PEOPLE)
        about = {"place": place, "until": self.until()} | ({"train": train.number} if train else {})
        if place in UNSTAFFED:
            self.send(command("release_lock", **about, holder=person))
        toward = self.dice.choice([to for origin, to in NEIGHBOURS if origin == place])
        about |= self.sometimes(0.4, toward=toward, neighbour_consent=True)
        about |= self.sometimes(0.6, emergency=True, note=WHY)
        if train and place in TRACKS:
            about |= self.sometimes(0.8, track=self.dice.choice(TRACKS[place]))
        self.send(command("permit_shunting", **about, leader=person))

    def give_back(self):
        if not self.railway.works.open:
            return
        work = self.dice.choice(self.railway.works.open)
        person = work.holder if self.dice.random() < 0.75 else self.dice.choice(PEOPLE)
        if self.dice.random() < 0.1:
            self.send(command("hand_over_work", work=work.number, holder=person, note=WHY))
        elif work.kind == "possession":
            ends = {"from": work.to, "to": work.place}
            names = [n for n in TRACKS.get(work.place, "") if track(work.place, n) in work.closes]
            ends |= {"track": names[0]} if names else {}
            speed_kmh = self.dice.choice([None, self.dice.randint(5, 49)])
            self.send(command("end_possession", **ends, foreman=person, speed_kmh=speed_kmh))
        elif work.kind == "shunting":
            how = {"secured": self.dice.random() < 0.9, "scotches": self.dice.randint(0, 2)}
            self.send(command("report_shunting_ended", place=work.place, leader=person, **how))
        elif not self.is_about_to_leave(work.train):
            self.send(command("report_lock_restored", place=work.place, holder=person))

    def is_about_to_leave(self, number):
        """8.9: the crew of a light vehicle restores the lock once it is over the points."""
        train = self.railway.trains.get(number)
        return train and not train.is_at_rest and train.way[train.actual].in_station

    def let_light_vehicle_out(self):
        for train in list(self.railway.trains.values()):
            here = train.last_station
            if train.kind == "light_vehicle" and train.is_at_rest and here in UNSTAFFED:
                who = {"holder": self.dice.choice(PEOPLE), "train": train.number}
                self.send(command("release_lock", place=here, until=self.until(), **who))

    # Trains that go only onto the open line.

    def send_works_train(self):
        closed = [w for w in self.railway.works.open if w.kind == "possession" and w.place != w.to]
        if closed:
            work = self.dice.choice(closed)
            foreman = work.holder if self.dice.random() < 0.8 else self.dice.choice(PEOPLE)
            self.send_out("works", (work.place, work.to), foreman=foreman)

    def send_rescue(self):
        trains = self.railway.trains.values()
        helped = {number for train in trains if not train.failed for number in train.helps}
        failed = [train for train in trains if train.failed]
        if failed and (not helped or self.dice.random() < 0.2):
            wanted = self.dice.choice(failed).way[-1].occupies
            ends = self.dice.choice([e for e in NEIGHBOURS if wanted & set(sections_between(*e))])
            self.send_out("rescue", ends)

    def send_out(self, kind, ends, **consent):
        """From either end, and now and then a kind of train that has no business there."""
        origin, to = self.dice.sample(ends, 2)
        if origin in UNSTAFFED and self.dice.random() < 0.5:
            origin, to = to, origin
        if self.dice.random() < 0.1:
            kind = self.dice.choice(["works", "rescue", "freight"])
        number = self.number_for(origin, to)
        details = {"from": origin, "to": to, "kind": kind} | self.sometimes(0.3, length_m=120)
        self.make_ready(number, details)
        if train := self.railway.trains.get(number):
            self.send(command("deliver_order", train=number))
            for do in ("give_permission", "give_authority"):
                self.send(command(do, train=number, to=to, limit="line", **consent))
            self.send(command("confirm_read_back", train=number))
            if train.is_at_rest and not train.unconfirmed:
                for do in ("cancel_train", "stable_train"):
                    self.send(command(do, train=number, note=WHY))

    def work_on_the_line(self):
        out = [train for train in self.railway.trains.values() if train.line_to]
        if not out:
            return
        train = self.dice.choice([t for t in out if not t.failed] or out)
        about = {"train": train.number}
        on_its_way = train.actual < len(train.way) - 1 and not train.coupled
        if train.failed and self.dice.random() < 0.9:
            return
        if self.railway.has_reached_casualty(train) and not train.failed:
            if self.dice.random() < 0.9:
                self.tell(command("report_coupled", **about))
                return
        elif on_its_way and self.dice.random() < 0.9:
            self.move(train)
            self.report(train)
            return
        admit = command("admit", **about, place=train.line_to)
        self.insist(
            self.dice.choice([admit, command("set_back", **about, standing=True, note=WHY)])
        )

    # Things go wrong.

    def break_down(self):
        trains = self.railway.trains.values()
        running = [t for t in trains if t.way[t.actual].on_the_move and not t.failed]
        if running and (not any(t.line_to for t in trains) or self.dice.random() < 0.1):
            train = self.dice.choice(running)
            spot = train.way[train.actual]
            for point in filter(None, map(CHAINAGE.get, spot.occupies)):
                self.tell(command("report_failure", train=train.number, chainage=point))

    def break_equipment(self):
        place, device = self.dice.choice(DEVICES)
        broken = (place, device) in self.railway.works.faults and self.dice.random() < 0.5
        self.send(command("clear_fault" if broken else "report_fault", place=place, device=device))

    def restrict_speed(self):
        stretch = self.any_stretch()
        slow = {"from": stretch["from"], "to": stretch["to"], "speed_kmh": self.dice.randint(5, 49)}
        if len(standing := self.railway.works.restrictions) > 2:
            old = self.dice.choice(standing)
            lift = command("lift_restriction", restriction=old.number, note=WHY)
            self.send(command("end_work", work=old.booking) if old.booking else lift)
        elif self.dice.random() < 0.3:
            who = {"foreman": self.dice.choice(PEOPLE), "until": self.until(), "subject": WHY}
            self.send(command("book_work", **slow, **who))
        else:
            self.send(command("restrict_speed", **slow))

    def move_a_key(self):
        key, holder = self.dice.choice(KEYS), self.dice.choice(PEOPLE)
        movements = [
            command("lend_key", key=key, holder=holder, until=self.until()),
            command("lend_key", key=key, holder=holder),
            command("pass_key", key=key, holder=holder, note=WHY),
            command("return_key", key=key, place=self.dice.choice([None, VAC, DIOSJENO])),
        ]
        self.send(self.dice.choice(movements))

    # What the day has reached.

    def doings(self, fields, train):
        do, works = fields["do"], self.railway.works
        if do == "report_coupled":
            for number in train.helps & set(self.railway.trains):
                same_way = self.railway.trains[number].heading == train.heading
                yield f"a rescue from {'behind' if same_way else 'ahead'}"
        if do in ("admit", "set_back") and train.line_to:
            yield f"{do} of a {'failed' if train.failed else train.kind} train"
        if do == "give_authority":
            line = open_line(train.bound_for, fields["to"])
            if any(restriction.lies_on(line) for restriction in works.restrictions):
                yield "an authority over a restriction"
        if do == "report_shunting_ended" and (work := works.at("shunting", fields["place"])):
            for name in filter(None, work.moves.values()):
                yield f"shunted to a {'siding' if name in SIDINGS.get(work.place, '') else 'track'}"

    def sights(self):
        for work in self.railway.works.open:
            for closed in work.closes:
                yield f"{work.kind} of a {closed.split()[0]}"
            for train in self.railway.trains.values():
                if train.number in work.guests and train.way[train.actual].occupies & work.closes:
                    yield "a works train in a possession"
                if work.unlocks and work.place in train.stations_in_reach:
                    yield "a light vehicle leaves"
        if any(train.unproven for train in self.railway.trains.values()):
            yield "past the junction with failed counters"
        if any(work.overran for work in self.sheet.state.works):
            yield "work overruns"
