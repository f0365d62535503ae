"""Random days of trains: commands go to the rules, and the answers to the model."""

from collections import defaultdict
from datetime import timedelta
from itertools import count, permutations
from random import Random
from typing import NamedTuple

from dispatch.core.parsing import parse
from interlocking.commands import BY_NAME
from interlocking.steps import next_step
from interlocking.verdict import Scene
from tests.interlocking.physical import records
from tests.interlocking.physical.asking import answer_in, is_a_fact, judge
from tests.interlocking.physical.geography import (
    CHAINAGE,
    DCM,
    DDC,
    DIOSJENO,
    DREGELYPALANK,
    NAGYOROSZI,
    ROUTES,
    STATIONS,
    SZOKOLYA,
    UNSTAFFED,
    VAC,
    section,
)
from tests.interlocking.physical.railway import Railway
from tests.interlocking.physical.vocabulary import (
    CREW,
    WHY,
    any_values,
    command,
    fields_of,
    is_report,
    is_work,
    nonsense,
    resolution,
)
from tests.interlocking.sheet import Sheet

SNAPSHOT_EVERY = 65

# Either side of each track's length, so that a train may fit one way and not the other.
LENGTHS = (None, None, None, None, 60, 149, 150, 190, 200, 246, 400)

# Busy stretches, so that the few trains of a day are likely to meet.
STRETCHES = (
    (VAC, SZOKOLYA, DIOSJENO),
    (VAC, DDC, DIOSJENO),
    (DIOSJENO, NAGYOROSZI, DREGELYPALANK),
    STATIONS,
)


class Snapshot(NamedTuple):
    scene: Scene
    found_at: dict
    """For each irregular train, the command that says truthfully where it is."""
    cut_short: bool
    story: str


