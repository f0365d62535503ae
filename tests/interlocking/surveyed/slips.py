"""One false report at a time, its exposure, and the irregularities that follow."""

from typing import NamedTuple

from tests.interlocking.surveyed import trains
from tests.interlocking.surveyed.world import WHY


class Slip(NamedTuple):
    train: str
    entry: int
    do: str
    speaker: str
    """The number under which the train's vehicles now run."""

    @property
    def is_misheard(self):
        return self.do in ("report_stop", "report_failure")


def make_a_slip(world):
    if world.slip or not (train := world.any_train(lambda train: train.legs)):
        return
    leg, vehicles = train.legs[0], world.trains[train.number]
    ends = sorted(world.layout[name].middle for name in (leg.origin, leg.to))
    misheard = max(vehicles.low + world.dice.randint(-1000, 1000), 0)
    chainage = world.dice.choice([world.dice.randint(*ends), misheard])
    do, fields = world.dice.choice(
        [
            ("report_arrival", {"place": leg.to}),
            ("report_arrival", {"place": leg.to}),
            ("report_departure", {"place": leg.origin, "whole": True}),
            ("report_passed", {"place": world.layout.between(leg.origin, leg.to)[1]}),
            ("report_stop", {"chainage": chainage}),
            ("report_failure", {"chainage": chainage}),
            ("report_coupled", {}),
        ]
    )
    world.slip = Slip(train.number, world.sheet.entry + 1, do, train.number)
    world.send(do, train.number, **fields)
    if not world.last.events:
        world.slip = None
        return
    world.said.append("# That was a slip.")
    vehicles.failed |= do == "report_failure" and world.dice.random() < 0.8
    if do == "report_arrival" and world.dice.random() < 0.2:
        number, origin, to = trains.any_run(world, leg.to)
        world.send("open_train", number, origin=origin, to=to, continues=train.number)


def expose_the_slip(world):
    """The crew says where it stands, or the slip is taken back, or both.

    Only the failed train could contradict a coupling, and the name of a station in which a
    train partly stands contradicts nothing, so then the slip is always taken back.
    """
    if not world.slip:
        return
    number, luck = world.slip.speaker, world.dice.random()
    vehicles, has_moved_on = world.trains[number], number != world.slip.train
    luck = 1 if has_moved_on else luck
    word = "report_failure" if vehicles.failed else "report_stop"
    station = world.layout.station_at(vehicles.end(world.sign(number)))
    if station and station.name in vehicles.way and luck < 0.2:
        word = world.dice.choice([word, "report_failure"])
        world.send(word, number, place=station.name)
        vehicles.failed = word == "report_failure"
    elif world.slip.do != "report_coupled" and luck > 0.3:
        world.send(word, number, **world.spot(number))
    if luck < 0.5 or world.slip.do == "report_coupled":
        world.send("retract_report", number, entry=world.slip.entry, **WHY)
        if vehicles.failed and (train := world.board(number)) and not train.failed:
            world.send("report_failure", number, **world.spot(number))
    state, world.slip = world.sheet.state, None
    heir = next((train for train in state.trains if train.continues == number), None)
    if heir and not state.in_use(number):
        # It had come in after all, so the new number is really its own.
        world.trains[heir.number] = world.trains.pop(number)
        world.trains[heir.number].tracks = {heir.at: heir.track} if heir.track else {}
        trains.do_the_paperwork(world, heir.number)


def cancel_phantoms(world):
    """A number that was opened for vehicles that never came is given up."""
    for train in () if world.slip else world.sheet.state.trains:
        if train.number not in world.trains:
            world.send("cancel_train", train.number, wreck=train.failed, **WHY)
            world.send("stable_train", train.number, **WHY)


def resolve(world):
    for stray in () if world.slip else world.sheet.state.strays:
        if stray.train not in world.trains:
            world.sheet.send("resolve_irregularity", stray.train, place=None, **WHY)
        elif world.send("resolve_irregularity", stray.train, **world.spot(stray.train), **WHY):
            trains.do_the_paperwork(world, stray.train)
