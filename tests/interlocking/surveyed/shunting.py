"""Shunting moves a train onto another track, or a little way beyond the signal."""

from datetime import timedelta

from tests.interlocking.surveyed.world import LEADER


def shunt(world, train=None):
    """It takes any track that its permit names, and goes a little way beyond the signal."""
    layout = world.layout
    train = train or world.any_train(lambda x: x.track and not x.legs)
    if not train or world.trains[train.number].failed:
        return
    number, place, vehicles = train.number, layout[train.at], world.trains[train.number]
    common = {"place": place.name, "until": world.sheet.now + timedelta(hours=1)}
    near = [x.name for x in layout.stations if layout.are_neighbours(place.name, x.name)]
    toward = world.dice.choice([None, *(name for name in near if name in vehicles.way)])
    track = world.dice.choice([None, *(track.name for track in place.tracks)])
    world.send("release_lock", number, holder=LEADER, **common)
    reach = {"toward": toward, "track": track, "neighbour_consent": True}
    if not world.send("permit_shunting", number, leader=LEADER, **reach, **common):
        return
    if toward:
        sign = 1 if layout[toward].middle > place.middle else -1
        to = (place.end if sign > 0 else place.start) + sign * world.dice.randint(1, 400)
        is_farther = sign * (to - vehicles.end(sign)) > 0
        if is_farther and not vehicles.first_met(layout, sign, to, world.others(number)):
            vehicles.move(to - vehicles.end(sign))
            vehicles.either_end = True


def leave_the_siding(world, train):
    if world.layout[train.at].is_siding(train.track):
        shunt(world, train)


def end_shunting(world):
    for work in world.sheet.state.works:
        if work.kind == "shunting" and has_ended_its_shunting(world, work):
            ended = {"place": work.place, "leader": LEADER, "secured": True}
            vehicles = world.trains.get(work.train)
            track = vehicles.tracks.get(work.place) if vehicles and not vehicles.failed else None
            is_news = track != work.track and work.track is not None
            world.send("report_shunting_ended", track=track if is_news else None, **ended)
    for work in world.sheet.state.works:
        if not world.sheet.state.work_at("shunting", work.place):
            world.send("report_lock_restored", place=work.place, holder=LEADER)


def has_ended_its_shunting(world, work):
    """A train that can still move draws into the station, onto the track meant if there is room."""
    train, vehicles = world.board(work.train), world.trains.get(work.train)
    if vehicles is None or vehicles.failed or (train and train.legs):
        return True
    if world.is_astray(work.train):
        return False
    place, old = world.layout[work.place], (vehicles.low, dict(vehicles.tracks))
    if vehicles.length <= place.end - place.start:
        vehicles.move(max(place.start - vehicles.low, 0) + min(place.end - vehicles.high, 0))
    elif not vehicles.low <= place.start < place.end <= vehicles.high:
        vehicles.move(min(place.start - vehicles.low, 0) + max(place.end - vehicles.high, 0))
    vehicles.tracks[place.name] = work.track or train.track
    if vehicles.overlaps(world.layout, world.others(work.train)):
        vehicles.move(old[0] - vehicles.low)
        vehicles.tracks = old[1]
    return True
