"""Failed equipment (1.3.2.2, 11.2, annex 1.3). Any fault is booked; some change the rules."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from interlocking import commands as c
from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.holdings import section_holders
from interlocking.layout import Detector, Layout, Place, Signal, opposite
from interlocking.rules.move import Move
from interlocking.rules.path import only_to_the_signal
from interlocking.state import Fault, FaultKind, State
from interlocking.verdict import Decision, InvalidError, Reason, Scene, accept, because, unchanged
from interlocking.wording import phrase


def check_signal_works(move: Move) -> Iterator[Reason]:
    """11.2: at a check signal that is dark or at stop, the train stops and asks to be let in."""
    for fault in move.state.faults:
        if (fault.kind, fault.place, fault.direction) == ("check_signal", move.to, move.heading):
            remedy = only_to_the_signal(move)
            yield because("signal_failed", remedy, device=fault.device, place=move.to)


def axle_counters_failed(state: State) -> bool:
    return any(fault.kind == "axle_counter" for fault in state.faults)


def report_fault(scene: Scene, command: c.ReportFault) -> Decision:
    """Each device that the report names has failed."""
    named = _identify(scene.layout, command.place, command.device)
    new = [fault for fault in named if not _standing(scene.state, fault)]
    if not new:
        return unchanged()
    reported = (
        e.FaultReported(fault=replace(fault, number=number))
        for number, fault in enumerate(new, start=scene.state.last_item + 1)
    )
    counters = any(fault.kind == "axle_counter" for fault in new)
    return accept(
        *reported,
        *(_holding_again(scene) if counters else ()),
        warnings=[warning for fault in new for warning in _warnings(scene.state, fault)],
    )


def _warnings(state: State, fault: Fault) -> Iterator[Reason]:
    if fault.kind == "other":
        yield because("device_unknown", device=fault.device, place=fault.place)
    for work in state.works if fault.kind == "barrier" else ():
        # Lenti, 4.7: the ban also binds a crew that has its consent already.
        if work.kind == "crossing" and not work.reported_clear:
            yield because("barrier_failed", device=fault.device)
            yield because("warn_holder", holder=work.holder, where=work.where)


def clear_fault(scene: Scene, command: c.ClearFault) -> Decision:
    """One at a time, so that a name that was only mentioned mends nothing."""
    named = _identify(scene.layout, command.place, command.device)
    if len(named) > 1:
        names = ", ".join(fault.device for fault in named)
        raise InvalidError(because("several_devices", field="device", names=names))
    fault = _standing(scene.state, named[0])
    return accept(e.FaultCleared(fault=fault)) if fault else unchanged()


def standing_fault(scene: Scene, place: str, device: str) -> Fault | None:
    return _standing(scene.state, _identify(scene.layout, place, device)[0])


def _standing(state: State, like: Fault) -> Fault | None:
    return next((fault for fault in state.faults if _identity(fault) == _identity(like)), None)


def known_devices(layout: Layout) -> Iterator[Fault]:
    """Each device whose failure the rules understand, as its fault would stand."""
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


def _identify(layout: Layout, place: str, device: str) -> list[Fault]:
    """A device is known by its name within what was said: `K jelző`, `AS 15`, `axle_counter`.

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
        # Line 24, 10.2 and 10.8: there too, and without them it cannot see an arrival.
        yield from ("axle_counter", layout.wording["device.axle_counter"])


def _holding_again(scene: Scene) -> Iterator[e.Event]:
    """Reading: once the counters fail, what they freed behind a running train is in doubt."""
    for train in scene.state.trains:
        if (
            (leg := train.leg)
            and train.under_way
            and not scene.layout.stops_short_at(leg.origin, leg.to)
        ):
            whole = scene.layout.path(leg.origin, leg.to)
            own = tuple(
                s for s in whole if not section_holders(scene.state, s, besides=train.number)
            )
            worked_on = any(
                set(work.closes) & set(own) - set(leg.sections) for work in scene.state.works
            )
            if set(own) > set(leg.sections) and not worked_on:
                yield e.SectionsHeldAgain(
                    train=train.number, origin=leg.origin, to=leg.to, sections=own
                )


def _identity(fault: Fault) -> tuple[str, str]:
    return fault.place, fault.device.casefold()


def _named(layout: Layout, place: str, kind: FaultKind) -> Fault:
    return Fault(0, place, layout.wording[f"device.{kind}"], kind, layout.desk_at(place))


def _signal_fault(layout: Layout, place: Place, signal: Signal) -> Fault:
    """A signal outside a station concerns trains that approach; one inside, trains that leave."""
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
