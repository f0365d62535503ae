"""Random days on line 75, judged by where the trains can physically be (see physical.py).

A failure prints its seed and the commands that led to it. For a longer search, set
PHYSICAL_SEEDS to the number of days of each kind.
"""

import heapq
import os
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import timedelta
from functools import cache
from itertools import count, permutations
from random import Random
from typing import NamedTuple

import pytest

from interlocking.commands import BY_NAME
from interlocking.decide import decide
from interlocking.holdings import section_holders
from interlocking.rules import jams, meeting, path, trains
from interlocking.rules.move import Move
from interlocking.steps import next_steps
from interlocking.verdict import Scene
from tests.interlocking import physical
from tests.interlocking.physical import (
    CHAINAGE,
    DCM,
    DDC,
    DIOSJENO,
    DREGELYPALANK,
    NAGYOROSZI,
    STATIONS,
    SZOKOLYA,
    UNSTAFFED,
    VAC,
    Danger,
    Railway,
)
from tests.interlocking.sheet import Sheet

SEEDS = range(int(os.environ.get("PHYSICAL_SEEDS", 40)))
TURNS, SNAPSHOT_EVERY = 260, 65
WHY = "próba"
CREW = {"driver": "Mozdonyvezető", "phone": "+36 30 000 0000"}

# Either side of each track's length, so that a train may fit one way and not the other.
LENGTHS = (None, None, None, None, 60, 149, 150, 190, 200, 246, 400)

# Busy stretches, so that the few trains of a day are likely to meet.
STRETCHES = (
    (VAC, SZOKOLYA, DIOSJENO),
    (VAC, DDC, DIOSJENO),
    (DIOSJENO, NAGYOROSZI, DREGELYPALANK),
    STATIONS,
)
ROUTES = [ends for ends in permutations(STATIONS, 2) if physical.places_between(*ends)]


def command(do, **fields):
    return {"do": do} | fields


def parse(fields):
    return BY_NAME[fields["do"]].model_validate(fields)


def fields_of(do):
    return [(field.alias or name, field) for name, field in BY_NAME[do].model_fields.items()]


def is_report(fields):
    return fields["do"].startswith("report_")


def is_work(fields):
    """The model knows only trains, so these are put to the rules but not acted on."""
    return not BY_NAME[fields["do"]].__module__.endswith("trains")


class Snapshot(NamedTuple):
    scene: Scene
    found_at: dict
    """For each irregular train, the command that says truthfully where it is."""
    cut_short: bool
    story: str


