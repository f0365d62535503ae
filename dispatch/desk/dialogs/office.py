"""These dialogs record the desk's own business: notes, duties, shifts, corrections, a restore."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core import privacy
from dispatch.core.access import Actor
from dispatch.core.texts import labels
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background, quoted, serial
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import LineMenu
from dispatch.desk.train_card import position
from interlocking import commands as c
from interlocking.office.outage import trains_to_confirm
from interlocking.office.situation import situation
from interlocking.state import Train
from interlocking.times import dated
from interlocking.verdict import Scene
from interlocking.wording import fill
from journal.models import Journal


class NoteDialog(Dialog):
    command, title = c.AddNote, _("Note in the journal")
    _FOR_NEXT_SHIFT = i.Tick("for_next_shift", _("Show it to the next shift at the hand-over"))
    inputs, not_asked = (i.NOTE.labelled(_("Note")), _FOR_NEXT_SHIFT, i.AT), ("desk",)
    opened_from = "its own button"

    def prepare(self) -> None:
        self.initial["for_next_shift"] = True


class DutyDialog(Dialog):
    command, title = c.CompleteDuty, _("Duty done")
    inputs = (i.Hidden("duty"), i.AT)
    opened_from = "the duty's row"

    def background(self, journal: Journal, actor: Actor) -> Background:
        duty = self.scene.state.duty(serial(self.action, "duty"))
        return Background([(f"{labels.duty(duty.kind)}: {duty.place}", duty.words)] if duty else [])


class _ShiftDialog(Dialog):
    inputs, not_asked = (), ("desk", "person", "username")
    opened_from, can_be_late = "the button for the shift", False

    def background(self, journal: Journal, actor: Actor) -> Background:
        viewer, state = actor.viewer, self.scene.state
        groups = [
            (labels.situation_group(group), privacy.lines_for(viewer, lines, state))
            for group, lines in situation(self.scene, viewer.desk).items()
            if lines
        ]
        prompt = "" if groups else gettext("Nothing is in progress on the line.")
        return Background(groups=groups, prompt=prompt)


class TakeDeskDialog(_ShiftDialog):
    command, title = c.TakeDesk, _("Take the desk")


class OfferDeskDialog(_ShiftDialog):
    command, title = c.OfferDesk, _("Hand over the desk")

    def prepare(self) -> None:
        self.ask(i.NOTE.labelled(_("A note for the next shift")))


class CorrectionDialog(Dialog):
    command, title = c.CorrectEntry, _("Correct an entry")
    inputs = (
        i.Hidden("entry"),
        i.Text("text", _("The right wording, and why")),
        i.Time("time", _("The right time"), is_past=True),
    )
    opened_from, can_be_late = "the entry, in the latest entries and in the books", False

    def background(self, journal: Journal, actor: Actor) -> Background:
        if (entry := journal.entries.filter(number=serial(self.action, "entry")).first()) is None:
            return Background()
        prompt = gettext("This entry will be struck through, and stay legible:")
        return Background(prompt=prompt, lines=(quoted(actor.viewer, entry),))


class SignOffDialog(Dialog):
    command, title = c.SignOffDay, _("Sign off the day")
    inputs = (i.Hidden("day"),)
    opened_from = "the audit"


class ConfirmLineDialog(Dialog):
    """Each train has a tick of its own, and nothing is ticked beforehand."""

    command, title = c.ConfirmLine, _("Confirm where every train is")
    _ELSE = _("The neighbours confirm that no other train, work or obstruction is on the line")
    inputs = (i.Hidden("trains"), i.Tick("nothing_else", _ELSE, deliberate=True))
    line_menu, is_usual_on_line = LineMenu.RESTORE, True

    @classmethod
    def suits_line(cls, scene: Scene) -> bool:
        return scene.state.restored is not None

    def prepare(self) -> None:
        self.initial.pop("trains", None)
        self.initial.pop("nothing_else", None)
        state = self.scene.state
        trains = [(number, self._as_shown(state[number])) for number in trains_to_confirm(state)]
        if trains:
            label = _("Ask each crew. Tick a train if it is where the board shows it.")
            self.ask(i.Ticks("trains", label, trains, deliberate=True))
        else:
            self.drop("trains")

    def background(self, journal: Journal, actor: Actor) -> Background:
        if (restore := self.scene.state.restored) is None:
            return Background(prompt=gettext("No restore is waiting to be confirmed."))
        prompt = gettext(
            "The backup is from {time}. Record whatever has happened since, then confirm."
        )
        sentences = [fill(prompt, {"time": dated(restore.backup_at)})]
        if restore.lost:
            sentences.append(gettext("The journal that it replaced showed this:"))
        lost = privacy.lines_for(actor.viewer, restore.lost, self.scene.state)
        return Background(prompt=" ".join(sentences), lines=lost)

    def _as_shown(self, train: Train) -> str:
        where = f"{train.number}: {position(self.scene.layout, train)}"
        crew = (train.driver, train.phone if self.sees_phones else None)
        return " · ".join(filter(None, (where, *crew)))
