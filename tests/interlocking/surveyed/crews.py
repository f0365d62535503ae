"""How crews move within their leave, and what they can truly say."""

from interlocking.ground.whereabouts import signal_chainage
from tests.interlocking.surveyed.ground import extent, ways


def leave_in_force(train):
    legs = []
    for leg in train.leave:
        if not leg.in_force or (legs and not legs[-1].enters):
            break
        legs.append(leg)
    return legs


def set_route(layout, train, vehicles):
    """The points lie as its leave says, except those that the train is standing on."""
    for leg in leave_in_force(train):
        if not {leg.origin, leg.to} <= set(vehicles.way):
            vehicles.way = next(way for way in ways(layout) if {leg.origin, leg.to} <= set(way))
        if leg.track and not (vehicles.touches(layout, leg.to) and leg.to in vehicles.tracks):
            vehicles.tracks[leg.to] = leg.track
    own = {leg.to for leg in leave_in_force(train) if leg.track}
    vehicles.tracks = {
        place: track
        for place, track in vehicles.tracks.items()
        if place in own or vehicles.touches(layout, place)
    }


def end_of_leave(layout, train, vehicles):
    """The farthest chainage to which the leading end may go, or None."""
    if not (legs := leave_in_force(train)):
        return None
    leg, sign = legs[-1], layout.sign(train.heading)
    if not leg.enters:
        return signal_chainage(layout, leg.origin, leg.to, train.heading)
    near, far = extent(layout, vehicles.way, leg.to)[::sign]
    return far - sign if layout[leg.to].tracks else int(near) + sign * (vehicles.length + 1)


def has_arrived(layout, vehicles, station, sign):
    """It is wholly inside, or is longer than its track and has drawn past the middle."""
    place = layout[station]
    if vehicles.is_inside(layout, station):
        return True
    track = place.track(vehicles.tracks.get(station, ""))
    front = vehicles.end(sign)
    drawn_in = sign * (front - place.middle) > 0 and place.start < front < place.end
    return bool(track) and drawn_in and not place.has_room(track, vehicles.length)


def spot(layout, vehicles, sign, dice):
    """The fields in which a crew says where its train stands."""
    head = vehicles.end(-sign if vehicles.either_end and dice.random() < 0.5 else sign)
    stations = [name for name in vehicles.way if layout[name].is_station]
    for name in stations:
        start, end = extent(layout, vehicles.way, name)
        if vehicles.is_inside(layout, name) and not layout[name].tracks:
            return {"place": name}
        if start <= head <= end and not layout[name].tracks:
            head = vehicles.end(1 if head == vehicles.low else -1)
        if vehicles.is_inside(layout, name) and dice.random() < 0.5:
            return {"place": name} | named_track(layout, vehicles, dice)
    fields = {"chainage": head} | named_track(layout, vehicles, dice)
    if len(layout.sections_at(head)) > 1 and not layout.station_at(head, stations):
        beyond = (name for name in stations if layout[name].middle > head)
        fields["place"] = next(beyond, None)
    return fields


def named_track(layout, vehicles, dice):
    under = [track for place, track in vehicles.tracks.items() if vehicles.touches(layout, place)]
    return {"track": under[0]} if under and dice.random() < 0.4 else {}
