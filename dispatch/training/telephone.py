"""Ring the desks that real people work, and find the entry that answers each call."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any

from dispatch.core.parsing import parse
from dispatch.core.results import Result
from dispatch.models import Call, Simulation
from dispatch.training.moves import SimulatedAct
from dispatch.training.script import MISHEARD
from interlocking import events as e
from interlocking.layout import Layout
from journal.models import Entry

EXACT = (
    *("place", "from", "to", "limit", "heard_train", "at_signal"),
    *("phone", "minutes", "speed_kmh", "chainage", "scotches", "secured"),
)
"""These fields must be recorded just as they were said. Names and free text may be reworded."""

_REQUESTS = (
    *("grant_possession", "book_work", "release_lock", "permit_shunting", "lend_key"),
    *("give_narrow_gauge_consent", "admit"),
)


def is_request(call: Call) -> bool:
    """Return whether the caller asks for leave or offers it, and so may be kept waiting."""
    return call.command.get("do") in _REQUESTS


def ringing(simulation: Simulation) -> list[Call]:
    return sorted(simulation.calls.filter(closed_at=None), key=is_request)


def ring(simulation: Simulation, acts: Iterable[SimulatedAct], now: datetime) -> None:
    """Ring a call for each of these acts, and hang up every other call."""
    wanted = {act.key: act for act in acts}
    for call in ringing(simulation):
        if wanted.pop(call.key, None) is None:
            _close(call, now)
    for act in wanted.values():
        said = {"caller": act.caller, "words": act.words, "command": act.command}
        simulation.calls.create(key=act.key, desk=act.desk, rang_at=now, **said)


def answer(calls: list[Call], entry: Entry) -> Call | None:
    """Close the call that the entry records, if there is one, and take it from the list."""
    fitting = (call for call in calls if _records(entry, call))
    call = min(fitting, key=lambda call: len(differences(call, entry)), default=None)
    if call:
        calls.remove(call)
        _close(call, entry.written_at, entry.number)
    return call


def differences(call: Call, entry: Entry) -> list[str]:
    """Return the fields that were not recorded as they were said."""
    said, written = (parse(x).model_dump() for x in (call.command, entry.payload.command))
    if call.command["do"] == "confirm_read_back":
        written = {name: value or _given(said, name, call) for name, value in written.items()}
    if said.get("chainage") is not None and said.get("place") is None:
        # The rules see to it that a place which is added to a chainage agrees with it.
        written["place"] = None
    for command in (said, written):
        if "from" in command and call.command["do"] != "open_train":
            command["from"], command["to"] = sorted((command["from"], command["to"]))
    return [name for name in EXACT if _comparable(name, said) != _comparable(name, written)]


def pass_on(
    simulation: Simulation, result: Result, speaker: str, to: Collection[str], now: datetime
) -> None:
    """Show a real neighbour the words of an entry that a simulated desk has made."""
    assert result.layout is not None
    for desk in set(_neighbours(result.layout, result.events)).intersection(to):
        said = {"caller": speaker, "words": result.words, "command": {}}
        simulation.calls.create(desk=desk, rang_at=now, closed_at=now, **said)


def _neighbours(layout: Layout, events: Iterable[e.Event]) -> Iterator[str]:
    for event in events:
        if isinstance(event, e.PermissionRequested | e.PermissionGiven) or (
            isinstance(event, e.Arrived) and layout.gives_line_clear(event.origin, event.to)
        ):
            yield from map(layout.desk_at, (event.origin, event.to))


def _records(entry: Entry, call: Call) -> bool:
    train = str(call.command.get("train", ""))
    if entry.kind != call.command["do"] or (train and entry.train and train != entry.train):
        return False
    caught = any(reason.code.startswith("misheard") for reason in entry.payload.reasons)
    return entry.outcome != "refused" or (caught and call.key.startswith(MISHEARD))


def _given(said: Mapping[str, Any], name: str, call: Call) -> object:
    """A read-back that is confirmed with no items is confirmed as having been right."""
    return None if call.key.startswith(MISHEARD) else said[name]


def _comparable(name: str, command: Mapping[str, Any]) -> object:
    """Return a field's value for comparing. Phone numbers with +36 and with 06 count as equal."""
    value = command.get(name, False if name == "at_signal" else None)
    return "".join(filter(str.isdigit, value))[-9:] if name == "phone" and value else value


def _close(call: Call, now: datetime, entry: int | None = None) -> None:
    call.closed_at, call.entry = now, entry
    call.save(update_fields=["closed_at", "entry"])
