"""What a rule is given, and what it answers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from difflib import get_close_matches
from typing import Literal, NamedTuple, Self, TypeVar

from interlocking.commands import Command
from interlocking.events import Event, evolve
from interlocking.layout import Layout
from interlocking.state import State
from interlocking.times import local

Outcome = Literal["accepted", "refused", "irregular", "invalid"]
Subject = TypeVar("Subject")


@dataclass(frozen=True)
class PastReport:
    """An entry of the journal that said something about one train."""

    entry: int
    command: Command
    at: datetime
    events: tuple[Event, ...]
    state_before: Callable[[], State]
    retracted_in: int | None = None
    """The entry that took it back."""

    @property
    def retracted(self) -> bool:
        return self.retracted_in is not None


class LaterEvent(NamedTuple):
    """An event of the journal that happened after the minute that a dated command names."""

    at: datetime
    event: Event


@dataclass(frozen=True)
class Scene:
    """A line, its state, and the moment at which a command happens."""

    layout: Layout
    state: State
    now: datetime
    reports: tuple[PastReport, ...] = ()
    """The earlier reports of the command's train, oldest first.

    They are there where `needs_reports` says so, and for a correction of one of their times.
    """
    later: tuple[LaterEvent, ...] = ()
    """What is on record as having happened after `now`. Only a dated command can have any."""

    @property
    def today(self) -> date:
        return local(self.now).date()

    def after(self, events: Iterable[Event]) -> Self:
        state = evolve(self.state, events)
        if state is self.state:
            return self
        return type(self)(self.layout, state, self.now, self.reports, self.later)


@dataclass(frozen=True)
class Action:
    """The command that would clear an obstacle, as far as the rules can fill it in."""

    do: str
    fields: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Reason:
    """Why a command is refused, irregular or invalid, or what to beware of although accepted."""

    code: str
    facts: Mapping[str, str] = field(default_factory=dict)
    remedy: Action | None = None


def because(code: str, remedy: Action | None = None, /, **facts: object) -> Reason:
    return Reason(code, {name: str(value) for name, value in facts.items()}, remedy)


def not_known(code: str, field: str, value: str, known: Iterable[str]) -> Reason:
    """A name that is not among the known ones, with the nearest of them."""
    by_spelling = {name.casefold(): name for name in known}
    nearest = get_close_matches(value.casefold(), by_spelling, n=1, cutoff=0)
    return because(
        code, field=field, value=value, nearest=by_spelling[nearest[0]] if nearest else "–"
    )


def step(command: type[Command], /, **fields: str | int | None) -> Action:
    """`origin` stands for the field `from`."""
    fields = {"from" if name == "origin" else name: value for name, value in fields.items()}
    known = {name: str(value) for name, value in fields.items() if value is not None}
    return Action(command.model_fields["do"].default, known)


class Condition(NamedTuple):
    name: str
    obstacles: tuple[Reason, ...]


@dataclass(frozen=True)
class Decision:
    outcome: Outcome
    events: tuple[Event, ...] = ()
    reasons: tuple[Reason, ...] = ()
    warnings: tuple[Reason, ...] = ()
    conditions: tuple[Condition, ...] = ()
    withheld: tuple[Event, ...] = ()
    """What a refused command would have brought about, had its conditions been met."""


def accept(*events: Event, warnings: Iterable[Reason] = ()) -> Decision:
    return Decision("accepted", events, warnings=tuple(warnings))


def refuse(*reasons: Reason) -> Decision:
    return Decision("refused", reasons=reasons)


def unchanged() -> Decision:
    """For a command that repeats what is already recorded."""
    return accept(warnings=[because("already_recorded")])


def check(
    subject: Subject, rules: Iterable[Callable[[Subject], Iterable[Reason]]]
) -> tuple[Condition, ...]:
    """Put each rule to the subject. A rule yields what is in the way, or nothing."""
    return tuple(Condition(rule.__name__, tuple(rule(subject))) for rule in rules)


def all_met(conditions: Iterable[Condition]) -> bool:
    return not any(condition.obstacles for condition in conditions)


def grant(conditions: tuple[Condition, ...], decision: Decision) -> Decision:
    """`decision` if every condition is met, and otherwise a refusal with all the obstacles."""
    obstacles = [reason for condition in conditions for reason in condition.obstacles]
    conditions = (*conditions, *decision.conditions)
    if obstacles:
        withheld = decision.events or decision.withheld
        return Decision("refused", (), tuple(obstacles), (), conditions, withheld)
    return replace(decision, conditions=conditions)


class InvalidError(Exception):
    """The input is no command. Each reason names its field."""

    def __init__(self, *reasons: Reason) -> None:
        super().__init__(*reasons)
        self.reasons = reasons
