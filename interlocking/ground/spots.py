"""This module reads the spot on the line that a command names, by a chainage or by a place."""

from interlocking import commands as c
from interlocking.chainage import format_chainage
from interlocking.layout import Layout
from interlocking.state import State, StationTrack
from interlocking.verdict import InvalidError, because
from interlocking.wording import phrase


def where(command: c.Command) -> str:
    """Return the command's spot as the journal writes it, or an empty string if it names none."""
    chainage: int | None = getattr(command, "chainage", None)
    place: str | None = getattr(command, "place", None)
    return place or "" if chainage is None else format_chainage(chainage)


def chainage_of(layout: Layout, command: c.Command) -> int | None:
    """Return the chainage that the command gives, or that of the halt that it names."""
    chainage: int | None = getattr(command, "chainage", None)
    place: str | None = getattr(command, "place", None)
    if chainage is None and place and layout[place].kind == "halt":
        return layout[place].middle
    return chainage


def require_a_spot(
    layout: Layout, command: c.StandingReport | c.AtASpot | c.ResolveIrregularity
) -> None:
    """Raise InvalidError unless the command names one spot on this line."""
    chainage, place = command.chainage, command.place
    if chainage is None and place is None:
        usual = "place" if isinstance(command, c.ResolveIrregularity) else "chainage"
        raise InvalidError(because("field_missing", field=usual))
    if chainage is None:
        station = layout[place] if place and layout[place].is_station else None
    else:
        station = layout.station_at(chainage)
        if not (station or layout.sections_at(chainage)):
            raise InvalidError(because("off_the_line", field="chainage", value=where(command)))
        if place and not _agree(layout, chainage, place):
            facts = {"value": where(command), "place": place}
            raise InvalidError(because("not_at_that_place", field="chainage", **facts))
    if command.track and station and station.track(command.track) is None:
        raise InvalidError(because("unknown_track", field="track", place=station.name))


def sections_by(layout: Layout, place: str) -> tuple[str, ...]:
    """Return the sections that meet at a station or a junction, or the one in which a halt lies."""
    return layout.sections_around(place) or (layout.section_near(layout[place].middle).name,)


def _agree(layout: Layout, chainage: int, name: str) -> bool:
    beside = any(each.name in sections_by(layout, name) for each in layout.sections_at(chainage))
    return beside or layout[name].start <= chainage <= layout[name].end


def stretch_in_words(layout: Layout, stretch: tuple[int, int], length_m: int | None) -> str:
    """Return the words that tell a crew the whole stretch on which vehicles may stand."""
    low, high = map(format_chainage, stretch)
    key = "order.stretch" if length_m else "order.stretch_of_unknown_length"
    return phrase(layout, key, low=low, high=high)


def is_on_named_track(state: State, command: c.Command, track: StationTrack) -> bool:
    """Return whether the command, or the irregular report that it resolves, names the track."""
    if isinstance(command, c.ResolveIrregularity) and command.track is None:
        stray = state.stray(command.train)
        return stray is not None and stray.on_track == track
    says_where = isinstance(command, c.StandingReport | c.ResolveIrregularity)
    return says_where and getattr(command, "track", None) == track[1]
