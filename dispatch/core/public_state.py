"""These schemas are a line's state as the API and drills show it. Nothing else is public."""

import json
from dataclasses import asdict
from datetime import date, datetime
from typing import Any, Literal, Self

from django.core.serializers.json import DjangoJSONEncoder
from pydantic import BaseModel, ConfigDict, Field

from dispatch.core import privacy
from dispatch.core.texts.reasons import rule_of, text_of
from interlocking import state as internal
from interlocking.ground.whereabouts import section_holders, whereabouts
from interlocking.office.outage import trains_to_confirm
from interlocking.state import Limit, Progress, TrainKind, WorkKind
from interlocking.trains.dangers import dangers
from interlocking.verdict import Scene
from journal.models import Journal

_NO_LEAVE = {"permission": None, "authority": None, "in_force": False, "admitted": False}


class Public(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class Reason(Public):
    code: str
    text: str
    rule: str = Field(description="The rulebook and its section.")


class Leg(Public):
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
    spent: bool = Field(description="Its leave is over, so it has no permission or authority.")


class Call(Public):
    place: str
    arrival: datetime | None
    departure: datetime | None


class Train(Public):
    number: str
    day: date
    kind: TrainKind
    route: list[str]
    at: str = Field(description="The last station where it is known to have stood.")
    track: str | None
    legs: list[Leg] = Field(description="The leave that it holds, or the leg on which it stands.")
    sections: list[str] = Field(description="All on which any part of it may be.")
    tracks: list[tuple[str, str]] = Field(description="The same, each as station and track.")
    stranded: bool = Field(description="It stands on the open line with no leave.")
    stop_ordered: bool = Field(description="It was told to stop, and has not reported standing.")
    calls: list[Call] = Field(description="As booked.")
    length_m: int | None
    failed: bool
    driver: str | None
    phone: str | None = Field(description="Only for a dispatcher or a station master.")


class Section(Public):
    name: str
    held_by: list[str] = Field(description="Trains, known or not.")
    closed_by: list[int] = Field(description="Works.")
    obstructed_by: list[int] = Field(description="Obstructions.")


class Stray(Public):
    """A train that is not where it was allowed to be, and all that it may be on."""

    train: str
    sections: list[str]
    tracks: list[tuple[str, str]]


class Obstruction(Public):
    """Something that blocks the line and is no train, with all that it holds."""

    number: int
    where: str
    note: str
    since: datetime
    sections: list[str]
    tracks: list[tuple[str, str]]
    place: str | None
    chainage: int | None = Field(description="In metres.")
    left_of: str | None = Field(description="The train whose vehicles it is.")


class Danger(Public):
    """Something has arisen ahead of the leave that a train holds."""

    train: str
    action: Literal["stop", "warn"]
    text: str = Field(description="What to do, as a sentence.")
    command: dict[str, Any] | None = Field(description="What to send, as far as it is known.")
    cause: Reason


class Restore(Public):
    """The journal was put back from a backup, and no leave is given until `confirm_line`."""

    backup_at: datetime
    lost: list[str] = Field(description="What the journal that it replaced showed, in Hungarian.")
    trains: list[str] = Field(description="Those that `confirm_line` must name.")


class Crossing(Public):
    place: str
    first: str
    second: str


class Order(Public):
    """Drafted, and not yet delivered."""

    number: int
    train: str
    text: str


class Work(Public):
    number: int
    kind: WorkKind
    place: str
    to: str | None
    track: str | None
    holder: str
    until: datetime
    overran: bool


class Restriction(Public):
    number: int
    where: str
    speed_kmh: int


class Fault(Public):
    number: int
    place: str
    device: str


class Duty(Public):
    number: int
    desk: str
    place: str
    words: str


class Key(Public):
    """One that is not in its place."""

    key: str
    place: str
    holder: str | None
    train: str | None


class Alarm(Public):
    number: int
    train: str | None
    detector: str
    since: datetime


class Shift(Public):
    desk: str
    person: str
    since: datetime


class State(Public):
    line: str
    now: datetime
    entry: int = Field(description="The newest entry, after which the line is as shown.")
    hash: str
    sections: list[Section]
    trains: list[Train]
    strays: list[Stray]
    obstructions: list[Obstruction]
    dangers: list[Danger] = Field(description="The trains to stop, and then those to warn.")
    restored: Restore | None = Field(description="Null unless a restore awaits confirmation.")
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
    def of(cls, journal: Journal, scene: Scene, *, sees_phones: bool) -> Self:
        state = scene.state
        own = {
            "line": journal.line.code,
            "now": scene.now,
            "entry": journal.last_number,
            "hash": journal.last_hash,
            "sections": [_section(state, section.name) for section in scene.layout.sections],
            "trains": [_train(state, train) for train in state.trains],
            "dangers": _dangers(scene),
            "restored": _restore(state),
        }
        rest = {name: getattr(state, name) for name in cls.model_fields if name not in own}
        shown = cls.model_validate(own | rest)
        if not sees_phones:
            shown._hide_phones(privacy.on_board(state))
        return shown

    def as_json(self) -> dict[str, Any]:
        """Return the state with its times written exactly as the API writes them."""
        text = json.dumps(self.model_dump(by_alias=True), cls=DjangoJSONEncoder)
        return dict(json.loads(text))

    def _hide_phones(self, numbers: set[str]) -> None:
        for train in self.trains:
            train.phone = None
        for obstruction in self.obstructions:
            obstruction.note = privacy.hidden(obstruction.note, numbers)
        for duty in self.duties:
            duty.words = privacy.hidden(duty.words, numbers)
        for order in self.orders:
            order.text = privacy.hidden(order.text, numbers)
        for danger in self.dangers:
            danger.cause.text = privacy.hidden(danger.cause.text, numbers)


def _section(state: internal.State, name: str) -> Section:
    return Section(
        name=name,
        held_by=section_holders(state, name),
        closed_by=[work.number for work in state.works if name in work.closes],
        obstructed_by=[each.number for each in state.obstructions if name in each.sections],
    )


def _train(state: internal.State, train: internal.Train) -> Train:
    held = [each for each in whereabouts(state) if each.train == train.number]
    ended = _NO_LEAVE | {"spent": True} if train.stranded else {"spent": False}
    own = {
        "legs": [asdict(leg) | ended for leg in train.legs],
        "sections": list(dict.fromkeys(name for each in held for name in each.sections)),
        "tracks": list(dict.fromkeys(track for each in held for track in each.tracks)),
        "stop_ordered": train.stop_ordered_at is not None,
    }
    rest = {name: getattr(train, name) for name in Train.model_fields if name not in own}
    return Train.model_validate(own | rest)


def _dangers(scene: Scene) -> list[Danger]:
    shown = []
    for danger in dangers(scene):
        remedy, cause = danger.warning.remedy, danger.cause
        why = Reason(code=cause.code, text=text_of(cause), rule=rule_of(scene.layout, cause))
        shown.append(
            Danger(
                train=danger.train,
                action="stop" if danger.stops else "warn",
                text=text_of(danger.warning),
                command={"do": remedy.do, **remedy.fields} if remedy else None,
                cause=why,
            )
        )
    return shown


def _restore(state: internal.State) -> Restore | None:
    if state.restored is None:
        return None
    return Restore(
        backup_at=state.restored.backup_at,
        lost=list(state.restored.lost),
        trains=trains_to_confirm(state),
    )
