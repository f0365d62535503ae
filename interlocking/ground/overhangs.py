"""This rule, the product's own, covers a train that is longer than its track.

Such a train is never wholly inside its station, and a report that it is there does not say which
end reaches out. The train therefore keeps each section beside the station that its vehicles may
have been in, whichever report has brought it to rest, until it leaves or is stabled.
"""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import events as e
from interlocking.ground.berths import length_on_track
from interlocking.ground.standing import joined, restating
from interlocking.state import State, Train
from interlocking.verdict import Scene


def keeping_overhangs(before: State, scene: Scene) -> Iterator[e.Event]:
    """Yield the events that keep sections for overlong trains. `before` precedes the command."""
    for train in scene.state.trains:
        track = None if train.under_way else scene.layout[train.at].track(train.track or "")
        if track is None or (
            train is before.train(train.number) and before.works == scene.state.works
        ):
            continue
        length_m = length_on_track(scene.state, train, train.at, train.track)
        if not scene.layout[train.at].has_room(track, length_m):
            was_in = set(_sections_it_was_in(before, scene.state, train))
            kept = (name for name in scene.layout.sections_around(train.at) if name in was_in)
            yield from restating(train, replace(train, tail=joined(train.tail, kept)))


def _sections_it_was_in(before: State, after: State, train: Train) -> Iterator[str]:
    old = before.train(train.number) or before.train(train.continues or "")
    if old:
        yield from old.tail
        yield from old.legs[0].sections if old.under_way else ()
    if (stray := before.stray(train.number)) and not after.stray(train.number):
        yield from stray.sections
    for work in before.works:
        ended = work.kind == "shunting" and after.work(work.number) is None
        if ended and work.place == train.at and work.train == train.number:
            yield from work.sections
