"""These dialogs put a train on the board, prepare it, or end its run early."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.access import Actor
from dispatch.core.results import Result
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background, Suggestion
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import Subject, TrainMenu
from interlocking import commands as c
from interlocking.state import Train
from interlocking.steps import turning_round
from interlocking.trains.drivers import earlier_run, likely_driver
from interlocking.verdict import Action, InvalidError, Scene, because, step
from interlocking.wording import fill
from journal import queries
from journal.models import Journal

_EARLIEST = timedelta(hours=1)


class StablingDialog(Dialog):
    command, title = c.StableTrain, _("Vehicles stabled")
    inputs = (i.TRAIN, i.NOTE)
    train_menu = TrainMenu.TRAIN

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return train.ended or (train.failed and not train.legs)


class _RunDialog(Dialog):
    train_menu = TrainMenu.TRAIN

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return not train.ended


class CheckInDialog(_RunDialog):
    command, title = c.CheckIn, _("Check-in")
    _DRIVER = i.Text("driver", _("Driver"), suggestions="drivers")
    inputs = (i.TRAIN, _DRIVER, i.PHONE, i.Text("shunting_leader", _("Shunting leader")), i.AT)
    shows_phones = True

    def prepare(self) -> None:
        if self.train:
            self.initial = likely_driver(self.scene, self.train) | dict(self.initial)
        if self.scene.layout.switches.needs_shunting_leader:
            self.needed.add("shunting_leader")

    def background(self, journal: Journal, actor: Actor) -> Background:
        train, drivers = self.train, queries.recent_drivers(journal).items()
        run = earlier_run(self.scene, train) if train and not train.driver else None
        guessed = gettext(
            "Filled in from train {train}. If another driver calls, type over the name."
        )
        return Background(
            prompt=fill(guessed, {"train": run.number}) if run else "",
            suggestions={"drivers": [Suggestion(x, "phone", phone) for x, phone in drivers]},
        )

    def surprises(self, result: Result) -> Iterator[str]:
        if not self.is_changed("driver", "phone"):
            yield from self.long_before_it_leaves(_EARLIEST)


class PermitDialog(_RunDialog):
    command, title = c.RecordPermit, _("Record the permit")
    inputs = (
        i.TRAIN,
        i.Text("reference", _("The permit's reference")),
        i.Text("requested_on", _("Asked for on"), "2024-12-01"),
    )

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return not train.ended and scene.layout.switches.permit_notice_days is not None


class KeysDialog(_RunDialog):
    command, title = c.ConfirmKeys, _("Confirm the keys")
    inputs = (i.TRAIN, i.Tick("handed", _("It has no keys of its own, and is lent a set now")))

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return scene.layout.switches.needs_keys and not (train.ended or train.has_keys)

    def prepare(self) -> None:
        if self.scene.layout.switches.lends_keys:
            self.initial["handed"] = True

    def background(self, journal: Journal, actor: Actor) -> Background:
        layout = self.scene.layout
        needed = Counter(layout.switches.standard_set).items()
        lines = (f"{count} × {layout.wording[f'key.{kind}']}" for kind, count in needed)
        return Background(prompt=gettext("The train must have:"), lines=tuple(lines))

    def surprises(self, result: Result) -> Iterator[str]:
        return self.long_before_it_leaves(_EARLIEST)


class CutShortDialog(_RunDialog):
    command, title = c.CutShort, _("Cut the run short")
    inputs = (i.TRAIN, i.TO, i.NOTE)


def _is_a_wreck(train: Train | None) -> bool:
    return train is not None and train.failed and train.stranded


class CancellationDialog(_RunDialog):
    command, title = c.CancelTrain, _("Cancel the train")
    _WRECK = i.Tick("wreck", _("Its vehicles stay on the line, as an obstruction"), deliberate=True)
    inputs = (i.TRAIN, _WRECK, i.NOTE)

    @classmethod
    def link_title(cls, scene: Scene, action: Action) -> str:
        train = scene.state.train(action.fields.get("train", ""))
        return gettext("Leave it as an obstruction") if _is_a_wreck(train) else str(cls.title)

    def prepare(self) -> None:
        if not _is_a_wreck(self.train):
            self.drop("wreck")

    def as_command(self, *, complete: bool = True) -> dict[str, Any]:
        """A train on the open line can end only as an obstruction, so the tick is asked for."""
        if "wreck" in self.fields and not self["wreck"].value():
            if complete:
                raise InvalidError(because("field_missing", field="wreck"))
            return super().as_command(complete=False) | {"wreck": True}
        return super().as_command(complete=complete)


class OpeningDialog(Dialog):
    command, title = c.OpenTrain, _("Open a train")
    inputs = (
        *(i.TRAIN, i.FROM, i.TO, i.KIND, i.LENGTH),
        i.Figures("continues", _("Takes the vehicles of train")),
        i.Tick("light_vehicle", _("A vehicle under 6,000 kg is in the train")),
    )
    fixed = ()
    train_menu, is_usual = TrainMenu.TRAIN, True

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        train = subject.train
        if train is None and not subject.scene.state.stray(subject.number):
            yield step(cls.command, train=subject.number)
        elif train and not (train.legs or train.waiting_to_start):
            yield turning_round(train)

    @classmethod
    def link_title(cls, scene: Scene, action: Action) -> str:
        turns = action.fields.get("continues")
        return gettext("Turn round or renumber") if turns else str(cls.title)

    @property
    def heading(self) -> str:
        """Keep the plain title even when the link was called "Turn round or renumber"."""
        return str(self.title)

    def prepare(self) -> None:
        if self.scene.layout.switches.standing_order:
            self.ask(i.NOTE.labelled(_("Sidings to serve and tasks, for the written order")))
