from typing import Annotated, Literal

from pydantic import Field

from interlocking import fields as f
from interlocking.commands.base import Command
from interlocking.state import TrainKind

QUESTIONS: dict[str, type[Command]] = {}


class Question(Command):
    """A question is answered without locking the line, and writes nothing to the journal."""

    registry = QUESTIONS


class Advise(Question):
    do: Literal["advise"] = "advise"


class RoomQuestion(Question):
    origin: f.PlaceName = Field(alias="from")
    to: f.PlaceName
    not_before: f.Moment | None = None


class FindPath(RoomQuestion):
    do: Literal["find_path"] = "find_path"
    kind: TrainKind = "freight"
    length_m: f.Length | None = None


class FindGap(RoomQuestion):
    do: Literal["find_gap"] = "find_gap"
    minutes: Annotated[f.Minutes, Field(ge=1)]
