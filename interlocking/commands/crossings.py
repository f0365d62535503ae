"""These commands arrange where two opposing trains pass each other."""

from collections.abc import Iterator
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from interlocking import fields as f
from interlocking.commands.base import Command


class CrossingCommand(Command):
    place: f.PlaceName
    first: f.TrainNumber
    second: f.TrainNumber

    def other_trains(self) -> tuple[str, ...]:
        return self.first, self.second


class PlanCrossing(CrossingCommand):
    do: Literal["plan_crossing"] = "plan_crossing"


class CancelCrossing(CrossingCommand):
    do: Literal["cancel_crossing"] = "cancel_crossing"


class NamedCrossing(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    place: f.Name
    first: f.TrainNumber
    second: f.TrainNumber


class ReplanCrossings(Command):
    """Cancel the crossings in `cancel`, then plan those in `plan`. Either all is done or none."""

    do: Literal["replan_crossings"] = "replan_crossings"
    cancel: tuple[NamedCrossing, ...] = Field((), max_length=50)
    plan: tuple[NamedCrossing, ...] = Field((), max_length=50)

    def other_trains(self) -> tuple[str, ...]:
        named = (*self.cancel, *self.plan)
        return tuple(dict.fromkeys(n for each in named for n in (each.first, each.second)))

    def places(self) -> Iterator[tuple[str, str]]:
        for name in ("cancel", "plan"):
            for i, crossing in enumerate(getattr(self, name)):
                yield f"{name}.{i}.place", crossing.place
