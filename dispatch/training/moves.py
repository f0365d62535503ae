"""A simulated act is something that a person on the line will do, and what they say about it."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from interlocking.desks import responsible_desk
from interlocking.memo import memoize
from interlocking.verdict import Action, Scene
from interlocking.wording import fill


@dataclass(frozen=True)
class SimulatedAct:
    key: str
    """The key stays the same from round to round, as long as the act does."""
    due: datetime
    command: Mapping[str, Any]
    desk: str
    """It is this desk's job to record the act."""
    caller: str = ""
    """This person rings the desk. If it is empty, the desk must think of the act by itself."""
    words: str = ""
    scripted: bool = False
    """The act comes from an exercise, and so may be against the rules."""


def action_of(command: Mapping[str, Any]) -> Action:
    fields = {name: str(value) for name, value in command.items() if value is not None}
    return Action(fields.pop("do"), fields)


def desk_for(scene: Scene, command: Mapping[str, Any], asking: str = "") -> str:
    return responsible_desk(scene, action_of(command), asking)


def desk_job(scene: Scene, due: datetime, command: Mapping[str, Any]) -> SimulatedAct:
    key = " ".join(f"{name}={value}" for name, value in sorted(command.items()))
    return SimulatedAct(key, due, command, desk_for(scene, command))


def phone_call(
    scene: Scene,
    due: datetime,
    command: Mapping[str, Any],
    caller: str = "",
    says: str = "",
    **facts: str,
) -> SimulatedAct:
    """Make a call. By default the train's driver rings, with the command's usual words."""
    words = say(f"says.{says or command['do']}", **command, **facts)
    caller = caller or say("who.driver", **command)
    return replace(desk_job(scene, due, command), caller=caller, words=words)


def say(key: str, /, **facts: object) -> str:
    group, name = key.split(".")
    return fill(_words()[group][name], facts)


@memoize(1)
def _words() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8"))
