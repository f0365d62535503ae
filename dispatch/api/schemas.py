"""These are the API's response schemas. A line's state is in `dispatch.core.public_state`."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import ConfigDict, Field

from dispatch.core import privacy
from dispatch.core.access import Viewer
from dispatch.core.public_state import Public, Reason, State
from interlocking.verdict import Outcome
from journal import models


class Problem(Public):
    detail: str


class Outage(Problem):
    """The database failed. Where the outcome is unknown, send the command again with its `id`."""

    recorded: Literal["no", "unknown"]


class Cause(Reason):
    field: str | None = Field(None, description="The field that is wrong.")


class Result(Public):
    """What is empty is left out. A question or a reading adds its own fields."""

    model_config = ConfigDict(extra="allow")

    outcome: Outcome
    entry: int | None = None
    words: str = Field("", description="What to say aloud.")
    reasons: list[Cause] = []
    warnings: list[Cause] = []


class Answer(Result):
    """The result of a command or a question."""

    state: State | None = Field(None, description="The answer to `show_state`.")


class Desk(Public):
    line: str
    desk: str
    name: str
    role: Literal["dispatcher", "signaller", "station_master", "admin"]


class Entry(Public):
    number: int
    outcome: Outcome
    command: dict[str, Any] = Field(description="As given. The clock's is `keep_time`.")
    trains: list[str] = Field(description="All that it concerns.")
    day: date = Field(description="The journal's page.")
    happened_at: datetime
    written_at: datetime
    person: str
    desk: str
    text: str
    words: str
    reasons: list[Reason]
    warnings: list[Reason]
    hash: str

    @classmethod
    def of(cls, entry: models.Entry, viewer: Viewer) -> "Entry":
        payload, (text, words) = entry.payload, privacy.words_for(viewer, entry)
        own = {
            "command": privacy.command_for(viewer, entry),
            "trains": entry.trains.split(),
            "text": text,
            "words": words,
            "reasons": payload.reasons,
            "warnings": payload.warnings,
        }
        rest = {name: getattr(entry, name) for name in cls.model_fields if name not in own}
        return cls.model_validate(own | rest)


class Entries(Public):
    entries: list[Entry]
    next: int | None = Field(description="`after` for the next page; null on the last.")
