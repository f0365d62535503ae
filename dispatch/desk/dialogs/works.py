"""These dialogs record possessions, booked work, speed restrictions and obstructions."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core import privacy
from dispatch.core.access import Actor
from dispatch.core.texts import labels
from dispatch.desk import contacts
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background, Suggestion, serial
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import ITS_ITEM, LineMenu
from dispatch.desk.dialogs.spots import OR_PLACE, SpotDialog
from interlocking import commands as c
from interlocking.ground.closures import ending
from interlocking.state import Obstruction
from interlocking.times import clock_text
from interlocking.verdict import Action, Scene, step
from interlocking.wording import fill
from journal.models import Journal

_STRETCH = (i.FROM, i.TO)
_CHAINAGES = (i.Figures("start", _("From chainage")), i.Figures("end", _("To chainage")))
_SPOT = (i.CHAINAGE, OR_PLACE, i.TRACK, i.Hidden("obstruction"))
_WORK = i.Hidden("work")


class StandingWorkDialog(Dialog):
    """This dialog changes or ends work in progress. It shows that work and its other steps."""

    opened_from = ITS_ITEM

    def background(self, journal: Journal, actor: Actor) -> Background:
        if (work := contacts.work_meant(self.scene, self.action)) is None:
            return Background()
        until = clock_text(work.until, self.scene.today)
        prompt = f"{labels.work(work.kind)}: {work.where} · {work.holder} · {until}"
        changes = (step(command, work=work.number) for command in (c.ExtendWork, c.HandOverWork))
        others = [each for each in (*changes, ending(work)) if each.do != self.action.do]
        return Background(prompt=prompt, other_steps=others)


class _ForemanDialog(Dialog):
    def background(self, journal: Journal, actor: Actor) -> Background:
        foremen = [Suggestion(foreman.name) for foreman in self.scene.state.foremen]
        return Background(suggestions={"foremen": foremen})


class PossessionDialog(Dialog):
    command, title = c.GrantPossession, _("Grant a possession")
    inputs = (*_STRETCH, *_CHAINAGES, i.TRACK, i.FOREMAN, i.PHONE, i.UNTIL)
    line_menu, is_usual_on_line = LineMenu.WORK, True

    def prepare(self) -> None:
        if self.scene.layout.switches.possession_needs_controller:
            self.demand_name(gettext("The line controller who consents"))

    def background(self, journal: Journal, actor: Actor) -> Background:
        foremen = [Suggestion(x.name, "phone", x.phone) for x in self.scene.state.foremen]
        return Background(suggestions={"foremen": foremen})


class EndPossessionDialog(StandingWorkDialog):
    command, title = c.EndPossession, _("End the possession")
    inputs = (*_STRETCH, i.TRACK, i.FOREMAN, i.SPEED_IF_ANY, *_CHAINAGES)
    fixed = ("to", "place")

    def prepare(self) -> None:
        if self.action.fields:
            self.hide("from", "to", "track")


class BookingDialog(_ForemanDialog):
    """Work is booked by telephone only from the listed number, so that is never filled in."""

    command, title = c.BookWork, _("Book work")
    inputs = (
        *(*_STRETCH, *_CHAINAGES, i.FOREMAN),
        i.PHONE.labelled(_("Calling from, if not in person")),
        *(i.UNTIL, i.SPEED, i.Text("subject", _("What work"))),
        i.Tick("within_gauge", _("Within the clearance of passing trains")),
    )
    line_menu, is_usual_on_line = LineMenu.WORK, True


class EndWorkDialog(StandingWorkDialog):
    command, title = c.EndWork, _("Work ended")
    inputs = (_WORK, i.AT)


class ExtensionDialog(StandingWorkDialog):
    command, title = c.ExtendWork, _("Extend")
    inputs = (_WORK, i.UNTIL)


class NewHolderDialog(StandingWorkDialog):
    command, title = c.HandOverWork, _("Change the holder")
    inputs = (_WORK, i.HOLDER, i.NOTE)


class RestrictionDialog(Dialog):
    command, title = c.RestrictSpeed, _("Speed restriction")
    inputs = (*_STRETCH, i.SPEED, *_CHAINAGES)
    line_menu = LineMenu.WORK


class LiftRestrictionDialog(Dialog):
    command, title = c.LiftRestriction, _("Lift the restriction")
    inputs = (i.Hidden("restriction"), i.NOTE)
    opened_from = ITS_ITEM


class ListForemanDialog(_ForemanDialog):
    command, title = c.ListForeman, _("List a foreman")
    inputs = (i.FOREMAN, i.Text("position", _("Position")), i.PHONE)
    line_menu = LineMenu.WORK


class UnlistForemanDialog(_ForemanDialog):
    command, title = c.UnlistForeman, _("Strike off a foreman")
    inputs = (i.FOREMAN,)
    opened_from = ITS_ITEM


class _ObstructionBase(SpotDialog):
    @property
    def obstruction(self) -> Obstruction | None:
        named = serial(self.action, "obstruction")
        return next((x for x in self.scene.state.obstructions if x.number == named), None)

    def background(self, journal: Journal, actor: Actor) -> Background:
        if (old := self.obstruction) is None:
            return Background()
        since = clock_text(old.since, self.scene.today)
        prompt = fill(gettext("The obstruction that has stood since {time}:"), {"time": since})
        lines = privacy.lines_for(actor.viewer, [f"{old.where}: {old.note}"], self.scene.state)
        return Background(prompt=prompt, lines=lines)


class ObstructionDialog(_ObstructionBase):
    """Given an existing obstruction's number, this dialog corrects where that one lies."""

    command, title = c.ReportObstruction, _("Obstruction on the line")
    inputs = (*_SPOT, i.NOTE.labelled(_("What is in the way")), i.AT)
    line_menu, is_usual_on_line = LineMenu.EQUIPMENT, True

    @classmethod
    def link_title(cls, scene: Scene, action: Action) -> str:
        corrects = action.fields.get("obstruction")
        return gettext("Correct the obstruction's place") if corrects else str(cls.title)

    def prepare(self) -> None:
        self.offer_tracks(self.scene.layout.stations)
        if self.obstruction:
            self.initial["note"] = self.obstruction.note


class ClearanceDialog(_ObstructionBase):
    command, title = c.ClearObstruction, _("Clear the obstruction")
    _WITNESS = i.Text("person", _("Who has seen the track clear"))
    inputs = (*_SPOT, _WITNESS, i.SPEED_IF_ANY)
    opened_from = ITS_ITEM

    def prepare(self) -> None:
        if self.action.fields.get("obstruction"):
            self.drop("chainage", "place", "track")
        else:
            self.offer_tracks(self.scene.layout.stations)
