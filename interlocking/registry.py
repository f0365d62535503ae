"""Which function judges each command. A rule registers itself with one of these decorators."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from interlocking.commands import Command, TrainCommand
from interlocking.state import Train
from interlocking.verdict import Decision, Scene

_Rule = TypeVar("_Rule", bound=Callable[[Scene, Any], Decision])
_TrainRule = TypeVar("_TrainRule", bound=Callable[[Scene, Any, Train], Decision])


class Registered(NamedTuple):
    judge: Callable[..., Decision]
    takes_train: bool


_RULES: dict[type, Registered] = {}


def rule(command: type[Command]) -> Callable[[_Rule], _Rule]:
    """The function judges this command, and each subclass of it that has no rule of its own."""

    def register(judge: _Rule) -> _Rule:
        _RULES[command] = Registered(judge, takes_train=False)
        return judge

    return register


def train_rule(command: type[TrainCommand]) -> Callable[[_TrainRule], _TrainRule]:
    """The function is also given the command's train. One that is not on the board is refused."""

    def register(judge: _TrainRule) -> _TrainRule:
        _RULES[command] = Registered(judge, takes_train=True)
        return judge

    return register


def rule_for(command: type[Command]) -> Registered:
    for kind in command.__mro__:
        if kind in _RULES:
            return _RULES[kind]
    raise LookupError(f"no rule is registered for {command.__name__}")
