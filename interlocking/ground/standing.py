"""These rules, the product's own, say what a train covers when its crew says where it stands.

Stops, failures, couplings, setting back and the end of an irregularity all use them. A chainage is
that of the train's head, and the train reaches back from there by its length.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from interlocking import events as e
from interlocking.ground.berths import berth_on
from interlocking.ground.routing import past_junction_signal
from interlocking.ground.timing import running_time
from interlocking.ground.whereabouts import (
    ends_of,
    on_the_way,
    possible_tracks,
    sections_over,
    sections_touched,
    tracks_of,
)
from interlocking.layout import Layout, opposite
from interlocking.state import Leg, StationTrack, Train
from interlocking.verdict import InvalidError, Scene, because

_Item = TypeVar("_Item")


def leg_over(layout: Layout, train: Train, chainage: int) -> Leg | None:
    """Return the leg on which the train may lawfully have its head at a chainage, or None."""
    held = {place for place, _ in tracks_of(train)}
    for leg in train.legs:
        head = on_the_way(layout, leg.origin, leg.to, chainage)
        if head is not None and head in (leg.stopped_at, leg.seen_at):
            return leg
        if head is None or not leg.in_force:
            continue
        if layout.station_at(head, [leg.to]):
            return leg if leg.enters or (train.stranded and leg.to in held) else None
        far = layout.station_at(head, [leg.origin]) if leg.returning else None
        if far and far.tracks and far.name not in held:
            return None
        if past_junction_signal(layout, leg, head) and not leg.enters:
            return None
        if set(sections_over(layout, leg.origin, leg.to, head)) & set(leg.sections):
            return leg
    return None


def running_on(scene: Scene, train: Train, leg: Leg, *, clear: bool = True) -> list[e.Event]:
    """Return the unrecorded departures and arrivals that must have brought the train onto `leg`.

    Unless `clear` is true, the train keeps its ground in the station that it left last.
    """
    events: list[e.Event] = []
    for each in train.legs[: train.legs.index(leg) + 1]:
        if each.progress == "standing":
            stays = each == leg and not clear
            keeps_track = stays or scene.layout[each.origin].unstaffed
            events.append(
                e.Departed(
                    train=train.number,
                    origin=each.origin,
                    to=each.to,
                    keeps_track=keeps_track,
                    keeps_tail=stays,
                    due=each.due,
                    implied=True,
                )
            )
        if each != leg:
            berth = berth_on(scene, each.to, each.track, train.direction, train.length_m)
            arrived = e.Arrived(
                train=train.number, origin=each.origin, to=each.to, at=scene.now, through=True
            )
            events.append(replace(arrived, track=each.track, tail=berth.tail))
    return events


def departing(scene: Scene, train: Train, leg: Leg, *, clear: bool) -> list[e.Event]:
    """Return the events of a reported departure onto `leg`, and of the movements it implies."""
    *before, departed = running_on(scene, train, leg, clear=clear)
    assert isinstance(departed, e.Departed)
    due = scene.now + running_time(scene.layout, train, leg.origin, leg.to)
    return [*before, replace(departed, implied=False, due=due)]


def stopping_on_the_line(
    scene: Scene,
    train: Train,
    leg: Leg,
    chainage: int,
    *,
    ends_leave: bool,
    track: str | None = None,
) -> list[e.Event]:
    """Return the events that leave the train standing with its head at a chainage on `leg`."""
    head = on_the_way(scene.layout, leg.origin, leg.to, chainage)
    assert head is not None
    events = running_on(scene, train, leg, clear=False)
    if leg.stopped_at != head:
        ends = {"train": train.number, "origin": leg.origin, "to": leg.to}
        events.append(e.StoppedOnLine(**ends, chainage=head))
    if ends_leave:
        events += ending_leave(scene.after(events).state[train.number])
    train = scene.after(events).state[train.number]
    if ends_leave or train.stranded:
        return [*events, *restating(train, stranded_at(scene, train, head, track))]
    return [*events, *restating(train, covering(scene, train, head, track))]


def stopping_in_station(scene: Scene, train: Train) -> list[e.Event]:
    """Return the events that leave the whole train standing in its station with no leave."""
    events = list(ending_leave(train))
    train = scene.after(events).state[train.number]
    at_rest = replace(train, legs=(), requested=False, stop_ordered_at=None)
    if train.under_way:
        at_rest = on_tracks(at_rest, ((train.at, x) for x in possible_tracks(train, train.at)))
    return [*events, *restating(train, at_rest)]


def on_tracks(train: Train, tracks: Iterable[StationTrack]) -> Train:
    """Return the train holding `tracks` too. A sole track in its station becomes its own."""
    more = joined(train.fouls, (track for track in tracks if track not in tracks_of(train)))
    here = [track for place, track in more if place == train.at]
    own = train.track or (here[0] if len(here) == 1 else None)
    return replace(train, track=own, fouls=tuple(each for each in more if each != (train.at, own)))


def ending_leave(train: Train) -> Iterator[e.Event]:
    """Yield the events that withdraw the train's leave, each with words to say to the crew."""
    for leg in reversed(train.leave):
        if leg.progress == "standing":
            yield e.LeaveCancelled(train=train.number, origin=leg.origin, to=leg.to)
        else:
            yield e.LeaveEnded(train=train.number)


