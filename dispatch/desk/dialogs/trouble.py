"""These dialogs deal with a train that is stopped, failed or irregular, or a mistaken report."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.access import Actor, Viewer
from dispatch.core.results import Result
from dispatch.core.texts import labels
from dispatch.desk import contacts
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background, quoted, serial
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import Subject, TrainMenu
from dispatch.desk.dialogs.spots import OR_PLACE, SpotDialog
from dispatch.desk.train_card import position
from interlocking import commands as c
from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.ground.whereabouts import last_seen, possible_tracks
from interlocking.reports.coupling import wagons_in_reach, within_reach
from interlocking.reports.retraction import last_report
from interlocking.state import Train
from interlocking.steps import rescuing
from interlocking.verdict import Action, Scene, step
from interlocking.wording import fill
from journal import narration, queries
from journal.models import Entry, Journal

_SAYS_IT_STANDS = ("report_stop", "report_failure", "report_arrival", "report_stop_at_signal")


class _AnyNumberDialog(Dialog):
    """Every number's menu offers this, since the train may have left the board by mistake."""

    train_menu = TrainMenu.TROUBLE

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        yield step(cls.command, train=subject.number)


class StopOrderDialog(_AnyNumberDialog):
    command, title = c.OrderStop, _("Order it to stop")
    inputs = (i.TRAIN,)

    @classmethod
    def is_pressing(cls, subject: Subject) -> bool:
        train = subject.train
        may_move = train and train.leave and not train.stop_ordered_at
        return bool(may_move or subject.scene.state.stray(subject.number))

    def background(self, journal: Journal, actor: Actor) -> Background:
        if not self.number:
            return Background()
        words = narration.words(self.scene, [e.StopOrdered(train=self.number)], actor.author.name)
        return Background([(gettext("Say this first, and record it afterwards"), words)])

    def callees(self, viewer: Viewer) -> list[contacts.Callee]:
        return contacts.crew_of(self.scene, viewer, self.number)


class _StandingDialog(_AnyNumberDialog, SpotDialog):
    inputs = (i.TRAIN, i.CHAINAGE.labelled(_("Chainage of its head")), OR_PLACE, i.TRACK, i.AT)

    def prepare(self) -> None:
        in_doubt = self._stations_in_doubt()
        self.offer_tracks(x for x in self.scene.layout.stations if x.name in in_doubt)

    def surprises(self, result: Result) -> Iterator[str]:
        if not self.is_changed(*self.either):
            yield gettext("The place was filled in for you. Check it with the crew.")

    def _stations_in_doubt(self) -> list[str]:
        """Return the stations in which the board does not know the train's track."""
        train = self.train
        if train is None:
            run = self.scene.state.last_run(self.number)
            return list(run.stations[-1:]) if run else []
        known_behind = len(possible_tracks(train, train.at)) == 1
        ahead = (leg.to for leg in train.leave if leg.enters and not leg.track)
        return [*([] if known_behind else [train.at]), *ahead, *(at for at, _ in train.fouls)]


class StopDialog(_StandingDialog):
    command, title = c.ReportStop, _("Stopped on the line")

    @classmethod
    def is_pressing(cls, subject: Subject) -> bool:
        return bool(subject.train and subject.train.stop_ordered_at)

    @classmethod
    def link_title(cls, scene: Scene, action: Action) -> str:
        was_ordered = cls.is_pressing(Subject(scene, action.fields.get("train", "")))
        return gettext("It reports standing") if was_ordered else str(cls.title)

    def background(self, journal: Journal, actor: Actor) -> Background:
        over = gettext("It was ordered to stop. Once it reports standing, all its leave is over.")
        return Background(prompt=over if self.train and self.train.stop_ordered_at else "")


class FailureDialog(_StandingDialog):
    """This dialog is filled in with where the train is known to stand."""

    command, title = c.ReportFailure, _("The train has failed")

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        """A train that has failed is also offered its rescue."""
        yield from super().for_train(subject)
        if subject.train and subject.train.failed:
            yield rescuing(subject.scene.layout, subject.train)

    def prepare(self) -> None:
        super().prepare()
        train = self.train
        if train is None or self.names_a_spot:
            return
        if not (train.under_way or any(leg.in_force for leg in train.legs)):
            self.initial["place"] = train.at
        elif train.stranded and (head := last_seen(self.scene.layout, train)) is not None:
            self.initial["chainage"] = format_chainage(head)


