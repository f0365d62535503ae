"""This module describes the line in sentences, for a hand-over or for going over to paper."""

from collections.abc import Iterator

from interlocking.chainage import format_chainage
from interlocking.detectors.sentences import alarm_facts
from interlocking.layout import Layout, opposite
from interlocking.state import Fault, Leg, Limit, Train, Work
from interlocking.times import clock_text
from interlocking.trains.dangers import dangers, works_in_danger
from interlocking.verdict import Scene
from interlocking.wording import phrase

GROUPS = ("alarms", "notes", "duties", "trains", "crossings", "orders", "works", "faults", "keys")


def situation(scene: Scene, desk: str = "") -> dict[str, list[str]]:
    """Return the sentences of every group, even if empty. The notes are those left at `desk`."""
    groups: dict[str, list[str]] = {group: [] for group in GROUPS}
    for group, text in (*_alarms(scene), *_trains(scene), *_line(scene), *_office(scene)):
        groups[group].append(text)
    for note in (each for each in scene.state.notes if each.desk == desk):
        at = clock_text(note.at, scene.today)
        groups["notes"].append(_say(scene, "note", at=at, text=note.text))
    return groups


def situation_lines(scene: Scene, desk: str = "") -> tuple[str, ...]:
    return tuple(text for texts in situation(scene, desk).values() for text in texts)


def reach(layout: Layout, origin: str, to: str, limit: Limit) -> str:
    """Return the words for how far leave goes, such as `Szokolya állomásig`."""
    heading = (
        layout.outbound if layout.walk(origin, to, layout.outbound) else opposite(layout.outbound)
    )
    place, signal = layout.limit_signal(origin, to, heading) or (layout[to], None)
    end = to if limit == "station" else place.name
    return phrase(layout, f"reach.{limit}", to=end, signal=signal.name if signal else "")


def fault_name(layout: Layout, fault: Fault) -> str:
    """Return the words for what has failed, such as `K jelű jelző (Szokolya)`."""
    kind = fault.kind if f"fault.{fault.kind}" in layout.wording else "other"
    return phrase(layout, f"fault.{kind}", device=fault.device, place=fault.place)


def work_name(layout: Layout, work: Work) -> str:
    return phrase(layout, f"work.{work.kind}", where=work.where)


_Lines = Iterator[tuple[str, str]]


def _say(scene: Scene, key: str, /, **facts: object) -> str:
    return phrase(scene.layout, f"situation.{key}", **facts)


def _dangers(scene: Scene) -> _Lines:
    state = scene.state
    if state.restored:
        yield "alarms", _say(scene, "restored")
    for danger in dangers(scene):
        yield "alarms", _say(scene, "danger" if danger.stops else "untold", train=danger.train)
    for work in works_in_danger(scene):
        yield "alarms", _say(scene, "work_in_danger", work=work_name(scene.layout, work))
    for each in state.obstructions:
        since = clock_text(each.since, scene.today)
        yield "alarms", _say(scene, "obstruction", where=each.where, note=each.note, since=since)


def _alarms(scene: Scene) -> _Lines:
    state = scene.state
    yield from _dangers(scene)
    for alarm in state.alarms:
        yield "alarms", _say(scene, "alarm", **alarm_facts(scene.layout, alarm))
    for stray in state.strays:
        held = [*stray.sections, *(f"{place} {track}. vágány" for place, track in stray.tracks)]
        yield "alarms", _say(scene, "stray", train=stray.train, held=", ".join(held) or "–")
    for train in state.trains:
        if train.stop_ordered_at:
            yield "alarms", _say(scene, "stop_ordered", train=train.number)
        elif train.failed:
            yield "alarms", _say(scene, "failed", train=train.number)
        elif train.leg and train.leg.overdue:
            yield "alarms", _say(scene, "overdue", train=train.number)
        elif train.leg and train.leg.progress == "stopped":
            yield "alarms", _position(scene, train)
    for away in state.keys:
        if away.overdue:
            yield "alarms", _say(scene, "key_overdue", key=away.key, holder=away.holder)
    for work in state.works:
        if work.overran or work.disputed_by:
            name = work_name(scene.layout, work)
            yield "alarms", _say(scene, "disputed" if work.disputed_by else "overran", work=name)


def _trains(scene: Scene) -> _Lines:
    state = scene.state
    active = [t for t in state.trains if t.driver or t.requested or not t.waiting_to_start]
    for train in active:
        sentences = [_position(scene, train), *(_leave(scene, train, leg) for leg in train.leave)]
        if state.stray(train.number):
            sentences[0] = _say(scene, "not_located", train=train.number)
        if train.stranded:
            sentences.append(_say(scene, "no_leave"))
        if train.requested:
            sentences.append(_say(scene, "requested"))
        if train.driver:
            sentences.append(_say(scene, "driver", driver=train.driver, phone=train.phone))
        yield "trains", " ".join(sentences)
    numbers = {train.number for train in active}
    for x in state.crossings:
        if x.trains & numbers or not x.as_booked:
            yield (
                "crossings",
                _say(scene, "crossing", place=x.place, first=x.first, second=x.second),
            )
    for order in state.orders:
        yield (
            "orders",
            _say(scene, "order", number=order.number, train=order.train, text=order.text),
        )


def _position(scene: Scene, train: Train) -> str:
    leg = train.leg
    facts = {"train": train.number, "at": train.at, "track": train.track}
    if leg is None or not train.under_way:
        return _say(scene, "on_track" if train.track else "standing", **facts)
    chainage = format_chainage(leg.stopped_at or 0)
    return _say(
        scene,
        leg.progress,
        **facts,
        origin=leg.origin,
        to=scene.layout.end_of(leg.origin, leg.to),
        chainage=chainage,
    )


def _leave(scene: Scene, train: Train, leg: Leg) -> str:
    kind = "authority" if leg.in_force else "unconfirmed" if leg.authority else "permission"
    return _say(scene, kind, reach=reach(scene.layout, leg.origin, leg.to, leg.limit))


def _line(scene: Scene) -> _Lines:
    for work in scene.state.works:
        name = work_name(scene.layout, work)
        until = clock_text(work.until, scene.today)
        text = _say(scene, "work", work=name, holder=work.holder, until=until)
        yield "works", f"{text} {work.subject}".strip()
    for restriction in scene.state.restrictions:
        yield "works", restriction.order
    for place, wagons in scene.state.wagons:
        yield "works", _say(scene, "wagons", place=place, wagons=wagons)
    if scene.state.poor_visibility:
        yield "works", _say(scene, "poor_visibility")
    for fault in scene.state.faults:
        yield "faults", _say(scene, "fault", what=fault_name(scene.layout, fault))


def _office(scene: Scene) -> _Lines:
    for away in scene.state.keys:
        since = clock_text(away.since, scene.today)
        facts = {"key": away.key, "holder": away.holder, "place": away.place, "since": since}
        yield "keys", _say(scene, "key_out" if away.holder else "key_away", **facts)
    for duty in scene.state.duties:
        yield "duties", _say(scene, "duty", place=duty.place, words=duty.words)
