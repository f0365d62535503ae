"""This module maps each command to the function that judges it. Rules register by decorator."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from interlocking.commands import Command, Report, TrainCommand
from interlocking.state import Train
from interlocking.verdict import Decision, Scene

_Rule = TypeVar("_Rule", bound=Callable[[Scene, Any], Decision])
_TrainRule = TypeVar("_TrainRule", bound=Callable[[Scene, Any, Train], Decision])


class Registered(NamedTuple):
    judge: Callable[..., Decision]
    takes_train: bool


_RULES: dict[type, Registered] = {}


def rule(*commands: type[Command]) -> Callable[[_Rule], _Rule]:
    """Register a function to judge this command, and each subclass with no rule of its own."""

    def register(judge: _Rule) -> _Rule:
        _RULES.update(dict.fromkeys(commands, Registered(judge, takes_train=False)))
        return judge

    return register


def train_rule(command: type[TrainCommand]) -> Callable[[_TrainRule], _TrainRule]:
    """Register a rule that also takes the command's train, which must be on the board."""
    if issubclass(command, Report):
        raise TypeError(f"{command.__name__} is a report, which no rule may refuse")

    def register(judge: _TrainRule) -> _TrainRule:
        _RULES[command] = Registered(judge, takes_train=True)
        return judge

    return register


def rule_for(command: type[Command]) -> Registered:
    for kind in command.__mro__:
        if kind in _RULES:
            return _RULES[kind]
    raise LookupError(f"no rule is registered for {command.__name__}")