class CouplingDialog(Dialog):
    """On the line a train can reach only the first failed train. In a station it may reach more."""

    command, title = c.ReportCoupled, _("Coupled")
    _WHOLE = i.YesOrNo(
        "whole",
        _("What does it take away?"),
        [("true", _("all its vehicles")), ("false", _("a part; the rest stays behind"))],
    )
    inputs = (i.TRAIN, i.Figures("other", _("Coupled to train")), _WHOLE, i.AT)
    train_menu = TrainMenu.TROUBLE

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        is_meant_to = train.kind in ("rescue", "works") or train.coupled
        can = is_meant_to or within_reach(scene, train) or wagons_in_reach(scene, train)
        return bool(can) and not train.failed

    def prepare(self) -> None:
        train = self.train
        reach = [] if train is None or train.coupled else within_reach(self.scene, train)
        if train and len(reach) > 1 and not train.legs:
            options = [(other.number, other.number) for other in reach]
            self.demand(i.Choice("other", _("Coupled to train"), options, radio=True))
        elif reach:
            self.initial["other"] = reach[0].number
            self.hide("other")
        elif train and train.coupled:
            self.drop("other")
        elif train and wagons_in_reach(self.scene, train):
            self.drop("other", "whole")
            return
        self.demand(self._WHOLE)

    def background(self, journal: Journal, actor: Actor) -> Background:
        scene, train = self.scene, self.train
        if train is None or train.coupled:
            return Background()
        reach = within_reach(scene, train)[: 1 if train.legs else None]
        wagons = wagons_in_reach(scene, train)
        what = ", ".join(f"{x.number} ({position(scene.layout, x)})" for x in reach)
        what = what or (wagons.where if wagons else "")
        return Background(prompt=what and fill(gettext("Within its reach: {what}"), {"what": what}))

    def surprises(self, result: Result) -> Iterator[str]:
        yield gettext("Record a coupling only when the crew has reported it.")


class RetractionDialog(_AnyNumberDialog):
    command, title = c.RetractReport, _("Take a report back")
    inputs = (i.TRAIN, i.Hidden("entry"), i.NOTE.labelled(_("What was wrong with it")))

    @classmethod
    def is_pressing(cls, subject: Subject) -> bool:
        return subject.train is None and subject.scene.state.last_run(subject.number) is not None

    @classmethod
    def completed(cls, journal: Journal, scene: Scene, action: Action) -> Action:
        """Fix the entry now, so that a report which comes meanwhile is not taken back instead."""
        entry = _report_meant(journal, scene, action)
        return Action(action.do, {**action.fields, "entry": str(entry.number)}) if entry else action

    def background(self, journal: Journal, actor: Actor) -> Background:
        if (entry := _report_meant(journal, self.scene, self.action)) is None:
            return Background()
        prompt = gettext(
            "This report will be struck through. Unless a later one has said where the train is, "
            "the train will hold again what it freed:"
        )
        if not actor.desk.dispatcher and entry.desk != actor.desk.name:
            prompt = gettext(
                "Another desk recorded this report. Ask the dispatcher to take it back:"
            )
        return Background(prompt=prompt, lines=(quoted(actor.viewer, entry),))


def _report_meant(journal: Journal, scene: Scene, action: Action) -> Entry | None:
    """Return the entry that the action names, or else the train's last unretracted report."""
    if "train" not in action.fields:
        return None
    reports = queries.reports_of(journal, action.fields["train"], scene.now)
    if "entry" in action.fields:
        report = next((each for each in reports if each.entry == serial(action, "entry")), None)
    else:
        report = last_report(reports)
    return journal.entries.get(number=report.entry) if report else None


class ResolutionDialog(SpotDialog):
    """This dialog offers the spot of the last report, if that said that the train stood."""

    command, title = c.ResolveIrregularity, _("Resolve the irregularity")
    _AT_SIGNAL = i.Tick("at_signal", _("It stands outside, at the check signal"))
    _CHAINAGE = i.CHAINAGE.labelled(_("or at chainage"))
    inputs = (i.TRAIN, i.ANY_PLACE, _CHAINAGE, i.TRACK, _AT_SIGNAL, i.NOTE)
    train_menu, is_usual = TrainMenu.TRAIN, True

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        if subject.scene.state.stray(subject.number):
            yield step(cls.command, train=subject.number)

    def prepare(self) -> None:
        layout, train, stray = self.scene.layout, self.train, self.scene.state.stray(self.number)
        places = [p for p in layout.places if p.kind != "junction" or p.diverges_to]
        renumbered = stray and stray.heirs
        may_not_exist = train is None or train.waiting_to_start or train.continues or renumbered
        nowhere = [(i.NOTHING, gettext("there is no such train"))] if may_not_exist else []
        self.ask(i.Choice("place", _("It stands at"), [*i.named(places), *nowhere]))
        self.offer_tracks(layout.stations)
        if not any(signal.kind == "check" for place in places for signal in place.signals):
            self.drop("at_signal")
        do, where = stray.reports[-1] if stray else ("", "")
        if do in _SAYS_IT_STANDS and where and not self.names_a_spot:
            self.initial["place" if where in layout.by_name else "chainage"] = where
            self.initial["at_signal"] = do == "report_stop_at_signal"

    def background(self, journal: Journal, actor: Actor) -> Background:
        if (stray := self.scene.state.stray(self.number)) is None:
            return Background()
        prompt = gettext("Last on record: {report}. Ask the crew where the train stands now.")
        return Background(prompt=fill(prompt, {"report": labels.report(*stray.reports[-1])}))
