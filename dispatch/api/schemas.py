"""What the API answers with. Only the fields named here are public, whatever the state holds."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from dispatch import privacy
from dispatch.access import Post
from interlocking.state import Limit, Progress, TrainKind, WorkKind
from interlocking.verdict import Outcome
from interlocking.whereabouts import section_holders
from journal import models


class _Public(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class Problem(_Public):
    detail: str


class Outage(Problem):
    """The database failed. Where the outcome is unknown, send the command again with its `id`."""

    recorded: Literal["no", "unknown"]


class Reason(_Public):
    code: str
    text: str
    rule: str = Field(description="The rulebook and its section.")


class Cause(Reason):
    field: str | None = Field(None, description="The field that is wrong.")


class Result(_Public):
    """What is empty is left out. A question or a reading adds its own fields."""

    model_config = ConfigDict(extra="allow")

    outcome: Outcome
    entry: int | None = None
    words: str = Field("", description="What to say aloud.")
    reasons: list[Cause] = []
    warnings: list[Cause] = []


class Desk(_Public):
    line: str
    desk: str
    name: str
    role: Literal["dispatcher", "signaller", "station_master", "admin"]


class Leg(_Public):
    origin: str = Field(serialization_alias="from")
    to: str
    sections: list[str]
    track: str | None = Field(description="Promised at `to`.")
    permission: Limit | None
    authority: Limit | None
    in_force: bool = Field(description="The authority has been read back.")
    admitted: bool
    progress: Progress
    stopped_at: int | None = Field(description="A chainage, in metres.")
    overdue: bool


class Call(_Public):
    place: str
    arrival: datetime | None
    departure: datetime | None


class Train(_Public):
    number: str
    day: date
    kind: TrainKind
    route: list[str]
    at: str = Field(description="The last station where it is known to have stood.")
    track: str | None
    legs: list[Leg] = Field(description="The leave that it holds.")
    calls: list[Call] = Field(description="As booked.")
    length_m: int | None
    failed: bool
    driver: str | None
    phone: str | None = Field(description="Only for a dispatcher or a station master.")


class Section(_Public):
    name: str
    held_by: list[str] = Field(description="Trains, known or not.")
    closed_by: list[int] = Field(description="Works.")


class Stray(_Public):
    """A train that is not where it was allowed to be, and all that it may be on."""

    train: str
    sections: list[str]
    tracks: list[tuple[str, str]]


class Crossing(_Public):
    place: str
    first: str
    second: str


class Order(_Public):
    """Drafted, and not yet delivered."""

    number: int
    train: str
    text: str


class Work(_Public):
    number: int
    kind: WorkKind
    place: str
    to: str | None
    track: str | None
    holder: str
    until: datetime
    overran: bool


class Restriction(_Public):
    number: int
    where: str
    speed_kmh: int


class Fault(_Public):
    number: int
    place: str
    device: str


class Duty(_Public):
    number: int
    desk: str
    place: str
    words: str


class Key(_Public):
    """One that is not in its place."""

    key: str
    place: str
    holder: str | None
    train: str | None


class Alarm(_Public):
    number: int
    train: str | None
    detector: str
    since: datetime


class Shift(_Public):
    desk: str
    person: str
    since: datetime


class State(_Public):
    line: str
    now: datetime
    entry: int = Field(description="The newest entry, after which the line is as shown.")
    hash: str
    sections: list[Section]
    trains: list[Train]
    strays: list[Stray]
    crossings: list[Crossing]
    orders: list[Order]
    works: list[Work]
    restrictions: list[Restriction]
    faults: list[Fault]
    duties: list[Duty]
    keys: list[Key]
    alarms: list[Alarm]
    shifts: list[Shift]
    poor_visibility: bool

    @classmethod
    def of(cls, journal: models.Journal, post: Post) -> "State":
        state = journal.state
        sections = [
            Section(
                name=name,
                held_by=section_holders(state, name),
                closed_by=[work.number for work in state.works if name in work.closes],
            )
            for name in (section.name for section in journal.layout.sections)
        ]
        head = {"line": post.line, "entry": journal.last_number, "hash": journal.last_hash}
        own = head | {"now": journal.now(), "sections": sections}
        rest = {name: getattr(state, name) for name in cls.model_fields if name not in own}
        shown = cls.model_validate(own | rest)
        for train in () if post.sees_phones else shown.trains:
            train.phone = None
        return shown


class Entry(_Public):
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
    def of(cls, entry: models.Entry, post: Post) -> "Entry":
        payload, (text, words) = entry.payload, privacy.words_for(post, entry)
        own = {
            "command": privacy.command_for(post, entry),
            "trains": entry.trains.split(),
            "text": text,
            "words": words,
            "reasons": payload.reasons,
            "warnings": payload.warnings,
        }
        rest = {name: getattr(entry, name) for name in cls.model_fields if name not in own}
        return cls.model_validate(own | rest)


class Entries(_Public):
    entries: list[Entry]
    next: int | None = Field(description="`after` for the next page; null on the last.")
