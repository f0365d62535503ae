"""Trains come onto the line, change their number, and are given up."""

from itertools import permutations
from math import inf

from tests.interlocking.surveyed.ground import Vehicles, extent, ways
from tests.interlocking.surveyed.world import LEADER, WHY

LENGTHS = (None, 40, 100, 140, 180, 230, 260, 450, 580)
PAPERWORK = {
    "check_in": {"driver": "Mozdonyvezető", "phone": "+36 30 000 0000", "shunting_leader": LEADER},
    "confirm_keys": {},
    "record_permit": {"reference": "Próba", "requested_on": "2025-01-01"},
}


def any_run(world, origin=None):
    runs = [
        (one.name, other.name, direction)
        for one, other in permutations(world.layout.stations, 2)
        for direction in ("even", "odd")
        if origin in (None, one.name) and world.layout.route(one.name, other.name, direction)
    ]
    origin, to, direction = world.dice.choice(runs)
    return str(next(world.numbers) + (direction == "odd")), origin, to


def open_train(world, kind="freight", run=None):
    if len(world.trains) >= (5 if kind == "rescue" else 2):
        return
    number, origin, to = run or any_run(world)
    lengths = [length_m for length_m in LENGTHS if may_run(world, length_m or 0)]
    length_m = world.dice.choice((20, 20, 120) if kind == "rescue" else lengths)
    if not world.send("open_train", number, origin=origin, to=to, kind=kind, length_m=length_m):
        return
    way = next(way for way in ways(world.layout) if {origin, to} <= set(way))
    sign, track = world.sign(number), world.board(number).track
    head = int(extent(world.layout, way, origin)[::sign][1]) - sign * 5
    ends = sorted((head, head - sign * (length_m or 100)))
    world.trains[number] = Vehicles(way, *ends, {origin: track} if track else {})
    do_the_paperwork(world, number)


def may_run(world, length_m):
    return length_m <= (world.layout.switches.max_length_m or inf)


def do_the_paperwork(world, number):
    for do, fields in PAPERWORK.items():
        world.send(do, number, **fields)


def renumber(world, train=None):
    if train := train or world.any_train(lambda train: not train.legs):
        number, origin, to = any_run(world, train.at)
        kind = world.dice.choice(["freight", train.kind])
        kind = kind if may_run(world, train.length_m or 0) else "rescue"
        opened = {"origin": origin, "to": to, "kind": kind, "continues": train.number}
        vehicles = world.trains.pop(train.number)
        if world.send("open_train", number, **opened):
            world.trains[number], vehicles.either_end = vehicles, False
            world.hand_on(train.number, number)
            do_the_paperwork(world, number)
        else:
            world.trains[train.number] = vehicles


def give_up(world, train=None):
    """A wreck stays where it is. Stabled vehicles, and cleared ones, are out of the way."""
    if world.wagons and world.dice.random() < 0.3:
        clear(world, world.dice.choice(list(world.wagons)))
    if not (train := train or world.any_train()):
        return
    number = train.number
    if world.slip and world.slip.speaker == number:
        return
    if train.leave and not train.under_way and has_not_started(world, train):
        world.send("cancel_authority", number, standing=True)
    elif world.send("cancel_train", number, wreck=world.trains[number].failed, **WHY):
        if train.stranded:
            world.wagons[world.sheet.state.obstructions[-1].number] = world.trains.pop(number)
        elif not world.board(number) or world.send("stable_train", number, **WHY):
            world.trains.pop(number, None)


def clear(world, number):
    if world.send("clear_obstruction", obstruction=number, person=LEADER, speed_kmh=40):
        world.wagons.pop(number, None)


def has_not_started(world, train):
    vehicles = world.trains[train.number]
    start, end = extent(world.layout, vehicles.way, train.at)
    return start < vehicles.end(world.sign(train.number)) < end and not vehicles.has_moved
