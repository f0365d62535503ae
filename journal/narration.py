"""Put events into Hungarian: the sentence for the journal, and the words to say aloud."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime

from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.detectors.sentences import alarm_facts, train_text
from interlocking.ground.whereabouts import spread_of
from interlocking.layout import Layout
from interlocking.office.situation import fault_name, reach
from interlocking.state import State
from interlocking.times import clock_text, dated, spoken_time
from interlocking.verdict import Scene
from interlocking.wording import phrase

_VARIANT_FLAGS = (
    *("through", "returned", "continues", "lapsed", "diverged", "freed", "dictated", "implied"),
    *("missed", "on_signal", "junction", "walked", "poor", "unsecured", "seized", "previous"),
    *("repeated", "findings", "wreck", "from_the_line", "had_no_leave", "in_part"),
)
"""If one of these fields is set, it selects a variant text such as `record.arrived-through`."""
_ADDITIONS = {
    e.TrainOpened: ("length_m", "length"),
    e.CheckedIn: ("shunting_leader", "shunting_leader"),
    e.Arrived: ("no_coverage", "no_coverage"),
    e.EntryCorrected: ("time", "time"),
}
"""For each kind of event, this names a field and the sentence that is added if it is set."""
_WITH_A_REACH = (
    e.PermissionGiven | e.AuthorityGiven | e.ReadBackConfirmed | e.SetBackAllowed | e.LeaveKept
)
_SPOKEN_TIMES = ("until", "departs", "starts", "out_until", "back_by")


def record_text(scene: Scene, events: Iterable[e.Event], names: Mapping[str, str]) -> str:
    events = tuple(events)
    sentences = [sentence(scene, event, names) for event in events]
    if opened := [x.train for x in events if isinstance(x, e.TrainOpened) and x.calls]:
        sentences.append(phrase(scene.layout, "record.timetable", trains=", ".join(opened)))
    elif any(isinstance(event, e.TimetableStarted) for event in events):
        sentences.append(phrase(scene.layout, "record.no_timetable"))
    return " ".join(filter(None, sentences))


def sentence(scene: Scene, event: e.Event, names: Mapping[str, str]) -> str:
    """Return an event's sentence. In `names`, `name` is the writer and `by` the other speaker."""
    key = _key(scene.layout, "record", event)
    silent = (isinstance(event, e.TrainOpened) and event.calls) or (
        isinstance(event, e.Departed) and event.implied
    )
    if key is None or silent:
        return ""
    facts = {**names, **_facts(scene, event)}
    facts["extra"] = " ".join(
        (*_order_ending(scene.layout, event), *_conditions(scene.layout, event))
    )
    field, more = _ADDITIONS.get(type(event), ("", ""))
    keys = [key, f"record.{more}"] if facts.get(field) else [key]
    return " ".join(phrase(scene.layout, key, **facts).strip() for key in keys)


def words(scene: Scene, events: Iterable[e.Event], speaker: str) -> str:
    """Return what to say aloud, signed by the speaker. `scene` is the one before the events."""
    layout, spoken = scene.layout, []
    said = [(event, key) for event in events if (key := _key(layout, "say", event))]
    signed = [event for event, key in said if "{name}" in layout.wording[key]][-1:]
    for event, key in said:
        facts = _facts(scene, event) | {
            "name": speaker if event in signed else "",
            "desk": layout.dispatcher.name,
        }
        extra = (
            *_crossing_words(layout, scene.state, event),
            *_order_ending(layout, event),
            *_conditions(layout, event),
        )
        facts["extra"] = "".join(f"{text} " for text in extra)
        spoken.append(phrase(layout, key, **facts).strip())
        if key.endswith("release_for_train"):
            # The prescribed words (6.2) give no deadline, so it is said after them.
            spoken.append(f"– {phrase(layout, 'say.restore_by', **facts)}")
    return " ".join(filter(None, spoken))


def _key(layout: Layout, group: str, event: e.Event) -> str | None:
    """Return the most specific wording key that has a text for this event."""
    keys = (f"{group}.{event.name}{f'-{v}' if v else ''}" for v in (*_variants(layout, event), ""))
    return next((key for key in keys if key in layout.wording), None)


def _variants(layout: Layout, event: e.Event) -> Iterator[str]:
    yield from (flag for flag in _VARIANT_FLAGS if getattr(event, flag, None))
    match event:
        case e.Arrived() if layout.gives_line_clear(event.origin, event.to):
            yield "line_clear"
        case e.TrainFound() if event.leg:
            yield "at_signal" if event.chainage is None else "at_chainage"
        case e.SetBackAllowed() if event.limit == "signal":
            yield "to_signal"
        case e.SetBackAllowed() if event.located:
            yield "from_chainage"
        case e.StoppedOnLine() if len(set(spread_of(layout, event.chainage))) > 1:
            yield "near_place"
        case e.Admitted() if event.track is None:
            yield "any_track"
        case e.WorkEvent():
            if event.work.train:
                yield f"{event.work.kind}_for_train"
            yield event.work.kind
        case e.DutyEvent():
            yield event.duty.kind