def restating(old: Train, new: Train) -> list[e.Event]:
    """Return the event that changes `old` into `new`, or no event if the two are the same."""
    return [] if old == new else [e.TrainRestated(train=new.number, value=new)]


def stranded_at(scene: Scene, train: Train, head: int, track: str | None = None) -> Train:
    """Return the train with no leave, holding the ground under it and any not reported clear.

    Its leg points in the direction of its number again, even if it was setting back.
    """
    layout, leg, sign = scene.layout, train.legs[0], scene.layout.sign(train.direction)
    origin, to = train.at, leg.origin if leg.returning else leg.to
    rear, front = ends_of(layout, train, head)
    path = layout.path(origin, to)
    under = sections_over(layout, origin, to, rear, front)
    sections = [s for s in path[: path.index(under[-1]) + 1] if s in under or s in leg.sections]
    near, far = (sorted((sign * layout[x].start, sign * layout[x].end)) for x in (origin, to))
    in_origin, in_to = sign * rear < near[1], sign * front > far[0]
    ends = [end for end, there in ((origin, in_origin), (to, in_to)) if there]
    if track and not any(layout[end].track(track) for end in ends):
        raise InvalidError(because("no_track_under", field="track", train=train.number))
    behind = _tracks_under(scene, train, origin, head, track) if in_origin else []
    ahead = _tracks_under(scene, train, to, head, track) if in_to else []
    touched = sections_touched(layout, rear, front)
    at_a_station = in_origin or (in_to and front != head)
    tail = tuple(name for name in train.tail if at_a_station or name in touched)
    if in_origin and not tail:
        tail = berth_on(
            scene, origin, next(iter(behind), None), train.direction, train.length_m
        ).tail
        if train.length_m and sign * rear < near[0]:
            tail = tuple(s.name for s, _ in layout.onward(origin, opposite(train.direction)))
    spent = Leg(
        origin,
        to,
        tuple(sections),
        permission=None if leg.returning else leg.permission,
        authority="line",
        in_force=True,
        progress="stopped",
        stopped_at=head,
        due=leg.due,
        spent=True,
        given_at=leg.given_at,
    )
    own = behind[0] if len(behind) == 1 else None
    if leg.returning and leg.track in behind:
        own = leg.track
    fouls = [*((origin, name) for name in behind if name != own), *((to, name) for name in ahead)]
    return replace(
        train,
        route=train.route if to in train.route else (*train.behind, origin, to),
        track=own,
        tail=tail,
        fouls=tuple(fouls),
        legs=(spent,),
        backed=train.backed or leg.returning,
        requested=False,
        stop_ordered_at=None,
    )


def covering(scene: Scene, train: Train, head: int, track: str | None = None) -> Train:
    """Return the train with its leave kept, holding again the ground under it at a chainage.

    At an unstaffed station the train also keeps the track that it left (section 8.1.3).
    """
    leg = train.legs[0]
    under = stranded_at(scene, train, head, track)
    if leg.returning:
        return replace(train, tail=joined(train.tail, under.tail))
    path = scene.layout.path(leg.origin, leg.to)
    sections = tuple(s for s in path if s in leg.sections or s in under.legs[0].sections)
    kept = train.track if scene.layout[train.at].unstaffed else None
    # If the board never knew the train's track, the station's staff look after that track.
    known = track or possible_tracks(train, train.at)
    beneath = [x for x in tracks_of(under) if x in train.fouls or (known and x[0] == train.at)]
    legs = (replace(leg, sections=sections), *train.legs[1:])
    return on_tracks(replace(train, track=kept, tail=under.tail, fouls=(), legs=legs), beneath)


def joined(*groups: Iterable[_Item]) -> tuple[_Item, ...]:
    """Return the items of all the groups in their order, without duplicates."""
    return tuple(dict.fromkeys(item for group in groups for item in group))


def _tracks_under(
    scene: Scene, train: Train, place: str, head: int, named: str | None
) -> list[str]:
    """Return the tracks of a station on which a part of the train may stand."""
    station, leg = scene.layout[place], train.legs[0]
    if named and station.track(named):
        return [named]
    if known := possible_tracks(train, place):
        return list(known)
    doubted = leg.returning or train.backed or train.coupled
    doubted = doubted or (place != train.at and train.kind == "rescue")
    if doubted and leg.authority and not scene.layout.station_at(head, [place]):
        # The train only might reach into the station, and its leave gave it no track there.
        return []
    others = (other for other in scene.state.trains if other.number != train.number)
    taken = {other.track for other in others if other.stands_at(place)}
    usable = [track.name for track in station.tracks_for(train.direction)]
    return [name for name in usable if name not in taken] or usable
