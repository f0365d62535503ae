"""This module defines what a rule is given, a `Scene`, and what it returns, a `Decision`."""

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
    """A past report is an entry of the journal that said something about one train."""

    entry: int
    command: Command
    at: datetime
    events: tuple[Event, ...]
    state_before: Callable[[], State]
    retracted_in: int | None = None
    """The entry with this number took the report back."""

    @property
    def retracted(self) -> bool:
        return self.retracted_in is not None


class LaterEvent(NamedTuple):
    """This event of the journal happened after the minute that a dated command names."""

    at: datetime
    event: Event


@dataclass(frozen=True)
class Scene:
    """A scene is a line, its state, and the moment at which a command happens."""

    layout: Layout
    state: State
    now: datetime
    reports: tuple[PastReport, ...] = ()
    """These are the earlier reports of the command's train, oldest first.

    They are loaded only if `needs_reports` says so, or for a correction of one of their times.
    """
    later: tuple[LaterEvent, ...] = ()
    """These events are on record as later than `now`. Only a dated command can have any."""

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
    """An action is a suggested command, with as many fields as the rules can fill in."""

    do: str
    fields: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Reason:
    """A reason says why a command is refused, irregular or invalid, or gives a warning about it."""

    code: str
    facts: Mapping[str, str] = field(default_factory=dict)
    remedy: Action | None = None


def because(code: str, remedy: Action | None = None, /, **facts: object) -> Reason:
    return Reason(code, {name: str(value) for name, value in facts.items()}, remedy)


def not_known(code: str, field: str, value: str, known: Iterable[str]) -> Reason:
    """Return a reason that says a name is unknown, and suggests the closest known one."""
    by_spelling = {name.casefold(): name for name in known}
    nearest = get_close_matches(value.casefold(), by_spelling, n=1, cutoff=0)
    return because(
        code, field=field, value=value, nearest=by_spelling[nearest[0]] if nearest else "–"
    )


def step(command: type[Command], /, **fields: str | int | None) -> Action:
    """Return an action for a command. The argument `origin` stands for the field `from`."""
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
    """A refused command would have caused these events, had its conditions been met."""


def accept(*events: Event, warnings: Iterable[Reason] = ()) -> Decision:
    return Decision("accepted", events, warnings=tuple(warnings))


def refuse(*reasons: Reason) -> Decision:
    return Decision("refused", reasons=reasons)


def unchanged() -> Decision:
    """Accept a command that repeats what is already recorded, with a warning and no events."""
    return accept(warnings=[because("already_recorded")])


def check(
    subject: Subject, rules: Iterable[Callable[[Subject], Iterable[Reason]]]
) -> tuple[Condition, ...]:
    """Put each rule to the subject. A rule yields what is in the way, or nothing."""
    return tuple(Condition(rule.__name__, tuple(rule(subject))) for rule in rules)


def all_met(conditions: Iterable[Condition]) -> bool:
    return not any(condition.obstacles for condition in conditions)


def grant(conditions: tuple[Condition, ...], decision: Decision) -> Decision:
    """Return `decision` if every condition is met, or else a refusal with all the obstacles."""
    obstacles = [reason for condition in conditions for reason in condition.obstacles]
    conditions = (*conditions, *decision.conditions)
    if obstacles:
        withheld = decision.events or decision.withheld
        return Decision("refused", (), tuple(obstacles), (), conditions, withheld)
    return replace(decision, conditions=conditions)


class InvalidError(Exception):
    """The input is not a valid command. Each reason names the field that is wrong."""

    def __init__(self, *reasons: Reason) -> None:
        super().__init__(*reasons)
        self.reasons = reasons
