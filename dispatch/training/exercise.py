"""Read and check an exercise's TOML file. docs/training.md describes the format."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated, Any

from django.utils.translation import get_language, gettext
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import PydanticCustomError

from dispatch.core.parsing import causes, parse
from dispatch.core.texts.reasons import text_of
from interlocking import commands as c
from interlocking import fields as f
from interlocking.layout import Layout
from interlocking.memo import memoize
from interlocking.state import Limit
from interlocking.times import RAILWAY_TIME
from interlocking.verdict import InvalidError, Reason, because, not_known
from interlocking.wording import fill
from lines import linefile


def _parse_clock(value: object) -> time:
    """Parse a time of day such as 11:20. A bare number is refused, as it is easily a mistake."""
    if isinstance(value, str) and re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d)?", value):
        return time(*map(int, value.split(":")))  # type: ignore[arg-type]
    raise PydanticCustomError("clock", "is not a time of day")


_TIMES = {"until", "departs", "starts", "ends"}
_Clock = Annotated[time, BeforeValidator(_parse_clock)]
_Minutes = Annotated[f.Serial, Field(ge=0, le=720)]


class ExerciseError(Exception):
    """The arguments say, in the user's language, why an exercise cannot be read or begun."""


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Told(_Table):
    hu: f.Text
    en: f.Text | None = None

    def __str__(self) -> str:
        return self.en if self.en and get_language() == "en" else self.hu


class Trigger(_Table):
    do: f.Name
    train: f.TrainNumber | None = None
    place: f.Name | None = None

    def matches(self, command: dict[str, Any]) -> bool:
        return all(command.get(k) == v for k, v in self.model_dump(exclude_none=True).items())


class Cue(_Table):
    """A cue is a call if it `says` something, the trainee's job if a `task`, or else an event."""

    command: dict[str, Any]
    at: _Clock | None = None
    after: Trigger | None = None
    wait_min: _Minutes = 0
    caller: f.Name | None = None
    says: f.Text | None = None
    task: Told | None = None
    within_min: _Minutes = 5
    mistaken: bool = False
    """The cue is a report that is not true, so the trainee is right to take it back."""

    def is_about(self, do: str, train: str = "") -> bool:
        """Return whether the cue is this command for this train. One with no train fits any."""
        return self.command["do"] == do and str(self.command.get("train", train)) == train


class Mishearing(_Table):
    """A crew repeats these items wrongly the first time that it reads back at this place."""

    train: f.TrainNumber
    place: f.Name
    heard_train: f.TrainNumber | None = None
    to: f.Name | None = None
    limit: Limit | None = None


class Exercise(_Table):
    title: Told
    briefing: Told
    line: f.Label
    desk: f.Name | None = None
    day: f.Day
    starts: _Clock
    lasts_min: Annotated[f.Serial, Field(ge=1, le=720)]
    trains: tuple[f.TrainNumber, ...] = ()
    allowance_min: _Minutes = 5
    ends_early: bool = True
    cues: Annotated[tuple[Cue, ...], Field(max_length=100)] = ()
    mishearings: tuple[Mishearing, ...] = ()

    @property
    def start(self) -> datetime:
        return _moment_on(self.day, self.starts)

    @property
    def end(self) -> datetime:
        return self.start + timedelta(minutes=self.lasts_min)

    def moment(self, clock: time) -> datetime:
        """Add the exercise's date to a time of day. A time before the start is on the next day."""
        return _moment_on(self.day + timedelta(days=clock < self.starts), clock)

    def command_of(self, cue: Cue, **numbers: int) -> dict[str, Any]:
        """Return a cue's command with its times dated, and any number that it needs filled in."""
        command = dict(cue.command)
        for name in command.keys() & _TIMES:
            with suppress(ValueError):
                command[name] = self.moment(_parse_clock(command[name])).isoformat()
        schema = c.BY_NAME.get(str(command.get("do")), c.Command)
        needed: list[str] = [name for name in ("work", "duty") if name in schema.model_fields]
        if schema is c.ClearObstruction and not command.keys() & {"chainage", "place"}:
            needed.append("obstruction")
        return {name: numbers.get(name, 0) for name in needed} | command


