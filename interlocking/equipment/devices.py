"""This module lists the devices of a line that can fail, and finds those that a report names."""

import re
from collections.abc import Iterator
from itertools import pairwise

from interlocking.chainage import format_chainage
from interlocking.layout import Detector, Layout, Place, Signal, opposite
from interlocking.state import Fault, FaultKind
from interlocking.wording import phrase


def known_devices(layout: Layout) -> Iterator[Fault]:
    """Yield an unnumbered fault for each device whose failure the rules understand."""
    for place in layout.places:
        if place.kind == "junction" and not place.diverges_to:
            yield _named(layout, place.name, "axle_counter")
        yield from (_signal_fault(layout, place, signal) for signal in place.signals)
    for crossing in layout.level_crossings:
        nearest = min(layout.places, key=lambda place: abs(place.middle - crossing.chainage))
        facts = {"name": crossing.name, "chainage": format_chainage(crossing.chainage)}
        yield Fault(
            0,
            nearest.name,
            crossing.name,
            "level_crossing",
            crossing.desk or layout.dispatcher.code,
            order=phrase(layout, "order.level_crossing", **facts) if crossing.needs_order else "",
            sections=(layout.section_near(crossing.chainage).name,),
        )
    home = layout.home_of(layout.dispatcher.code)
    yield _named(layout, home, "recorder")
    if layout.switches.has_interlocking:
        yield _named(layout, home, "interlocking")
    yield from (detector_fault(layout, detector) for detector in layout.detectors)
    for key in (key for key in layout.keys if key.opens):
        yield Fault(0, key.place, key.opens, "barrier", layout.desk_at(key.place))


def detector_fault(layout: Layout, detector: Detector) -> Fault:
    return _named(layout, layout.home_of(detector.odd_desk), detector.kind)


def identify(layout: Layout, place: str, device: str) -> list[Fault]:
    """Return a fault for each device named in a text such as `K jelző`, `AS 15` or `axle_counter`.

    A name that two devices share, or that is too short to stand alone, needs its place too.
    """
    known = list(known_devices(layout))
    if exact := [fault for fault in known if (fault.place, fault.device) == (place, device)]:
        return exact[:1]
    # In `A K jelző`, the first word is the article and not signal A.
    article, _, rest = device.partition(" ")
    before_a_name = article == "A" and _named_in(layout, known, rest.partition(" ")[0])
    named = _named_in(layout, known, rest if before_a_name else device)
    here = [fault for fault in named if fault.place == place]
    alone = len(re.findall(r"[\w+]+", device)) == 1
    distinct = [fault for fault in named if len(fault.device) > 2 or alone]
    if here or len(distinct) == 1:
        return here or distinct
    return [Fault(0, place, device, "other", layout.desk_at(place))]


def _named_in(layout: Layout, known: list[Fault], text: str) -> list[Fault]:
    words = re.findall(r"[\w+]+", text)
    said = {text, *words, *map("".join, pairwise(words))}
    folded = {word.casefold() for word in said if len(word) > 1 or word == text}
    named = [fault for fault in known if said.intersection(_names(layout, fault))]
    return named or [f for f in known if folded.intersection(map(str.casefold, _names(layout, f)))]


def _names(layout: Layout, fault: Fault) -> Iterator[str]:
    yield fault.device
    if f"device.{fault.kind}" in layout.wording:
        yield fault.kind
    if fault.kind == "axle_counter":
        # 1.3.2.2 speaks of the interlocking, of which the counters are a part.
        yield from ("interlocking", layout.wording["device.interlocking"])
    if fault.kind == "interlocking":
        # Line 24, 10.2 and 10.8: the interlocking needs its axle counters to see an arrival.
        yield from ("axle_counter", layout.wording["device.axle_counter"])


def _named(layout: Layout, place: str, kind: FaultKind) -> Fault:
    return Fault(0, place, layout.wording[f"device.{kind}"], kind, layout.desk_at(place))


def _signal_fault(layout: Layout, place: Place, signal: Signal) -> Fault:
    """Return a signal's fault. Outside a station it concerns arrivals, and inside it departures."""
    if place.is_station:
        outside = signal.kind in ("check", "home", "distant")
        way = opposite(signal.direction) if outside else signal.direction
        sections = tuple(section.name for section, _ in layout.onward(place.name, way))
    elif place.kind == "junction":
        sections = layout.sections_around(place.name)
    else:
        sections = (layout.section_near(signal.chainage).name,)
    form = (
        f"order.signal_{signal.kind}"
        if signal.kind in ("check", "cover") and place.is_station
        else "order.signal"
    )
    return Fault(
        0,
        place.name,
        signal.name,
        "check_signal" if signal.kind == "check" and place.is_station else "signal",
        signal.desk or layout.desk_at(place.name),
        order=phrase(layout, form, place=place.name, name=signal.name),
        sections=sections,
        direction=signal.direction,
    )
