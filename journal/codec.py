"""Convert states, events and entry payloads to and from the JSON text that is stored."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import GetCoreSchemaHandler, GetPydanticSchema, TypeAdapter
from pydantic_core import CoreSchema, core_schema

from interlocking.events import BY_NAME, Event
from interlocking.memo import memoize
from interlocking.state import State

FORMAT = 1

_STATE = TypeAdapter(State)


@dataclass(frozen=True)
class StoredReason:
    code: str
    facts: Mapping[str, str]
    text: str
    """This is the Hungarian text as it read when the entry was written."""
    rule: str


@dataclass(frozen=True)
class Mark:
    """A mark is what an entry writes on a desk's page: a cell of a train's row, or a free row."""

    desk: str
    column: str = ""
    text: str = ""
    train: str = ""
    side: str = ""
    leg: str = ""


@dataclass(frozen=True)
class Payload:
    command: Mapping[str, Any]
    events: tuple[Mapping[str, Any], ...] = ()
    reasons: tuple[StoredReason, ...] = ()
    warnings: tuple[StoredReason, ...] = ()
    marks: tuple[Mark, ...] = ()


def _any_event(source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
    choices = {name: handler.generate_schema(kind) for name, kind in BY_NAME.items()}
    return core_schema.tagged_union_schema(choices, discriminator="event")


@dataclass(frozen=True)
class _Replayable(Payload):
    events: tuple[Annotated[Any, GetPydanticSchema(_any_event)], ...] = ()


_PAYLOAD = TypeAdapter(Payload)
_REPLAYABLE = TypeAdapter(_Replayable)
_JSON = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False)


def dump_state(state: State) -> str:
    return _STATE.dump_json(state, exclude_defaults=True).decode()


def load_state(text: str) -> State:
    return _STATE.validate_json(text)


def dump_payload(payload: Payload) -> str:
    return _PAYLOAD.dump_json(payload, exclude_defaults=True).decode()


def load_payload(text: str) -> Payload:
    return _PAYLOAD.validate_json(text)


def dump_events(events: Iterable[Event]) -> tuple[dict[str, Any], ...]:
    return tuple(
        {"event": event.name}
        | _adapter(event.name).dump_python(event, mode="json", exclude_defaults=True)
        for event in events
    )


def events_in(stored_payload: str) -> tuple[Event, ...]:
    """Return the events of a stored payload, parsing its text only once."""
    return _REPLAYABLE.validate_json(stored_payload).events


def canonical(values: Iterable[object]) -> bytes:
    return _JSON.encode(list(values)).encode()


@memoize(1024)
def _adapter(name: str) -> TypeAdapter[Event]:
    return TypeAdapter(BY_NAME[name])