def _field_values(scene: Scene, value: object) -> dict[str, object]:
    """Return an event's fields, together with the fields of any dataclass inside it."""
    facts: dict[str, object] = {}
    for field in fields(value):  # type: ignore[arg-type]
        item = getattr(value, field.name)
        if isinstance(item, datetime):
            spoken = field.name in _SPOKEN_TIMES
            item = spoken_time(item, scene.today) if spoken else clock_text(item)
        facts |= _field_values(scene, item) if is_dataclass(item) else {field.name: item}
    return facts


def _facts(scene: Scene, event: e.Event) -> dict[str, object]:
    layout = scene.layout
    facts = _field_values(scene, event) | {"now": spoken_time(scene.now, scene.today)}
    if isinstance(event, _WITH_A_REACH):
        facts["reach"] = reach(layout, event.origin, event.to, event.limit)
    if (chainage := getattr(event, "chainage", getattr(event, "start", None))) is not None:
        facts["chainage"] = format_chainage(chainage)
    return facts | _particular_facts(scene, event)


def _particular_facts(scene: Scene, event: e.Event) -> dict[str, object]:
    layout, facts = scene.layout, dict[str, object]()
    match event:
        case e.JournalRestored():
            facts["backup_at"] = dated(event.restore.backup_at)
        case e.StoppedAtSignal() | e.PermissionRequested():
            facts["to"] = layout.end_of(event.origin, event.to)
        case e.StoppedOnLine() if event.chainage in layout.by_middle:
            facts["place"] = layout.by_middle[event.chainage].name
        case e.Arrived():
            facts["origin_desk"] = layout.desk(layout.desk_at(event.origin)).name
        case e.TrainOpened():
            kind = layout.wording[f"kind.{event.kind}"]
            facts |= {"origin": event.route[0], "to": event.route[-1], "kind": kind}
        case e.IrregularReport() | e.ReportRetracted() | e.OldReportNoted():
            what = layout.wording[f"report.{event.report}"]
            facts["report"] = ", ".join(filter(None, (what, event.where)))
        case e.FaultReported() | e.FaultCleared():
            facts["what"] = fault_name(layout, event.fault)
        case e.AlarmEvent():
            facts |= alarm_facts(layout, event.alarm)
        case e.DetectorRead():
            facts["who"] = train_text(layout, event.passage.train)
            facts["device"] = layout.wording[f"device.{event.passage.detector}"]
        case e.WatchEvent():
            facts["device"] = layout.wording[f"device.{event.watch.detector}"]
        case e.WorkEvent():
            work = event.work
            where = work.place if work.kind in ("shunting", "crossing") else work.where
            facts |= {"where": where, "work": phrase(layout, f"work.{work.kind}", where=where)}
    return facts


def _conditions(layout: Layout, event: e.Event) -> Iterator[str]:
    """Yield the conditions to add: what to stop short of, or the limits of a shunt (6.2)."""
    if isinstance(event, e.AuthorityGiven | e.Admitted):
        yield from event.warned_of
    if isinstance(event, e.WorkBegun) and event.work.kind in ("shunting", "release"):
        work = event.work
        terms = {"for_train": work.train, "to_track": work.track, "beyond_signal": work.to}
        for key in (key for key, value in terms.items() if value):
            yield phrase(layout, f"record.{key}", train=work.train, track=work.track, to=work.to)
        if work.to and not layout.is_dispatched(work.to):
            yield phrase(layout, "record.consented", to=work.to)
    if isinstance(event, e.WorkBegun) and event.work.kind != "booking" and event.work.subject:
        yield event.work.subject


def _order_ending(layout: Layout, event: e.Event) -> Iterator[str]:
    """Yield the last sentence of annex 5.1.5. It lets a train go, so it needs an authority."""
    if isinstance(event, e.AuthorityGiven | e.Admitted) and event.completes_order:
        yield phrase(layout, "order.leave_reaches_station", to=event.to)


def _crossing_words(layout: Layout, state: State, event: e.Event) -> Iterator[str]:
    if isinstance(event, e.AuthorityGiven):
        for crossing in state.crossings_of(event.train, event.to):
            turn = "first" if crossing.first == event.train else "second"
            yield phrase(layout, f"say.crossing_{turn}", other=crossing.partner_of(event.train))
