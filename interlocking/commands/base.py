"""What all commands share."""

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
    """It tells what has happened, and `at` says when. Anything else happens now."""

    gives_ground_back: ClassVar[bool] = False
    """Somebody out on the line says that it is clear. Unlike a report, this can be refused."""

    any_desk: ClassVar[bool] = False
    """It is the job of whichever desk gives it."""

    is_urgent: ClassVar[bool] = False
    """It is taken from anyone at a desk, also from one who does not hold that desk."""

    is_leave: ClassVar[bool] = False
    """It lets somebody onto the line. Copied from paper, it has happened and cannot be refused."""

    can_be_retracted: ClassVar[bool] = False
    """It is a statement about one train, which `retract_report` can take back."""

    do: str
    id: f.Label | None = None
    at: f.Moment | None = None
    by: f.Name | None = None
    note: f.Text | None = None
    late: StrictBool = False
    """Copied from paper after an outage: it happened at `at`, leave too."""

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: object) -> None:
        if isinstance(name := cls.model_fields["do"].default, str):
            cls.registry[name] = cls

    @classmethod
    def is_statement(cls) -> bool:
        """Whether it records somebody's word on what has happened, and no decision of a desk."""
        return cls.is_report or cls.gives_ground_back

    def other_trains(self) -> tuple[str, ...]:
        """The trains that it names besides `train`. Each of them must be on the board."""
        return ()

    def places(self) -> Iterator[tuple[str, str]]:
        """Each field that names a place, with the name."""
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
