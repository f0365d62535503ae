"""Questions about the hours ahead, and the step that takes up the answer."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from interlocking import fields as f
from interlocking.commands.base import Command
from interlocking.state import TrainKind

QUESTIONS: dict[str, type[Command]] = {}


class Question(Command):
    """It is answered without the line's lock, and nothing is written."""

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


class NamedCrossing(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    place: f.Name
    first: f.TrainNumber
    second: f.TrainNumber


class ReplanCrossings(Command):
    """All of it or none: first the cancellations, then the plans."""

    do: Literal["replan_crossings"] = "replan_crossings"
    cancel: tuple[NamedCrossing, ...] = Field((), max_length=50)
    plan: tuple[NamedCrossing, ...] = Field((), max_length=50)

    def places(self) -> Iterator[tuple[str, str]]:
        for name in ("cancel", "plan"):
            for i, crossing in enumerate(getattr(self, name)):
                yield f"{name}.{i}.place", crossing.place
