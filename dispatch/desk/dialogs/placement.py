"""The desk offers a dialog under one of these headings, in a train's menu or the line's."""

from enum import Enum
from typing import NamedTuple

from django.utils.translation import gettext_noop as _

from interlocking.state import Train
from interlocking.verdict import Scene


class TrainMenu(Enum):
    LEAVE = _("Leave")
    REPORTS = _("Reports")
    ORDERS = _("Crossings and orders")
    TRAIN = _("The train")
    TROUBLE = _("In trouble")


class LineMenu(Enum):
    RESTORE = _("After a restore")
    NARROW_GAUGE = _("Narrow gauge")
    DETECTORS = _("Detectors")
    WORK = _("Work")
    STATION = _("In a station")
    EQUIPMENT = _("Equipment")
    KEYS = _("Keys")


class Subject(NamedTuple):
    """This is the train number whose menu is open. No such train need be on the board."""

    scene: Scene
    number: str

    @property
    def train(self) -> Train | None:
        return self.scene.state.train(self.number)


ITS_ITEM = "its item in the list of what stands on the line"
