"""The spot on the line that a command names, by a chainage or by a place."""

from interlocking import commands as c
from interlocking.chainage import format_chainage
from interlocking.layout import Layout, direction_of
from interlocking.verdict import InvalidError, because
from interlocking.wording import phrase


def where(command: c.Command) -> str:
    """The spot as the journal writes it. It is empty if the command names none."""
    chainage: int | None = getattr(command, "chainage", None)
    place: str | None = getattr(command, "place", None)
    return place or "" if chainage is None else format_chainage(chainage)


def chainage_of(layout: Layout, command: c.Command) -> int | None:
    """The chainage that the command gives, or that of the halt that it names."""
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
    """The sections that meet at a station or a junction, or the one in which a halt lies."""
    return layout.sections_around(place) or (layout.section_near(layout[place].middle).name,)


def _agree(layout: Layout, chainage: int, name: str) -> bool:
    beside = any(each.name in sections_by(layout, name) for each in layout.sections_at(chainage))
    return beside or layout[name].start <= chainage <= layout[name].end


def rear_of(layout: Layout, number: str, head: int, length_m: int | None) -> int | None:
    """The chainage to which the vehicles of a train reach back, if their length is known."""
    return max(head - layout.sign(direction_of(number)) * length_m, 0) if length_m else None


def rear_in_words(layout: Layout, number: str, head: int, length_m: int | None) -> str:
    """A chainage is that of the head, and a crew that comes from behind meets the rear first."""
    rear = rear_of(layout, number, head, length_m)
    if rear is None:
        return phrase(layout, "order.reaches_back_unknown")
    return phrase(layout, "order.reaches_back", chainage=format_chainage(rear))
