"""These dialogs record work in a station: its lock, shunting, and the narrow gauge's crossing."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.access import Actor, Viewer
from dispatch.desk.diagram.flat_crossing import gap_text
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import LineMenu, Subject, TrainMenu
from dispatch.desk.dialogs.works import StandingWorkDialog
from interlocking import commands as c
from interlocking.ground.closures import ending
from interlocking.state import Train
from interlocking.verdict import Action, Scene, step
from journal.models import Journal

_LEADER = i.Text("leader", _("Shunting leader"))
_CREW_MEMBER = i.Text("person", _("The narrow gauge's crew member"))


def _standing_in_a_station(subject: Subject) -> Iterator[Train]:
    if subject.train and not (subject.train.legs or subject.train.waiting_to_start):
        yield subject.train


class LockReleaseDialog(Dialog):
    command, title = c.ReleaseLock, _("Release the lock")
    inputs = (i.STATION, i.HOLDER, i.UNTIL, i.TRAIN)
    train_menu, line_menu = TrainMenu.TRAIN, LineMenu.STATION
    is_usual_on_line = True

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        for train in _standing_in_a_station(subject):
            if subject.scene.layout[train.at].unstaffed:
                yield step(cls.command, place=train.at, train=train.number)

    @classmethod
    def suits_line(cls, scene: Scene) -> bool:
        return any(place.has_lock for place in scene.layout.places)


class LockRestoredDialog(StandingWorkDialog):
    command, title = c.ReportLockRestored, _("Lock restored")
    inputs, fixed = (i.STATION, i.HOLDER, i.AT), ("place",)

    def background(self, journal: Journal, actor: Actor) -> Background:
        work = super().background(journal, actor)
        clear = gettext(
            "The running track is clear, the lock restored, and the master key in hand."
        )
        return replace(work, prompt=work.prompt and f"{work.prompt}. {clear}")


class ShuntingDialog(Dialog):
    command, title = c.PermitShunting, _("Permit shunting")
    inputs = (
        *(i.STATION, _LEADER, i.UNTIL, i.TRAIN, i.TRACK),
        i.Choice("toward", _("Beyond the signal, toward"), i.stations),
        i.Tick("neighbour_consent", _("That station's signaller consents")),
        i.Tick("emergency", _("Unforeseen, such as overtaking in an emergency")),
    )
    train_menu, line_menu = TrainMenu.TRAIN, LineMenu.STATION
    is_usual_on_line = True

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        for train in _standing_in_a_station(subject):
            release = subject.scene.state.work_at("release", train.at)
            leader = release.holder if release else None
            yield step(cls.command, place=train.at, train=train.number, leader=leader)


class ShuntingEndedDialog(StandingWorkDialog):
    command, title = c.ReportShuntingEnded, _("Shunting ended")
    _ANSWERS = (("true", _("reported secured")), ("false", _("nothing was said")))
    _SECURED = i.YesOrNo("secured", _("Vehicles"), _ANSWERS)
    inputs, fixed = (i.STATION, _LEADER, _SECURED, i.SCOTCHES, i.TRACK, i.AT), ("place",)


class ConsentDialog(Dialog):
    command, title = c.GiveNarrowGaugeConsent, _("Consent to the narrow gauge")
    inputs = (_CREW_MEMBER, i.UNTIL)
    line_menu, is_usual_on_line = LineMenu.NARROW_GAUGE, True

    @classmethod
    def for_line(cls, scene: Scene, viewer: Viewer) -> Iterator[Action]:
        """While a consent stands, the menu offers the next step toward its end."""
        endings = [ending(work) for work in scene.state.works if work.kind == "crossing"]
        yield from endings or ([step(cls.command)] if scene.layout.flat_crossings else [])

    def background(self, journal: Journal, actor: Actor) -> Background:
        crossings = self.scene.layout.flat_crossings
        return Background(prompt=gap_text(self.scene, crossings[0]) if crossings else "")


class CrossedDialog(StandingWorkDialog):
    command, title = c.ReportNarrowGaugeClear, _("Narrow gauge has crossed")
    inputs, is_usual_on_line = (_CREW_MEMBER, i.AT), True


class TrackCheckedDialog(StandingWorkDialog):
    command, title = c.ConfirmTrackClear, _("Track checked clear")
    inputs, fixed = (i.STATION, i.Tick("walked", _("I walked the track"))), ("place",)
    is_usual_on_line = True
