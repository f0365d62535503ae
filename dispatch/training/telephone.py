"""Calls to the desks at which real people sit: ringing, and finding the entry that answers."""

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
"""What must be recorded just as it was said. Names and free text may be put in other words."""

_REQUESTS = (
    *("grant_possession", "book_work", "release_lock", "permit_shunting", "lend_key"),
    *("give_narrow_gauge_consent", "admit"),
)


def is_request(call: Call) -> bool:
    """The caller asks for leave or offers it, and may rightly be kept waiting."""
    return call.command.get("do") in _REQUESTS


def ringing(simulation: Simulation) -> list[Call]:
    return sorted(simulation.calls.filter(closed_at=None), key=is_request)


def ring(simulation: Simulation, moves: Iterable[SimulatedAct], now: datetime) -> None:
    """Make these the calls that ring. Any other has lost its point, and its caller hangs up."""
    wanted = {move.key: move for move in moves}
    for call in ringing(simulation):
        if wanted.pop(call.key, None) is None:
            _close(call, now)
    for move in wanted.values():
        said = {"caller": move.caller, "words": move.words, "command": move.command}
        simulation.calls.create(key=move.key, desk=move.desk, rang_at=now, **said)


def answer(calls: list[Call], entry: Entry) -> Call | None:
    """Close the call that the entry records, if there is one, and take it from the list."""
    fitting = (call for call in calls if _records(entry, call))
    call = min(fitting, key=lambda call: len(differences(call, entry)), default=None)
    if call:
        calls.remove(call)
        _close(call, entry.written_at, entry.number)
    return call


def differences(call: Call, entry: Entry) -> list[str]:
    """The fields that were not recorded as they were said."""
    said, written = (parse(x).model_dump() for x in (call.command, entry.payload.command))
    if call.command["do"] == "confirm_read_back":
        written = {name: value or _given(said, name, call) for name, value in written.items()}
    if said.get("chainage") is not None and said.get("place") is None:
        # The rules see to it that a place which is added to a chainage agrees with it.
        written["place"] = None
    for command in (said, written):
        if "from" in command and call.command["do"] != "open_train":
            command["from"], command["to"] = sorted((command["from"], command["to"]))
    return [name for name in EXACT if _plain(name, said) != _plain(name, written)]


def pass_on(
    simulation: Simulation, result: Result, speaker: str, to: Collection[str], now: datetime
) -> None:
    """What a simulated desk says to its neighbour. It has made the entry itself."""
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


def _plain(name: str, command: Mapping[str, Any]) -> object:
    """+36 30 and 06 30 begin the same number."""
    value = command.get(name, False if name == "at_signal" else None)
    return "".join(filter(str.isdigit, value))[-9:] if name == "phone" and value else value


def _close(call: Call, now: datetime, entry: int | None = None) -> None:
    call.closed_at, call.entry = now, entry
    call.save(update_fields=["closed_at", "entry"])
