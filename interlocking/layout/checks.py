"""This module finds the flaws in a layout. The rules and the diagram assume that there are none."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from interlocking.chainage import format_chainage
from interlocking.layout.line import Layout
from interlocking.layout.parts import DIRECTIONS, Place
from interlocking.spelling import plain

LARGEST_FIGURE = 10_000
_AT_LEAST_ONE = ("average_speed_kmh", "max_length_m")
_FARTHEST_SIGNAL_M = 3000
_DIALLABLE = re.compile(
    r"""
    1[0-9]{2}                             # a short number, such as 112
    | (?:\+36|0036|06) (?:
        (?:20|21|30|31|38|50|70)[0-9]{7}  # a Hungarian mobile or nationwide network
        | (?!20|21|30|31|38|50|70)[1-9][0-9]{7}  # a Hungarian landline
    )
    | (?:\+|00)(?!36)[1-9][0-9]{6,14}     # a number abroad
    """,
    re.VERBOSE,
)
_UNFINISHED = (
    *("no_dispatcher", "no_home", "too_few_stations", "not_joined", "junction_at_end"),
    *("no_running_track", "off_the_line", "no_flat_crossing"),
)


@dataclass(frozen=True)
class Flaw:
    code: str
    facts: Mapping[str, str]

    @property
    def unfinished(self) -> bool:
        """Return whether adding to the line can mend the flaw, so that a draft may have it."""
        return self.code in _UNFINISHED


def flaw(code: str, /, **facts: object) -> Flaw:
    return Flaw(code, {name: str(value) for name, value in facts.items()})


def flaws(layout: Layout) -> list[Flaw]:
    """Return the flaws of the first stage with any: names, shape, then what lies on the line."""
    if found := [*_names(layout), *_references(layout), *_directory(layout)]:
        return found
    found = [*_desks(layout), *_keys(layout), *_figures(layout), *_detectors(layout)]
    for place in layout.places:
        found += [*_place(layout, place), *_signals(layout, place)]
    shape = [*_sections(layout)] or [*_tree(layout)]
    found += shape or [*_overlaps(layout), *_along_the_line(layout)]
    return found or [*_flat_crossings(layout)]


def _names(layout: Layout) -> Iterator[Flaw]:
    groups: list[tuple[str, list[str]]] = [
        ("", [layout.name]),
        ("", [layout.rulebook]),
        ("", [desk.code for desk in layout.desks]),
        ("", [desk.name for desk in layout.desks]),
    ]
    whole = (layout.places, layout.sections, layout.level_crossings, layout.flat_crossings)
    groups += [("", [part.name for part in parts]) for parts in (*whole, layout.keys)]
    for listed in (layout.detectors, layout.alarm_limits, layout.alarm_stops):
        groups.append(("", [part.name for part in listed]))
    for place in layout.places:
        for own in (place.tracks, place.signals, place.points):
            groups.append((f"{place.name}, ", [part.name for part in own]))
    for where, names in groups:
        for name, count in Counter(names).items():
            if count > 1:
                yield flaw("name_twice", name=where + name)
            if not _is_clean(name):
                yield flaw("bad_name", name=where + repr(name))


def _is_clean(name: str) -> bool:
    return bool(name) and name.isprintable() and name == plain(name)


def _directory(layout: Layout) -> Iterator[Flaw]:
    """Check the contacts' names, and that each number can be dialled on the public network."""
    for name in _twice(contact.name for contact in layout.directory):
        yield flaw("contact_twice", name=name)
    for contact in layout.directory:
        if not _is_clean(contact.name):
            yield flaw("bad_name", name=repr(contact.name))
        if not _DIALLABLE.fullmatch(contact.dialled):
            yield flaw("bad_phone", name=contact.name, phone=contact.phone)


