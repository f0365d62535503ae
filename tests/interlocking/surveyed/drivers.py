"""Drivers move within their leave, and report what is true."""

from math import inf

from interlocking.ground.whereabouts import signal_chainage
from tests.interlocking.surveyed import crews, dispatcher
from tests.interlocking.surveyed.ground import extent


def move(world, train=None, all_the_way=False):
    train = train or world.any_train(lambda train: world.may_move(train.number))
    if not (train and world.may_move(train.number)):
        return
    vehicles, sign = world.trains[train.number], world.layout.sign(train.heading)
    crews.set_route(world.layout, train, vehicles)
    room = sign * (crews.end_of_leave(world.layout, train, vehicles) - vehicles.end(sign))
    if met := world.first_met(train.number):
        room = min(room, met[0])
    if room > 0:
        short = world.dice.randint(1, min(room, 700))
        choices = (room, room, short, room - short + 1, world.dice.randint(1, room))
        vehicles.move(sign * (room if all_the_way else world.dice.choice(choices)))
        vehicles.has_moved = True
        for name in (vehicles.way[0], vehicles.way[-1]):
            run_into_a_neighbours_station(world, vehicles, name, sign)
        crews.set_route(world.layout, train, vehicles)


def drive(world, train):
    move(world, train, all_the_way=True)


def run_into_a_neighbours_station(world, vehicles, name, sign):
    """The board does not know a neighbour's tracks, so no train stands across their edge."""
    near, far = extent(world.layout, vehicles.way, name)[::sign]
    if abs(far) == inf and sign * (vehicles.end(sign) - near) > 0:
        vehicles.move(near + sign * (vehicles.length + 1) - vehicles.end(sign))


def report_progress(world, train=None):
    if not (train := train or world.any_train(lambda train: crews.leave_in_force(train))):
        return
    layout, number, vehicles = world.layout, train.number, world.trains[train.number]
    sign = layout.sign(train.heading)
    for leg in reversed(crews.leave_in_force(train)):
        signal = signal_chainage(layout, leg.origin, leg.to, train.heading)
        junctions = layout.between(leg.origin, leg.to)[1:-1]
        cleared = [x for x in junctions if is_past(vehicles, layout[x].edges, sign)]
        if leg.enters and crews.has_arrived(layout, vehicles, leg.to, sign):
            if world.send("report_arrival", number, place=leg.to):
                vehicles.has_moved = False
        elif vehicles.end(sign) == signal and not leg.enters:
            world.send("report_stop_at_signal", number, place=layout.end_of(leg.origin, leg.to))
        elif cleared and len(leg.sections) > 1:
            world.send("report_passed", number, place=cleared[0])
        elif leg.returning or not vehicles.has_moved or (junctions and not leg.sections[1:]):
            continue
        elif is_past(vehicles, extent(layout, vehicles.way, leg.origin)[::sign][1:], sign):
            world.send("report_departure", number, place=leg.origin, whole=True)
        elif leg.origin == train.at:
            world.send("report_departure", number, place=leg.origin, whole=False)
        else:
            continue
        return


def is_past(vehicles, chainages, sign):
    return all(sign * (vehicles.end(-sign) - chainage) > 0 for chainage in chainages)


def report_standing(world, train=None, do="report_stop"):
    ordered = world.any_train(lambda train: train.stop_ordered_at)
    train = train or ordered or world.any_train(lambda train: not train.waiting_to_start)
    if train and (fields := world.spot(train.number)):
        world.send(do, train.number, **fields)
        return True
    return False


def stop(world, train):
    dispatcher.order_stop(world, train)
    report_standing(world, train)
    train, vehicles = world.board(train.number), world.trains.get(train.number)
    if train and vehicles and train.stranded and vehicles.is_inside(world.layout, train.at):
        world.send("report_arrival", train.number, place=train.at)


def break_down(world):
    train = world.any_train(lambda train: not train.waiting_to_start)
    if train and report_standing(world, train, "report_failure") and train.number in world.trains:
        world.trains[train.number].failed = True


def repair(world, train=None):
    if train := train or world.any_train(lambda train: world.trains[train.number].failed):
        world.trains[train.number].failed = False
        world.send("report_ready", train.number)
