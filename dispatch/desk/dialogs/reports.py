"""These dialogs record a train's reports on an ordinary run."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.access import Actor
from dispatch.core.results import Result
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import Subject, TrainMenu
from interlocking import commands as c
from interlocking.layout import Layout, Place
from interlocking.reports.plausibility import SHORTEST_MOVE
from interlocking.state import Train
from interlocking.verdict import Action, Scene, step
from journal.models import Journal


class ReportDialog(Dialog):
    """A report is taken whatever the board believes, so every number's menu offers it."""

    train_menu = TrainMenu.REPORTS

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        for place in cls.likely_places(subject.scene.layout, subject.train) or [""]:
            yield step(cls.command, train=subject.number, place=place or None)

    @classmethod
    def likely_places(cls, layout: Layout, train: Train | None) -> Sequence[str]:
        """Return the places that the report probably names. Each gets an entry in the menu."""
        return ()


def _bound_for(train: Train) -> str:
    return train.leg.to if train.leg else next(iter(train.ahead), train.at)


class DepartureDialog(ReportDialog):
    """This asks about the tail only if the answer frees something. The safe answer is first."""

    command, title = c.ReportDeparture, _("Departure")
    _WHOLE = i.YesOrNo(
        "whole",
        _("Is its tail clear of where it stood?"),
        [("false", _("it has only started")), ("true", _("the whole train has left"))],
    )
    inputs, is_usual = (i.TRAIN, i.ANY_PLACE, _WHOLE, i.AT), True

    @classmethod
    def likely_places(cls, layout: Layout, train: Train | None) -> Sequence[str]:
        return [train.at] if train else ()

    def prepare(self) -> None:
        if self.train and (self.train.tail or self.train.fouls):
            self.demand(self._WHOLE)
        else:
            self.drop("whole")

    def as_command(self, *, complete: bool = True) -> dict[str, Any]:
        """Until the question is answered, the conditions are shown as if nothing were freed."""
        unanswered = {"whole": False} if "whole" in self.fields else {}
        return unanswered | super().as_command(complete=complete)


class StopAtSignalDialog(ReportDialog):
    command, title = c.ReportStopAtSignal, _("Stopped at the signal")
    inputs, is_usual = (i.TRAIN, i.STATION, i.AT), True

    @classmethod
    def likely_places(cls, layout: Layout, train: Train | None) -> Sequence[str]:
        return [layout.end_of(train.at, _bound_for(train))] if train else ()


class ArrivalDialog(ReportDialog):
    command, title = c.ReportArrival, _("Arrival")
    _UNHEARD = i.Tick("no_coverage", _("It came in from the signal for lack of coverage"))
    inputs, is_usual = (i.TRAIN, i.ANY_PLACE, i.AT, _UNHEARD), True

    @classmethod
    def likely_places(cls, layout: Layout, train: Train | None) -> Sequence[str]:
        return [_bound_for(train)] if train else ()


class PassingDialog(ReportDialog):
    command, title = c.ReportPassed, _("Passed")
    inputs = (i.TRAIN, i.ANY_PLACE, i.AT)

    @classmethod
    def likely_places(cls, layout: Layout, train: Train | None) -> Sequence[str]:
        return layout.between(train.at, _bound_for(train))[1:] if train else ()


class AlightingDialog(ReportDialog):
    command, title = c.ReportAlightingDone, _("Alighting is over")
    inputs, is_usual = (i.TRAIN, i.AT), True

    def surprises(self, result: Result) -> Iterator[str]:
        arrived_at = self.train.arrived_at if self.train else None
        if arrived_at and self.scene.now < arrived_at + SHORTEST_MOVE:
            yield gettext("The train has only just arrived.")


class DelayDialog(ReportDialog):
    command, title = c.ReportDelay, _("Delay")
    inputs, is_usual = (i.TRAIN, i.Figures("minutes", _("Minutes late"))), True


class DepartureTimeDialog(ReportDialog):
    command, title = c.ReportDepartureTime, _("Expected departure")
    inputs = (i.TRAIN, i.Time("departs", _("Leaves at")))


def _sidings(layout: Layout) -> list[Place]:
    return [place for place in layout.places if place.kind == "halt" and place.tracks]


class ServingDialog(Dialog):
    command, title = c.ReportServing, _("Siding served")
    _SIDING = i.Choice("place", _("Place"), lambda layout: i.named(_sidings(layout)))
    inputs = (i.TRAIN, _SIDING, i.WAGONS, i.SCOTCHES, i.AT)
    train_menu = TrainMenu.REPORTS

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return train.under_way and bool(_sidings(scene.layout))


class ReadyDialog(Dialog):
    command, title = c.ReportReady, _("Ready to leave")
    inputs = (i.TRAIN, i.AT)
    train_menu = TrainMenu.REPORTS

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return train.failed or not train.under_way

    @classmethod
    def is_pressing(cls, subject: Subject) -> bool:
        return bool(subject.train and subject.train.failed)

    @classmethod
    def link_title(cls, scene: Scene, action: Action) -> str:
        train = scene.state.train(action.fields.get("train", ""))
        return gettext("Repaired") if train and train.failed else str(cls.title)

    def background(self, journal: Journal, actor: Actor) -> Background:
        repaired = gettext(
            "The crew reports that the train can move again. It will still need leave."
        )
        return Background(prompt=repaired if self.train and self.train.failed else "")
