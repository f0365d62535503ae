"""What must hold of the board whenever every slip has been exposed."""

from interlocking.ground.whereabouts import whereabouts
from interlocking.trains.dangers import dangers
from tests.interlocking.surveyed import crews


def check(world):
    world.put_away()
    for number, vehicles in world.trains.items():
        if (train := world.board(number)) and not world.is_astray(number):
            crews.set_route(world.layout, train, vehicles)
    if world.slip:
        return
    held = {ground for each in whereabouts(world.sheet.state) for ground in each.ground}
    for work in world.sheet.state.works:
        held |= {*work.closes, (work.place, work.track)}
    for name, vehicles in (*world.trains.items(), *world.wagons.items()):
        for ground, *_ in vehicles.pieces(world.layout):
            assert ground in held, world.story(f"{name} is on {ground}, which is shown as free")
    named = {danger.train for danger in dangers(world.sheet.scene)}
    for number in world.trains.keys() - named:
        if met := runs_into(world, number):
            raise AssertionError(world.story(f"{number} has leave over vehicles on {met}"))


def runs_into(world, number):
    """A rescue and a train with leave onto the line go on sight, as does one on its own track."""
    train, vehicles = world.board(number), world.trains[number]
    if not (world.may_move(number) and (met := world.first_met(number))):
        return None
    on_sight = train.kind == "rescue" or train.legs[-1].limit == "line"
    own_track = isinstance(met[2], tuple) and vehicles.touches(world.layout, met[2][0])
    return None if on_sight or own_track else met[2]