def _references(layout: Layout) -> Iterator[Flaw]:
    places: list[tuple[str, str | None]] = [(key.name, key.place) for key in layout.keys]
    places += [(s.name, end) for s in layout.sections for end in (s.start, s.end)]
    places += [(p.name, other) for p in layout.places for other in (p.keys_from, p.diverges_to)]
    places += [(x.name, end) for x in layout.flat_crossings for end in (x.place, x.toward)]
    places += [(contact.name, contact.place) for contact in layout.directory]
    keys = [(key.name, key.freed_by) for key in layout.keys]
    desks = [*_assigned_desks(layout), *((stop.station, stop.desk) for stop in layout.alarm_stops)]
    desks += [(contact.name, contact.desk) for contact in layout.directory]
    for code, named, known in (
        ("unknown_place", places, set(layout.by_name)),
        ("unknown_desk", desks, {desk.code for desk in layout.desks}),
        ("unknown_key", keys, {key.name for key in layout.keys}),
    ):
        for part, name in named:
            if name is not None and name not in known:
                yield flaw(code, part=part, name=name)


def _assigned_desks(layout: Layout) -> Iterator[tuple[str, str | None]]:
    """Yield the name of each part that can be assigned to a desk, with that desk."""
    for place in layout.places:
        yield place.name, place.desk
        yield from ((f"{place.name}, {signal.name}", signal.desk) for signal in place.signals)
    yield from ((crossing.name, crossing.desk) for crossing in layout.level_crossings)
    yield from ((x.name, desk) for x in layout.detectors for desk in (x.even_desk, x.odd_desk))


def _desks(layout: Layout) -> Iterator[Flaw]:
    dispatchers = [desk.name for desk in layout.desks if desk.dispatcher]
    if len(dispatchers) != 1:
        yield flaw(
            "two_dispatchers" if dispatchers else "no_dispatcher", names=", ".join(dispatchers)
        )
        return
    homes = {layout.desk_at(place.name) for place in layout.places if place.kind == "staffed"}
    working = {layout.dispatcher.code, *(desk for _, desk in _assigned_desks(layout))}
    for desk in layout.desks:
        if desk.code in working - homes:
            yield flaw("no_home", desk=desk.name)


def _keys(layout: Layout) -> Iterator[Flaw]:
    freed_by = {key.name: key.freed_by for key in layout.keys}
    for key in layout.keys:
        chain, name = set(), key.freed_by
        while name is not None and name not in chain:
            chain.add(name)
            name = freed_by[name]
        if key.name in chain:
            yield flaw("key_frees_itself", key=key.name)
        if key.needs_consent and not layout.flat_crossings:
            yield flaw("no_flat_crossing", key=key.name)


def _detectors(layout: Layout) -> Iterator[Flaw]:
    """Check that each detector has limits, and each direction a first station to stop at."""
    hot = {limit.measure.endswith("_c") for limit in layout.alarm_limits}
    for detector in layout.detectors:
        if (detector.kind == "hot_box") not in hot:
            yield flaw("no_limits", name=detector.name)
    first = [stop.direction for stop in layout.alarm_stops if not stop.fallback]
    if layout.detectors and sorted(first) != sorted(DIRECTIONS):
        yield flaw("no_first_stop")


def least(switch: str) -> int:
    return 1 if switch in _AT_LEAST_ONE else 0


def _figures(layout: Layout) -> Iterator[Flaw]:
    figures = [(f"switches.{k}", v, least(k)) for k, v in vars(layout.switches).items()]
    figures += [(crossing.name, crossing.takes_min, 1) for crossing in layout.flat_crossings]
    figures += [(f"{p.name}, {t.name}", t.length_m, 1) for p in layout.places for t in p.tracks]
    for name, value, lowest in figures:
        if type(value) is int and not lowest <= value <= LARGEST_FIGURE:
            yield flaw("out_of_range", name=name, value=value, least=lowest, most=LARGEST_FIGURE)


def _place(layout: Layout, place: Place) -> Iterator[Flaw]:
    if place.end < place.start:
        yield flaw("ends_before_start", place=place.name)
    receives = all(place.tracks_for(direction) for direction in DIRECTIONS)
    if not receives and (place.unstaffed or (place.is_station and place.tracks)):
        yield flaw("no_running_track", place=place.name)
    if place.keys_from and layout[place.keys_from].kind != "staffed":
        yield flaw("keys_from_unstaffed", place=place.name, other=place.keys_from)


