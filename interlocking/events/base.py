"""Every subclass of Event is a frozen dataclass; `name` is its name in the journal."""

from dataclasses import dataclass
from typing import ClassVar, dataclass_transform

BY_NAME: dict[str, type["Event"]] = {}


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Event:
    name: ClassVar[str]

    def __init_subclass__(cls, name: str = "") -> None:
        dataclass(frozen=True, kw_only=True)(cls)
        if name:
            cls.name = name
            BY_NAME[name] = cls


class TrainEvent(Event):
    train: str