class Day:
    """A careless dispatcher and obedient crews. Only the rules keep the trains apart."""

    turns = 260

    def __init__(self, seed, audited=False):
        """On an audited day, every entry and every state also goes through `records`."""
        self.audited = audited
        self.seed, self.dice = seed, Random(seed)
        self.sheet, self.railway = Sheet(), Railway()
        self.stretch = self.dice.choice(STRETCHES)
        self.crowd = self.dice.randint(2, 6)
        self.numbers = count(100, 2)
        self.memories = defaultdict(list)
        """For each train, the true reports that its crew could make, oldest first."""
        self.transcript, self.reached, self.misjudged = [], set(), []
        self.snapshots, self.error = [], None
        self.cut_short = False
        """Whether a run was ended early at an unstaffed station, where it may trap another."""

    def habits(self):
        return {
            self.follow_advice: 34,
            self.move: 14,
            self.report: 14,
            self.open_train: 8,
            self.try_anything: 8,
            self.give_leave: 6,
            self.let_through: 6,
            self.press_at_the_junction: 16,
            self.lose_coverage: 20,
            self.set_back: 4,
            self.rearrange_crossing: 3,
            self.take_a_way_out: 4,
            self.let_time_pass: 1,
        }

    def play(self):
        habits = self.habits()
        try:
            for turn in range(1, self.turns + 1):
                self.dice.choices(list(habits), habits.values())[0]()
                if turn % SNAPSHOT_EVERY == 0:
                    self.take_snapshot()
        except Exception as error:
            error.add_note(self.story())
            raise
        return self

    def story(self):
        return "\n".join([f"{type(self).__name__}({self.seed}):", *self.transcript])

    def take_snapshot(self):
        found_at = {number: self.end_of_leave(number) for number in self.railway.astray}
        self.snapshots.append(Snapshot(self.sheet.scene, found_at, self.cut_short, self.story()))

    def let_time_pass(self):
        minutes, before, known = self.dice.randint(1, 12), self.sheet.scene, len(self.sheet.events)
        self.transcript.append(f"{minutes} minutes pass")
        self.sheet.wait(minutes)
        if self.audited:
            records.check_clock(before, self.sheet.events[known:], self.sheet.scene)
            records.check_state(self.sheet.scene)

    # Commands go to the rules, and their outcomes to the model.

    def ask(self, fields):
        """What the rules would say, with the checks that hold for any command at all."""
        dated = "at" in fields
        scene = self.sheet.scene_for(fields.get("train"), dated) if dated else self.sheet.scene
        return judge(scene, fields, self.audited)

    def acts_on(self, fields):
        """Work is left to the working days, so that these ones keep their trains moving."""
        return not is_work(fields)

    def send(self, fields):
        train = self.railway.trains.get(fields.get("train"))
        if fields.get("standing") and train:
            fields = fields | {"standing": train.is_where_reported}
        decision = self.ask(fields)
        self.reached.update(f"{decision.outcome} {reason.code}" for reason in decision.reasons)
        # This model has no new authority from the open line. The surveyed days have that.
        on_board = self.sheet.state.train(fields.get("train", ""))
        if on_board and on_board.stranded and fields["do"] in ("give_permission", "give_authority"):
            return decision
        if decision.outcome in ("accepted", "irregular") and self.acts_on(fields):
            self.carry_out(fields, decision, train)
        return decision

    def carry_out(self, fields, decision, train):
        self.transcript.append(f"{decision.outcome:9} {fields}")
        self.sheet.record(parse(fields), decision)
        was_setting_back = train and train.setting_back
        self.railway.hear(fields, answer_in(decision))
        # Once a number starts afresh or turns round, an old report would read as a new one.
        turned = train and train.setting_back != was_setting_back
        if turned or fields["do"] in ("open_train", "resolve_irregularity"):
            self.memories.pop(fields["train"], None)
        if fields["do"] in ("cut_short", "cancel_train") and train.destination in UNSTAFFED:
            self.cut_short = True
        if decision.events:
            self.reached.update([f"{decision.outcome} {fields['do']}", *sights(self.railway)])

    def insist(self, fields, patience=3):
        """Send a command, doing what a refusal suggests and trying again."""
        if is_a_fact(fields):
            return
        fields = self.filled_in(fields)
        decision = self.send(fields)
        remedies = [reason.remedy for reason in decision.reasons if reason.remedy]
        if self.dice.random() < 0.8:
            remedies = [remedy for remedy in remedies if not remedy.do.startswith("cancel")]
        if remedies and patience:
            remedy = self.dice.choice(remedies)
            self.insist(command(remedy.do, **remedy.fields), patience=0)
            self.insist(fields, patience - 1)

    def filled_in(self, fields):
        """A suggestion leaves some fields to the dispatcher."""
        required = (name for name, field in fields_of(fields["do"]) if field.is_required())
        anything = self.anything() | {"standing": True}
        if fields["do"] == "open_train" and "from" in fields:
            anything["train"] = self.number_for(fields["from"], fields.get("to", anything["to"]))
        return {name: anything[name] for name in required} | fields

    # The dispatcher.

    def any_train(self):
        orderly = [t for n, t in self.railway.trains.items() if n not in self.railway.astray]
        return self.dice.choice(orderly) if orderly else None

    def number_for(self, origin, to):
        return str(next(self.numbers) + (STATIONS.index(to) < STATIONS.index(origin)))

    def any_kind(self):
        return self.dice.choice(["passenger", "freight"])

    def open_train(self):
        if len(self.railway.trains) >= self.crowd:
            return
        staffed = [station for station in self.stretch if station not in UNSTAFFED]
        ends = self.dice.choice([staffed, staffed, self.stretch])
        origin, to = self.dice.choice([route for route in ROUTES if set(route) <= set(ends)])
        number = self.number_for(origin, to)
        details = {"from": origin, "to": to, "kind": self.any_kind()}
        if length_m := self.dice.choice(LENGTHS):
            details["length_m"] = length_m
        self.make_ready(number, details)

    def make_ready(self, number, details):
        if self.send(command("open_train", train=number, **details)).outcome == "accepted":
            self.send(command("check_in", train=number, **CREW))
            self.send(command("confirm_keys", train=number))

    def follow_advice(self):
        if (train := self.any_train()) and (recorded := self.sheet.state.train(train.number)):
            action = next_step(self.sheet.scene, recorded).action
            fields = command(action.do, **action.fields)
            if not is_report(fields):
                self.insist(fields)
            else:
                self.move(train)
                self.report(train)

    def give_leave(self):
        if (train := self.any_train()) and (to := train.station_after(train.last_station)):
            do = self.dice.choice(["give_permission", "give_authority", "give_authority"])
            limit = self.dice.choice(["station", "station", "signal"])
            self.insist(command(do, train=train.number, to=to, limit=limit))

    def let_through(self):
        if train := self.any_train():
            number, place = train.number, train.end_in_force
            if not train.way[-1].in_station:
                self.insist(command("admit", train=number, place=place))
            elif to := train.station_after(place):
                limit = self.dice.choice(["station", "station", "signal"])
                self.insist(command("allow_pass", train=number, place=place, to=to, limit=limit))

    def press_at_the_junction(self):
        """Try to slip a works train in while another is near Vác-DCM, which chance rarely does."""
        near = any(t.way[t.actual].place == DCM for t in self.railway.trains.values())
        if near and len(self.railway.trains) <= self.crowd:
            origin, to = self.dice.sample([VAC, DDC], 2)
            about = {"train": self.number_for(origin, to)}
            self.send(command("open_train", **about, **{"from": origin}, to=to))
            for do in ("give_permission", "give_authority"):
                self.send(command(do, **about, to=to))
            self.send(command("confirm_read_back", **about))

    def rearrange_crossing(self):
        if len(self.railway.trains) >= 2:
            first, second = self.dice.sample(list(self.railway.trains), 2)
            do = self.dice.choice(["plan_crossing", "cancel_crossing"])
            place = self.dice.choice([*UNSTAFFED, *UNSTAFFED, DIOSJENO])
            self.send(command(do, place=place, first=first, second=second))

    def set_back(self):
        """Toward an unstaffed station, where the spring points make it hardest."""
        for train in list(self.railway.trains.values()):
            if train.last_station in UNSTAFFED and not train.way[train.reported].in_station:
                self.send(command("set_back", train=train.number, standing=True, note=WHY))

    def take_a_way_out(self):
        if train := self.any_train():
            here, to = train.last_station, self.dice.choice(self.stretch)
            turned = {"train": self.number_for(here, to), "from": here, "to": to}
            ways_out = [
                command("set_back", train=train.number, standing=True, note=WHY),
                command("cancel_authority", train=train.number, standing=True),
                command("cut_short", train=train.number, to=to, note=WHY),
                command("stable_train", train=train.number, note=WHY),
                command("open_train", continues=train.number, **turned),
            ]
            ended = train.destination == here and self.dice.random() < 0.5
            self.send(ways_out[3] if ended else self.dice.choice(ways_out))

    def anything(self):
        numbers = [*self.railway.trains, *self.railway.trains, *list(self.memories)[-2:], "7", "8"]
        return any_values(self.dice, self.sheet.scene, numbers)

    def try_anything(self):
        """Made-up facts are only put to the rules; made-up leave is acted on if it is given."""
        for do in self.dice.sample(list(BY_NAME), 6):
            fields = nonsense(self.dice, do, self.anything())
            self.reached.add(f"tried {do}")
            if is_a_fact(fields) or (do == "open_train" and len(self.railway.trains) >= self.crowd):
                self.ask(fields)
            else:
                self.send(fields)

    # The crews.

    def move(self, train=None):
        train = train or self.any_train()
        if train is None:
            return
        halt = min(train.actual + self.dice.choice([1, 1, 2, 4]), len(train.way) - 1)
        while train.actual < halt and not self.railway.has_reached_casualty(train):
            train.actual += 1
            if train.actual == halt or train.way[train.actual].on_the_move:
                self.memories[train.number].append((self.sheet.now, self.position(train)))
                self.sheet.now += timedelta(seconds=1)

    def lose_coverage(self):
        for train in list(self.railway.trains.values()):
            if train.number not in self.railway.astray and self.railway.may_creep_in(train):
                about = {"train": train.number, "place": train.way[-1].place}
                self.tell(command("report_arrival", **about, no_coverage=True))
                self.reached.add("entry with no coverage")

    def position(self, train):
        """A true report of where the train is now."""
        spot = train.way[train.actual]
        do, about = spot.report, {"train": train.number}
        if do == "report_departure" and train.setting_back:
            return command("report_delay", **about, minutes=30)
        points = [CHAINAGE[name] for name in spot.occupies if name in CHAINAGE]
        if spot.on_the_move and points and self.dice.random() < 0.15:
            return command("report_stop", **about, chainage=points[0])
        if do == "report_departure" and train.reported < train.actual - 1:
            do = "report_passed"
        return command(do, **about, place=spot.place)

    def report(self, train=None):
        train = train or self.any_train()
        old_news = [
            memory
            for number in list(self.memories)[-6:]
            for memory in self.memories[number]
            if number not in self.railway.astray
        ]
        if old_news and self.dice.random() < 0.2:
            # A late report gives the time at which it happened.
            now, (self.sheet.now, fields) = self.sheet.now, self.dice.choice(old_news)
            self.tell(fields | {"at": self.sheet.now})
            self.sheet.now = now
        elif train and train.actual > train.reported and self.dice.random() < 0.9:
            fields = self.position(train)
            self.memories[train.number].append((self.sheet.now, fields))
            self.tell(fields)
            self.sheet.now += timedelta(seconds=1)
        elif train and train.way[train.actual].in_station:
            self.tell(command("report_alighting_done", train=train.number))

    def tell(self, fields):
        """A true report. One that is misjudged is set aside, so that the day can go on."""
        decision = self.ask(fields)
        if decision.outcome == "accepted":
            self.send(fields)
        else:
            complaint = f"{fields['do']} is {decision.outcome}: {decision.reasons[0].code}"
            self.misjudged.append((complaint, f"{self.story()}\n{decision.outcome:9} {fields}"))

    def end_of_leave(self, number):
        """The resolution for a train that has run as far as it was allowed, and waits there."""
        train = self.railway.trains.get(number)
        return resolution(number, train.way[-1] if train else None)


def sights(railway):
    """The situations worth reaching that the line is in."""
    for train in railway.trains.values():
        if train.way[train.reported].in_station and len(train.way[train.reported].occupies) > 1:
            yield "a long train fouls the section behind"
        if sum(spot.in_station for spot in train.way[train.reported + 1 :]) > 1:
            yield "running through"
        if train.setting_back and train.way[-1].place in UNSTAFFED:
            yield "setting back into an unstaffed station"
    for one, other in permutations(railway.trains.values(), 2):
        here, end = one.way[one.reported], other.way[-1]
        if here.in_station and here.place in UNSTAFFED and here.place == end.place:
            if one.heading == other.heading and not end.in_station:
                yield "a following train waits at the signal"
            if one.heading != other.heading and other.is_at_rest:
                yield f"a crossing at {here.place}"
        if one.way[one.reported].place == DCM and section(VAC, DCM) in other.may_occupy:
            yield "a train follows another past the junction"