def _signals(layout: Layout, place: Place) -> Iterator[Flaw]:
    for signal in place.signals:
        facts = {"place": place.name, "signal": signal.name}
        if max(place.start - signal.chainage, signal.chainage - place.end) > _FARTHEST_SIGNAL_M:
            yield flaw("signal_far_away", **facts, chainage=format_chainage(signal.chainage))
        elif signal.kind == "check":
            way = 1 if signal.direction == layout.outbound else -1
            if (signal.chainage - place.middle) * way > 0:
                yield flaw("signal_faces_away", **facts)
            elif place.check_signal(signal.direction) != signal:
                yield flaw("two_check_signals", **facts)


def _sections(layout: Layout) -> Iterator[Flaw]:
    for section in layout.sections:
        start, end = layout[section.start], layout[section.end]
        if halt := next((place for place in (start, end) if place.kind == "halt"), None):
            yield flaw("section_at_halt", section=section.name, place=halt.name)
        elif start.end >= end.start or start.middle >= end.middle:
            yield flaw("section_backwards", section=section.name)


def _tree(layout: Layout) -> Iterator[Flaw]:
    """Check that there is one unbroken main line, whose branches never rejoin it."""
    if len(layout.stations) < 2:
        yield flaw("too_few_stations")
        return
    main = [section for section in layout.sections if not section.branch]
    yield from (flaw("two_ways_in", place=x) for x in _twice(s.end for s in layout.sections))
    yield from (flaw("two_main_lines", place=x) for x in _twice(s.start for s in main))
    onward = {section.start: section.end for section in main}
    joined = sorted(onward, key=lambda name: layout[name].start)[:1]
    while joined and joined[-1] in onward:
        joined.append(onward[joined[-1]])
    for section in layout.sections:
        if section.branch and section.start in joined:
            joined.append(section.end)
        elif section.end not in joined and section.start in joined:
            yield flaw("main_after_branch", section=section.name)
    for place in layout.places:
        ways = [layout.onward(place.name, direction) for direction in DIRECTIONS]
        if place.kind != "halt" and place.name not in joined:
            yield flaw("not_joined", place=place.name)
        elif place.kind == "junction" and not all(ways):
            yield flaw("junction_at_end", place=place.name)


def _overlaps(layout: Layout) -> Iterator[Flaw]:
    on_branches = {section.end for section in layout.sections if section.branch}
    main = sorted((p for p in layout.places if p.name not in on_branches), key=lambda p: p.start)
    for one, other in pairwise(main):
        if other.start <= one.end:
            yield flaw("overlap", place=one.name, other=other.name)


def _along_the_line(layout: Layout) -> Iterator[Flaw]:
    spots = [(place.name, place.middle) for place in layout.places if place.kind == "halt"]
    for place in layout.places:
        if not place.is_station:
            spots += [(f"{place.name}, {s.name}", s.chainage) for s in place.signals]
        if to := place.diverges_to:
            route = layout.route(place.name, to, layout.outbound)
            if place.kind != "junction" or route != (to,):
                yield flaw("bad_divergence", place=place.name, other=to)
    crossings = [(crossing.name, crossing.chainage) for crossing in layout.level_crossings]
    crossings += [(crossing.name, crossing.chainage) for crossing in layout.flat_crossings]
    crossings += [(detector.name, detector.chainage) for detector in layout.detectors]
    for name, chainage in crossings:
        if not any(place.start <= chainage <= place.end for place in layout.stations):
            spots.append((name, chainage))
    for name, chainage in spots:
        if not layout.sections_at(chainage):
            yield flaw("off_the_line", name=name, chainage=format_chainage(chainage))
    for flat in layout.flat_crossings:
        if not layout.are_neighbours(flat.place, flat.toward):
            yield flaw("not_neighbours", name=flat.name, place=flat.place, other=flat.toward)


def _flat_crossings(layout: Layout) -> Iterator[Flaw]:
    """Check that the flat crossing lies on the ground that a consent to use it closes."""
    if len(layout.flat_crossings) > 1:
        yield flaw("two_flat_crossings")
    for flat in layout.flat_crossings:
        here, there = layout[flat.place], layout[flat.toward]
        closed = set(layout.sections_between(flat.place, flat.toward))
        within = here.start <= flat.chainage <= here.end
        beyond = there.start <= flat.chainage <= there.end
        if beyond or not (within or closed.intersection(layout.sections_at(flat.chainage))):
            yield flaw("unprotected", name=flat.name, place=flat.place, other=flat.toward)


def _twice(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