class Day:
    """A careless dispatcher and obedient crews. Only the rules keep the trains apart."""

    def __init__(self, seed):
        self.seed, self.dice = seed, Random(seed)
        self.sheet, self.railway = Sheet(), Railway()
        self.stretch = self.dice.choice(STRETCHES)
        self.crowd = self.dice.randint(2, 6)
        self.numbers = count(100, 2)
        self.suggestions = []
        self.memories = defaultdict(list)
        """For each train, the true reports that its crew could make, oldest first."""
        self.transcript, self.reached, self.misjudged = [], set(), []
        self.snapshots, self.error = [], None
        self.cut_short = False
        """Whether a run was ended early at an unstaffed station, where it may trap another."""

    def habits(self):
        return {
            self.follow_advice: 40,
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
            for turn in range(1, TURNS + 1):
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
        self.sheet.wait(self.dice.randint(1, 12))

    # Commands go to the rules, and their outcomes to the model.

    def ask(self, fields):
        """What the rules would say, with the checks that hold for any command at all."""
        decision = decide(self.sheet.scene, parse(fields))
        assert not (is_report(fields) and decision.outcome == "refused"), fields
        assert is_report(fields) or decision.outcome != "irregular", fields
        assert decision.outcome in ("accepted", "irregular") or not decision.events, fields
        assert decision.outcome == "accepted" or decision.reasons, fields
        return decision

    def send(self, fields):
        train = self.railway.trains.get(fields.get("train"))
        if fields.get("standing") and train:
            fields = fields | {"standing": train.is_where_reported}
        decision = self.ask(fields)
        self.reached.update(f"{decision.outcome} {reason.code}" for reason in decision.reasons)
        if decision.outcome in ("accepted", "irregular"):
            self.carry_out(fields, decision, train)
        return decision

    def carry_out(self, fields, decision, train):
        self.transcript.append(f"{decision.outcome:9} {fields}")
        self.sheet.state = self.sheet.scene.after(decision.events).state
        tracks = [event.track for event in decision.events if getattr(event, "track", None)]
        was_setting_back = train and train.setting_back
        self.railway.hear(fields, decision.outcome, tracks[-1] if tracks else None)
        # Once a number starts afresh or turns round, an old report would read as a new one.
        turned = train and train.setting_back != was_setting_back
        if turned or fields["do"] in ("open_train", "resolve_irregularity"):
            self.memories.pop(fields["train"], None)
        if fields["do"] in ("cut_short", "cancel_train") and train.destination in UNSTAFFED:
            self.cut_short = True
        if decision.events:
            self.suggestions = next_steps(self.sheet.scene)
            self.reached.update([f"{decision.outcome} {fields['do']}", *sights(self.railway)])

    def insist(self, fields, patience=3):
        """Send a command, doing what a refusal suggests and trying again."""
        if is_report(fields) or fields["do"] == "resolve_irregularity":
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

    def open_train(self):
        if len(self.railway.trains) >= self.crowd:
            return
        staffed = [station for station in self.stretch if station not in UNSTAFFED]
        ends = self.dice.choice([staffed, staffed, self.stretch])
        origin, to = self.dice.choice([route for route in ROUTES if set(route) <= set(ends)])
        number = self.number_for(origin, to)
        details = {"from": origin, "to": to, "kind": self.dice.choice(["passenger", "freight"])}
        if length_m := self.dice.choice(LENGTHS):
            details["length_m"] = length_m
        if self.send(command("open_train", train=number, **details)).outcome == "accepted":
            self.send(command("check_in", train=number, **CREW))
            self.send(command("confirm_keys", train=number))

    def follow_advice(self):
        if self.suggestions:
            suggestion = self.dice.choice(self.suggestions)
            train = self.railway.trains.get(suggestion.train)
            fields = command(suggestion.action.do, **suggestion.action.fields)
            if not is_report(fields):
                self.insist(fields)
            elif train and train.number not in self.railway.astray:
                self.move(train)
                self.report(train)

    def give_leave(self):
        if (train := self.any_train()) and (to := train.station_after(train.last_station)):
            do = self.dice.choice(["give_permission", "give_authority", "give_authority"])
            limit = self.dice.choice(["station", "station", "signal"])
            self.insist(command(do, train=train.number, to=to, limit=limit))

    def let_through(self):
        if train := self.any_train():
            number, place = train.number, train.way[-1].place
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
        """A value for every field of every command, with no regard for sense."""
        pick = self.dice.choice
        numbers = [*self.railway.trains, *self.railway.trains, *list(self.memories)[-2:], "7", "8"]
        places = [*STATIONS * 3, DCM, DCM, "Nógrád", "Kisvác", "Drégely", "Sehol"]
        return {
            **{name: pick(numbers) for name in ("train", "first", "second", "continues")},
            **{name: pick(places) for name in ("place", "from")},
            **{name: pick([True, False]) for name in ("standing", "no_coverage", "at_signal")},
            **CREW,
            "to": pick(STATIONS),
            "heard_train": pick(numbers),
            "limit": pick(["station", "signal"]),
            "track": pick("12345"),
            "kind": pick(["passenger", "freight", "engine", "works", "light_vehicle", "rescue"]),
            "length_m": pick([1, 150, 200, 2000]),
            "chainage": self.dice.randrange(50_000),
            "minutes": self.dice.randint(-60, 1440),
            "up_to": self.dice.randint(0, 9),
            **{name: pick(["Kiss", "Nagy"]) for name in ("holder", "leader", "foreman")},
            **{name: self.dice.randint(0, 9) for name in ("duty", "entry", "order", "work")},
            **dict.fromkeys(("note", "text", "subject", "position", "key", "device"), WHY),
            **dict.fromkeys(("until", "departs"), self.sheet.now + timedelta(minutes=20)),
            "day": "2025-03-03",
            "restriction": self.dice.randint(0, 9),
            "secured": True,
            "speed_kmh": 20,
        }

    def nonsense(self, do):
        anything = self.anything()
        if self.dice.random() < 0.2:
            anything["to"] = anything["place"]
        if do == "resolve_irregularity" and self.dice.random() < 0.3:
            anything["place"] = None
        chosen = (
            name
            for name, field in fields_of(do)
            if field.is_required() or (name in anything and self.dice.random() < 0.3)
        )
        return command(do, **{name: anything[name] for name in chosen})

    def try_anything(self):
        """Made-up facts are only put to the rules; made-up leave is acted on if it is given."""
        for do in self.dice.sample(list(BY_NAME), 4):
            fields = self.nonsense(do)
            self.reached.add(f"tried {do}")
            if is_report(fields) or do == "resolve_irregularity" or is_work(fields):
                next_steps(self.sheet.scene.after(self.ask(fields).events))
            elif do == "open_train" and len(self.railway.trains) >= self.crowd:
                self.ask(fields)
            else:
                self.send(fields)

    # The crews.

    def move(self, train=None):
        train = train or self.any_train()
        if train is None:
            return
        halt = min(train.actual + self.dice.choice([1, 1, 2, 4]), len(train.way) - 1)
        while train.actual < halt:
            train.actual += 1
            if train.actual == halt or train.way[train.actual].on_the_move:
                self.memories[train.number].append((self.sheet.now, self.position(train)))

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
            self.tell(fields)
            self.sheet.now = now
        elif train and train.actual > train.reported and self.dice.random() < 0.9:
            fields = self.position(train)
            self.memories[train.number].append((self.sheet.now, fields))
            self.tell(fields)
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
        spot = self.dice.choice([*physical.open_line(origin, to), physical.berth(to, 1, 0)])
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


def resolution(number, spot):
    where = {"place": spot and spot.place, "at_signal": bool(spot) and not spot.in_station}
    return command("resolve_irregularity", train=number, note=WHY, **where)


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
        if one.way[one.reported].place == DCM and physical.section(VAC, DCM) in other.may_occupy:
            yield "a train follows another past the junction"


@cache
def days(kind):
    """A day that ends badly keeps its error, so that one fault fails one test."""
    played = [kind(seed) for seed in SEEDS]
    for day in played:
        try:
            day.play()
        except Exception as error:
            day.error = error
    return played


def raise_the_shortest_failure(kind):
    if failed := [day for day in days(kind) if day.error]:
        raise min(failed, key=lambda day: len(day.transcript)).error


# Clearing the line. This is a search over the rules' own states: the model has no part in it.


def ways_forward(scene, found_at):
    """Short runs of commands, the likeliest to help first."""
    state = scene.state
    yield from ([found_at[stray.train]] for stray in state.strays)
    # A train that has not started is in nobody's way, so it waits until the line is empty.
    started = [train for train in state.trains if not train.waiting_to_start]
    for train in started or state.trains[:1]:
        if not state.stray(train.number):
            yield from ways_on(scene, train)
    for crossing in state.crossings:
        pair = {"first": crossing.first, "second": crossing.second}
        yield [command("cancel_crossing", place=crossing.place, **pair)]
    for first, second in permutations(started, 2):
        for place in UNSTAFFED:
            if all(place in (train.at, *train.ahead[:1]) for train in (first, second)):
                pair = {"first": first.number, "second": second.number}
                yield [command("plan_crossing", place=place, **pair)]


def ways_on(scene, train):
    about, leg = {"train": train.number}, train.leg
    if train.ended:
        yield [command("stable_train", **about, note=WHY)]
    elif leg and leg.authority:
        yield [
            *([] if leg.in_force else [command("confirm_read_back", **about)]),
            *([] if leg.enters else [command("admit", **about, place=leg.to)]),
            command("report_arrival", **about, place=leg.to),
        ]
    else:
        yield from (sending_on(scene, train, limit) for limit in ("station", "signal"))
    if not train.under_way and train.at in UNSTAFFED:
        yield [command("report_alighting_done", **about)]
    if leg:
        yield [command("cancel_authority", **about, standing=True)]


def sending_on(scene, train, limit):
    about, to = {"train": train.number}, train.ahead[0]
    permit = scene.layout.needs_permission(train.at, to)
    return [
        command("check_in", **about, **CREW),
        command("confirm_keys", **about),
        command("deliver_order", **about),
        *([command("give_permission", **about, to=to, limit=limit)] if permit else []),
        command("give_authority", **about, to=to, limit=limit),
        command("confirm_read_back", **about),
    ]


def ways_forward_or_back(scene, found_at):
    for train in scene.state.trains:
        about = {"train": train.number, "note": WHY}
        yield [command("cut_short", **about, to=train.at)]
        yield [command("set_back", **about, standing=True)]
        if train.leg and train.leg.in_force and not train.under_way:
            yield [command("report_departure", train=train.number, place=train.at)]
    yield from ways_forward(scene, found_at)


def after(scene, commands):
    """The scene once all the commands are accepted, or None."""
    for fields in commands:
        decision = decide(scene, parse(fields))
        if decision.outcome != "accepted":
            return None
        scene = scene.after(decision.events)
    return scene


def work_left(state):
    legs = (leg for train in state.trains for leg in train.legs)
    started = sum(leg.in_force and not leg.returning for leg in legs)
    return sum(1 + 2 * len(train.ahead) for train in state.trains) + len(state.strays) - started


def can_be_cleared(scene, ways, found_at):
    """Best first. A scene's other ways are tried only when the first that helps leads nowhere."""
    order, seen = count(0, -1), set()
    frontier = [(work_left(scene.state), next(order), scene, ways(scene, found_at))]
    while frontier and len(seen) < 5000:
        left, _, scene, untried = frontier[0]
        if left == 0:
            return True
        commands = next(untried, None)
        if commands is None:
            heapq.heappop(frontier)
        elif following := after(scene, commands):
            state = following.state
            if (key := (state.trains, frozenset(state.crossings), state.strays)) not in seen:
                seen.add(key)
                entry = (work_left(state), next(order), following, ways(following, found_at))
                heapq.heappush(frontier, entry)
    return False


def dead_ends(snapshots, ways):
    """The story of each snapshot from which the line cannot be cleared."""
    return (s.story for s in snapshots if not can_be_cleared(s.scene, ways, s.found_at))


def snapshots_of(kind):
    return [snapshot for day in days(kind) for snapshot in day.snapshots]


def test_obedient_trains_never_meet():
    raise_the_shortest_failure(Day)


def test_nothing_is_granted_onto_an_irregular_train():
    raise_the_shortest_failure(UnrulyDay)


def test_a_true_report_of_an_obedient_crew_is_accepted():
    misjudged = [case for day in days(Day) for case in day.misjudged]
    if misjudged:
        tally = Counter(complaint for complaint, _ in misjudged)
        lines = [f"{times} × {complaint}" for complaint, times in tally.most_common()]
        pytest.fail("\n".join([*lines, min((story for _, story in misjudged), key=len)]))


@pytest.mark.parametrize("kind", [Day, UnrulyDay])
def test_no_state_is_a_dead_end(kind):
    story = next(dead_ends(snapshots_of(kind), ways_forward_or_back), None)
    assert story is None, story


def test_every_train_reaches_its_destination_unless_one_was_cut_short():
    as_planned = [snapshot for snapshot in snapshots_of(Day) if not snapshot.cut_short]
    story = next(dead_ends(as_planned, ways_forward), None)
    assert story is None, story


def test_a_runaway_found_behind_a_waiting_train_is_no_dead_end():
    """The random runaways are always found where there is room for them."""
    sheet = Sheet()
    for number in ("2", "4"):
        sheet.ready(number, DIOSJENO, DREGELYPALANK)
    sheet.send_off("2", NAGYOROSZI, "signal")
    sheet.ok("report_stop_at_signal", "2", place=NAGYOROSZI)
    sheet.irregular("report_departure", "4", place=DIOSJENO)
    at_the_signal = physical.open_line(DIOSJENO, NAGYOROSZI)[-1]
    assert can_be_cleared(sheet.scene, ways_forward_or_back, {"4": resolution("4", at_the_signal)})


def test_the_days_reach_what_matters():
    reached = set().union(*(day.reached for day in days(Day)))
    assert not {
        f"a crossing at {SZOKOLYA}",
        f"a crossing at {NAGYOROSZI}",
        "a following train waits at the signal",
        "a train follows another past the junction",
        "a long train fouls the section behind",
        "running through",
        "setting back into an unstaffed station",
        "entry with no coverage",
        "refused jam",
        "accepted cancel_authority",
        "accepted cancel_crossing",
        "accepted cut_short",
        "accepted stable_train",
        *(f"tried {do}" for do in BY_NAME),
    }.difference(reached)


def test_the_unruly_days_reach_what_matters():
    reached = set().union(*(day.reached for day in days(UnrulyDay)))
    assert not {
        "irregular moved_without_authority",
        "irregular moved_before_read_back",
        "irregular entered_without_admission",
        "irregular beyond_authority",
        "irregular unknown_number",
        "refused stray_in_station",
        "accepted resolve_irregularity",
    }.difference(reached)


def no_obstacle(_):
    return ()


def blind_to_strays(state, section, besides):
    return section_holders(replace(state, strays=()), section, besides=besides)


# What is broken, the kind of day that shows it, and what the model must then say.
SABOTAGE = {
    "section_free": ([(path, "section_free", no_obstacle)], Day, "both be on section"),
    "track_free": ([(path, "track_free", no_obstacle)], Day, "both be on track"),
    "berth_free": ([(trains, "berth_free", no_obstacle)], Day, "both be on"),
    "too_long": ([(Move, "too_long", False)], Day, "both be on section"),
    # In an ordinary crossing each of these two covers for the other.
    "enters_alone": (
        [(path, "enters_alone", no_obstacle), (meeting, "second_stops_at_signal", no_obstacle)],
        Day,
        "both be on the entry",
    ),
    "strays": ([(path, "section_holders", blind_to_strays)], UnrulyDay, "was given section"),
}


@pytest.mark.parametrize("rule", SABOTAGE)
def test_the_model_objects_when_a_rule_is_switched_off(monkeypatch, rule):
    patches, kind, objection = SABOTAGE[rule]
    for patch in patches:
        monkeypatch.setattr(*patch)
    with pytest.raises(Danger, match=objection):
        all(kind(seed).play() for seed in range(200))


def test_the_search_finds_a_jam_when_that_rule_is_switched_off(monkeypatch):
    monkeypatch.setattr(jams, "stuck_trains", lambda layout, state: frozenset())
    snapshots = (s for seed in range(200) for s in Day(seed).play().snapshots if not s.cut_short)
    assert any(dead_ends(snapshots, ways_forward))