def read(content: bytes) -> Exercise:
    """Parse an exercise's file. Raise ExerciseError with every key that is wrong."""
    try:
        exercise = Exercise.model_validate(_as_text(linefile.tables(content)))
    except linefile.LineError as error:
        raise ExerciseError(*error.messages) from None
    except ValidationError as error:
        clocks = {".".join(map(str, x["loc"])) for x in error.errors() if x["type"] == "clock"}
        not_a_time = gettext("This must be a time of day, such as 11:20:00.")
        raise ExerciseError(
            *(f"{key}: {not_a_time}" for key in sorted(clocks)),
            *(_error_text(x) for x in causes(error) if x.facts["field"] not in clocks),
        ) from None
    if faults := list(_faults(exercise)):
        raise ExerciseError(*faults)
    return exercise


@memoize(64)
def stored(text: str) -> Exercise:
    return Exercise.model_validate_json(text)


def misfits(exercise: Exercise, layout: Layout) -> Iterator[str]:
    """Yield an error for each desk or place that the exercise names and the line lacks."""
    desks = [desk.code for desk in layout.desks]
    if exercise.desk and exercise.desk not in desks:
        yield _error_text(not_known("unknown_desk", "desk", exercise.desk, desks))
    named: list[tuple[str, str | None]] = []
    for i, cue in enumerate(exercise.cues):
        places = parse(exercise.command_of(cue)).places()
        named += [(f"cues.{i}.command.{field}", name) for field, name in places]
        named.append((f"cues.{i}.after.place", cue.after.place if cue.after else None))
    for i, wrong in enumerate(exercise.mishearings):
        named += [(f"mishearings.{i}.place", wrong.place), (f"mishearings.{i}.to", wrong.to)]
    for key, name in named:
        if name and name not in layout.by_name:
            yield _error_text(not_known("unknown_place", key, name, layout.by_name))


def _faults(exercise: Exercise) -> Iterator[str]:
    for i, cue in enumerate(exercise.cues):
        try:
            if isinstance(command := parse(exercise.command_of(cue)), c.Question):
                raise InvalidError(because("bad_value", field="do", value=command.do))
        except InvalidError as error:
            yield from (_error_text(reason, f"cues.{i}.command.") for reason in error.reasons)
        if cue.after and cue.after.do not in c.BY_NAME:
            yield _error_text(
                not_known("unknown_command", f"cues.{i}.after.do", cue.after.do, c.BY_NAME)
            )
        if bool(cue.says) != bool(cue.caller):
            missing = "caller" if cue.says else "says"
            yield _error_text(because("field_missing", field=f"cues.{i}.{missing}"))
        if cue.says and cue.task:
            yield f"cues.{i}: " + gettext("A cue is a call or a task, not both.")
        schema = c.BY_NAME.get(str(cue.command.get("do")), c.Command)
        if cue.mistaken and (cue.task or not schema.can_be_retracted):
            yield f"cues.{i}.mistaken: " + gettext("Only a report about a train can be mistaken.")
        if cue.at and exercise.moment(cue.at) >= exercise.end:
            text = gettext("{time} is outside the exercise's time.")
            yield f"cues.{i}.at: {fill(text, {'time': f'{cue.at:%H:%M}'})}"


def _error_text(reason: Reason, prefix: str = "") -> str:
    return f"{prefix}{reason.facts.get('field', '')}: {text_of(reason)}"


def _as_text(value: Any) -> Any:
    """Turn TOML's dates and times into text, so that an exercise can be stored as JSON."""
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    return value.isoformat() if isinstance(value, date | time) else value


def _moment_on(day: date, clock: time) -> datetime:
    return datetime.combine(day, clock, RAILWAY_TIME).astimezone(UTC)
