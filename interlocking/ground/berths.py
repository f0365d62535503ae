"""A berth is the room that a standing train takes up: its track, and any section under its tail."""

from collections.abc import Iterator
from dataclasses import dataclass

from interlocking.ground.closures import in_the_way
from interlocking.ground.path import obstructed, standing_on
from interlocking.ground.whereabouts import choose_track, section_holders, track_holders
from interlocking.layout import Direction, direction_of, opposite
from interlocking.state import State, Train
from interlocking.verdict import Reason, Scene, because


@dataclass(frozen=True)
class Berth:
    place: str
    track: str | None = None
    tail: tuple[str, ...] = ()


def berth_at(scene: Scene, place: str, number: str, length_m: int | None) -> Berth:
    """Return the berth of a train that comes to `place` in its own direction."""
    direction = direction_of(number)
    track = choose_track(scene.state, scene.layout[place], direction, number)
    return berth_on(scene, place, track, direction, length_m)


def berth_on(
    scene: Scene, place: str, track: str | None, came: Direction, length_m: int | None
) -> Berth:
    """Return the berth on a given track for a train that arrived in the direction `came`."""
    named = scene.layout[place].track(track or "")
    if named is None or scene.layout[place].has_room(named, length_m):
        return Berth(place, track)
    behind = scene.layout.onward(place, opposite(came))
    return Berth(place, track, tuple(section.name for section, _ in behind))


def length_on_track(state: State, train: Train, place: str, track: str | None) -> int | None:
    """Return the length of the train plus all that is known to stand on that track already."""
    lengths = [each.length_m for each in (train, *standing_on(state, train, place, track))]
    lengths += (x.length_m for x in state.obstructions if (place, track) in x.tracks)
    return sum(filter(None, lengths)) or None


def may_join(state: State, number: str, holder: str) -> bool:
    """Return whether a train may be shunted up to `holder`: as a rescue, or to a failed train."""
    train, other = state.train(number), state.train(holder)
    if train is None or other is None or other.leave or state.stray(holder):
        return False
    return train.kind == "rescue" or (other.failed and not train.failed)


def berth_obstacles(scene: Scene, berth: Berth, besides: str) -> Iterator[Reason]:
    if berth.track:
        for holder in track_holders(scene.state, berth.place, berth.track, besides=besides):
            if not may_join(scene.state, besides, holder):
                yield because("track_held", other=holder, place=berth.place, track=berth.track)
    for obstruction in scene.state.obstructions:
        # A train that is in the station already may have been shunted up to the obstruction.
        under = (berth.place, berth.track) in obstruction.tracks and not scene.state.train(besides)
        if under or set(obstruction.sections) & set(berth.tail):
            yield obstructed(obstruction)
    for work in scene.state.works:
        on_it = berth.track and (work.place, work.track) == (berth.place, berth.track)
        if (on_it and work.train != besides) or set(work.closes) & set(berth.tail):
            yield in_the_way(work)
    for section in berth.tail:
        for holder in section_holders(scene.state, section, besides=besides):
            yield because("section_held", other=holder, section=section)
