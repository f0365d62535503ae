"""This rule, the product's own, remembers the tracks that a train has given up.

The report that freed a track may be a mistake. If the train then says that it stands in that
station and names no track, this memory says which tracks it must hold again.
"""

from collections.abc import Iterator

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.spots import is_on_named_track
from interlocking.ground.standing import joined
from interlocking.ground.whereabouts import tracks_of
from interlocking.state import State, StationTrack, Train


def tracks_left(
    before: State, after: State, command: c.Command, events: tuple[e.Event, ...]
) -> Iterator[e.TracksLeft]:
    """Yield an event for each train whose list of given-up tracks the command has changed."""
    for train in after.trains:
        old = before.train(train.number) or before.train(train.continues or "")
        if old is None or old is train:
            continue
        left = {x.origin for x in events if isinstance(x, e.Departed) and x.train == train.number}
        remembered = (track for track in old.left_tracks if track[0] not in left)
        near = {old.at, train.at, *train.behind[-1:], *train.ahead[:1]}
        near.update(end for leg in train.legs for end in (leg.origin, leg.to))
        near -= set(_stations_with_a_named_track(before, train, command, events))
        inherited = _inherited_tracks(before, train, events)
        tracks = tuple(
            track
            for track in joined(remembered, _may_have_been_on(old), inherited)
            if track[0] in near and track not in tracks_of(train)
        )
        if tracks != train.left_tracks:
            yield e.TracksLeft(train=train.number, tracks=tracks)


def _may_have_been_on(train: Train) -> Iterator[StationTrack]:
    """Return the train's tracks, except those promised with leave that never came into force."""
    unused = {(leg.to, leg.track) for leg in train.legs if not leg.in_force}
    return (track for track in tracks_of(train) if track not in unused)


def _inherited_tracks(
    before: State, train: Train, events: tuple[e.Event, ...]
) -> Iterator[StationTrack]:
    for event in events:
        if isinstance(event, e.TrainsCoupled | e.TrainsJoined) and event.train == train.number:
            yield from before[event.other].left_tracks


def _stations_with_a_named_track(
    before: State, train: Train, command: c.Command, events: tuple[e.Event, ...]
) -> Iterator[str]:
    """Yield the stations in which the command has said which track the train is on."""
    if getattr(command, "train", None) == train.number:
        yield from (x[0] for x in tracks_of(train) if is_on_named_track(before, command, x))
    yield from (
        x.place for x in events if isinstance(x, e.TrainShunted) and x.train == train.number
    )
