"""Who holds each section and each station track."""

from collections.abc import Iterator

from interlocking.layout import Direction, Place
from interlocking.state import State, StationTrack, Train


def sections_of(train: Train) -> tuple[str, ...]:
    return (*train.tail, *(section for leg in train.legs for section in leg.sections))


def tracks_of(train: Train) -> Iterator[StationTrack]:
    if train.track:
        yield train.at, train.track
    yield from ((leg.to, leg.track) for leg in train.legs if leg.track)


def section_holders(state: State, section: str, *, besides: str = "") -> list[str]:
    holders = {train.number for train in state.trains if section in sections_of(train)}
    holders |= {stray.train for stray in state.strays if section in stray.sections}
    return sorted(holders - {besides})


def track_holders(state: State, place: str, track: str, *, besides: str = "") -> list[str]:
    holders = {train.number for train in state.trains if (place, track) in tracks_of(train)}
    holders |= {stray.train for stray in state.strays if (place, track) in stray.tracks}
    return sorted(holders - {besides})


def choose_track(
    state: State,
    place: Place,
    direction: Direction,
    train: str,
    *wishes: str | None,
    length_m: int | None = None,
) -> str | None:
    """The track for a train: a free one, by its wishes in order; failing that, a held one."""
    usable = [track.name for track in place.tracks_for(direction, length_m)]
    ranked = [*(wish for wish in wishes if wish in usable), *usable]
    closed = {work.track for work in state.works if work.place == place.name}
    open_ = (track for track in ranked if track and track not in closed)
    free = (t for t in open_ if not track_holders(state, place.name, t, besides=train))
    return next(free, ranked[0] if ranked else None)
