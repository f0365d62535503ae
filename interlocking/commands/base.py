from collections.abc import Iterator
from typing import ClassVar

from pydantic import BaseModel, ConfigDict, StrictBool

from interlocking import fields as f
from interlocking.memo import memoize

BY_NAME: dict[str, type["Command"]] = {}


class Command(BaseModel):
    # An unknown field is an error: a misspelt `limit` must not fall back to the longer reach.
    model_config = ConfigDict(frozen=True, extra="forbid", serialize_by_alias=True)

    registry: ClassVar[dict[str, type["Command"]]] = BY_NAME

    is_report: ClassVar[bool] = False
    """The command tells what has happened, and `at` says when. Other commands happen now."""

    gives_ground_back: ClassVar[bool] = False
    """The command records a statement that ground is clear. Unlike a report, it can be refused."""

    any_desk: ClassVar[bool] = False
    """The command is the job of whichever desk gives it."""

    is_urgent: ClassVar[bool] = False
    """Anyone at a desk may give the command, even while another person holds that desk."""

    is_leave: ClassVar[bool] = False
    """The command lets somebody onto the line. Copied from paper, it cannot be refused."""

    can_be_retracted: ClassVar[bool] = False
    """The command is a statement about one train, which `retract_report` can take back."""

    do: str
    id: f.Label | None = None
    at: f.Moment | None = None
    by: f.Name | None = None
    note: f.Text | None = None
    late: StrictBool = False
    """The command is copied from paper after an outage, so even leave happened at `at`."""

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: object) -> None:
        if isinstance(name := cls.model_fields["do"].default, str):
            cls.registry[name] = cls

    @classmethod
    def is_statement(cls) -> bool:
        """Return whether the command records what has happened, rather than a desk's decision."""
        return cls.is_report or cls.gives_ground_back

    def other_trains(self) -> tuple[str, ...]:
        """Return the trains that the command names besides `train`. Each must be on the board."""
        return ()

    def places(self) -> Iterator[tuple[str, str]]:
        """Yield the name and the value of each field that names a place."""
        for name, alias in _place_fields(type(self)):
            if place := getattr(self, name):
                yield alias, place


@memoize(1024)
def _place_fields(command: type[Command]) -> tuple[tuple[str, str], ...]:
    fields = command.model_fields.items()
    return tuple((name, x.alias or name) for name, x in fields if f.NamesAPlace in x.metadata)


class TrainCommand(Command):
    train: f.TrainNumber


class Report(TrainCommand):
    is_report = is_urgent = can_be_retracted = True
