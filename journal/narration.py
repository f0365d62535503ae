"""Events in Hungarian: the sentence for the record, and the words to say."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.layout import Layout, direction_of
from interlocking.state import State
from interlocking.wording import phrase
from journal.clock import clock_text

_VARIANT_FLAGS = ("through", "returned", "continues", "lapsed", "freed")
_ADDITIONS = {
    "length_m": "length",
    "shunting_leader": "shunting_leader",
    "no_coverage": "no_coverage",
}


def record_text(layout: Layout, events: Iterable[e.Event]) -> str:
    events = tuple(events)
    sentences = [sentence(layout, event) for event in events]
    if opened := [x.train for x in events if isinstance(x, e.TrainOpened) and x.calls]:
        sentences.append(phrase(layout, "record.timetable", trains=", ".join(opened)))
    return " ".join(filter(None, sentences))


def sentence(layout: Layout, event: e.Event) -> str:
    key = f"record.{_key(layout, event)}"
    timetabled = isinstance(event, e.TrainOpened) and event.calls
    if key not in layout.wording or timetabled or getattr(event, "implied", False):
        return ""
    facts = _facts(layout, event)
    keys = [key, *(f"record.{more}" for fact, more in _ADDITIONS.items() if facts.get(fact))]
    return " ".join(phrase(layout, key, **facts).strip() for key in keys)


def words(layout: Layout, state: State, events: Iterable[e.Event], speaker: str) -> str:
    """What to say aloud, signed with the speaker's name. `state` is the one before the events."""
    spoken = []
    for event in events:
        key = f"say.{_key(layout, event)}"
        if key in layout.wording:
            facts = _facts(layout, event) | {"name": speaker, "desk": layout.dispatcher.name}
            extra = (*_crossing_words(layout, state, event), *_owed_sentence(layout, event))
            facts["extra"] = "".join(f"{text} " for text in extra)
            spoken.append(phrase(layout, key, **facts).strip())
    return " ".join(spoken)


def gives_line_clear(layout: Layout, event: e.Arrived) -> bool:
    """8.3: whether the desk that sent the train is told of its arrival."""
    if not layout.needs_permission(event.origin, event.to) or event.returned:
        return False
    return layout[event.origin].wants_line_clear or not layout[event.to].unstaffed


def _key(layout: Layout, event: e.Event) -> str:
    for flag in _VARIANT_FLAGS:
        if getattr(event, flag, None):
            return f"{event.name}-{flag}"
    if isinstance(event, e.Arrived) and gives_line_clear(layout, event):
        return f"{event.name}-line_clear"
    if isinstance(event, e.TrainFound) and event.leg:
        return f"{event.name}-at_signal"
    return event.name


def _facts(layout: Layout, event: e.Event) -> dict[str, object]:
    facts: dict[str, object] = {
        name: clock_text(value) if isinstance(value, datetime) else value
        for name, value in vars(event).items()
    }
    facts["extra"] = " ".join(_owed_sentence(layout, event))
    match event:
        case e.PermissionGiven() | e.AuthorityGiven() | e.ReadBackConfirmed():
            signal = layout[event.to].check_signal(direction_of(event.train))
            name = signal.name if signal else ""
            facts["reach"] = phrase(layout, f"reach.{event.limit}", to=event.to, signal=name)
        case e.Arrived():
            facts["origin_desk"] = layout.desk(layout.desk_at(event.origin)).name
        case e.TrainOpened():
            kind = layout.wording[f"kind.{event.kind}"]
            facts |= {"origin": event.route[0], "to": event.route[-1], "kind": kind}
        case e.StoppedOnLine():
            facts["chainage"] = format_chainage(event.chainage)
        case e.IrregularReport():
            what = layout.wording[f"report.{event.report}"]
            facts["report"] = ", ".join(filter(None, (what, event.where)))
        case e.TrainFound() if event.leg:
            facts["to"] = event.leg.to
    return facts


def _owed_sentence(layout: Layout, event: e.Event) -> Iterator[str]:
    """Annex 5.1.5 ends in a sentence that is itself leave, so it goes only with checked leave."""
    if isinstance(event, e.AuthorityGiven | e.Admitted) and event.completes_order:
        yield phrase(layout, "order.leave_reaches_station", to=event.to)


def _crossing_words(layout: Layout, state: State, event: e.Event) -> Iterator[str]:
    if isinstance(event, e.AuthorityGiven):
        for crossing in state.crossings_of(event.train, event.to):
            turn = "first" if crossing.first == event.train else "second"
            yield phrase(layout, f"say.crossing_{turn}", other=crossing.partner_of(event.train))
