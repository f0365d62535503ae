"""Rescues are sent out, and couple to whatever failed vehicles they meet."""

from interlocking.events import TrainsCoupled, TrainsJoined, WagonsCoupled
from tests.interlocking.surveyed import dispatcher, drivers, trains


def send_rescue(world):
    needed = [x for x in (world.trains | world.wagons).values() if x.failed]
    idle = world.any_train(lambda train: is_looking(world, train))
    if not needed or (idle and world.dice.random() > 0.1):
        return
    load = world.dice.choice(needed)
    for _ in range(10):
        _, origin, to = run = trains.any_run(world)
        low, high = sorted(world.layout[name].middle for name in (origin, to))
        leads_there = {origin, to} <= set(load.way) and low - 400 < load.low < high + 400
        if leads_there and not world.layout[origin].unstaffed:
            trains.open_train(world, "rescue", run)
            return


def is_looking(world, train):
    loaded = world.trains[train.number].length > 120
    return train.kind == "rescue" and not (train.coupled or train.failed or loaded or train.ended)


def help_on(world):
    """A rescue goes on briskly, since chance alone seldom brings one to its train."""
    if train := world.any_train(lambda train: train.kind == "rescue" and not train.failed):
        number = train.number
        for act in (dispatcher.follow_advice, drivers.drive, drivers.report_progress, couple):
            if (train := world.board(number)) and number in world.trains:
                act(world, train)


def couple(world, train=None):
    train = train or world.any_train(lambda train: train.kind == "rescue")
    if (
        not train
        or (world.slip and not world.slip.is_misheard)
        or world.is_astray(train.number)
        or world.trains[train.number].failed
    ):
        return
    number, sign, vehicles = train.number, world.sign(train.number), world.trains[train.number]
    met = vehicles.first_met(world.layout, sign, vehicles.end(sign) + sign, world.others(number))
    if not (met and met[1].failed):
        return
    load, before = met[1], {x.number for x in world.sheet.state.obstructions}
    name = next(name for name, x in (world.trains | world.wagons).items() if x is load)
    whole = name in world.wagons or load.length < 60 or world.dice.random() < 0.7
    other = name if name in world.trains and world.dice.random() < 0.5 else None
    world.send("report_coupled", number, other=other, whole=whole)
    kinds = (TrainsCoupled, TrainsJoined, WagonsCoupled)
    if any(isinstance(event, kinds) for event in world.last.events):
        world.hand_on(name, number)
        (world.trains if name in world.trains else world.wagons).pop(name)
        taken = load.length if whole else load.length // 2
        vehicles.lengthen(sign, taken)
        vehicles.tracks, vehicles.either_end = load.tracks | vehicles.tracks, True
        for new in {x.number for x in world.sheet.state.obstructions} - before:
            load.lengthen(-sign, -taken)
            world.wagons[new] = load
