"""Keep the user from recording a surprising step out of habit. No rulebook asks for this.

Enter records what is due and plausible. Any other step is challenged: the dialog says what is
surprising about it, and records it only once the train's whole number has been typed.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from dispatch.core.access import Viewer
from dispatch.core.results import Result
from dispatch.core.texts.reasons import text_of
from dispatch.desk.dialogs.base import Dialog
from interlocking import commands as c
from interlocking import events as e
from interlocking.desks import responsible_desk
from interlocking.reports.plausibility import LEEWAY
from interlocking.state import Train
from interlocking.times import clock_text
from interlocking.wording import fill

DOUBTS = (
    *("too_soon", "leaves_early", "last_heard_standing", "taken_as_inside", "taken_as_repaired"),
    *("left_before_leave", "dated_before", "overtaken", "out_of_order"),
)
"""These warnings of the rules lead to a challenge."""

_YES = ("igen", "yes")


@dataclass(frozen=True)
class Challenge:
    surprises: list[str]
    train: str
    """The user must type this train number, or the word "yes" if the step concerns no train."""

    def is_met_by(self, typed: str) -> bool:
        return typed.strip().lower() in ([self.train] if self.train else _YES)


def challenge(form: Dialog, result: Result, viewer: Viewer, *, goes_on: bool) -> Challenge | None:
    """Return the challenge, if any, for a form that would have `result` if it were sent now.

    `goes_on` says that the step is the read-back of an authority that this user has recorded.
    """
    if not result.events:
        return None
    surprises = [text_of(warning) for warning in result.warnings if warning.code in DOUBTS]
    if result.outcome == "irregular":
        surprises.append(_("This contradicts what was allowed, and will raise an alarm."))
    # A late entry needs its time typed, so habit alone cannot record it.
    if not form.late:
        surprises += form.surprises(result)
        surprises += _never_due(result)
        surprises += _work_not_due(form, result)
        surprises += _overdue(result, form.train)
        surprises += _for_another_desk(form, viewer) if form.other_desk and not goes_on else ()
    train = str(form["train"].value() or "").strip() if "train" in form.fields else ""
    return Challenge(surprises, train) if surprises else None


def _never_due(result: Result) -> Iterator[str]:
    """Challenge the reports that have no expected time, such as that of a repair."""
    for event in result.events:
        if isinstance(event, e.TrainRepaired | e.ReadyAfterAlarm):
            yield _("Record this only when the train has been reported fit to run.")
        elif isinstance(event, e.FaultCleared):
            yield _("Record this only when the repair has been reported.")
        elif isinstance(event, e.DutyDone) and event.duty.kind == "ask_securing":
            yield _("Record this only when somebody has confirmed that the vehicles are secured.")


def _work_not_due(form: Dialog, result: Result) -> Iterator[str]:
    """Challenge ending work early, or once it has overrun and may well still be on the track."""
    scene = form.scene
    for event in result.events:
        if isinstance(event, e.WorkEnded | e.WorkReportedClear):
            facts = {"holder": event.work.holder, "time": clock_text(event.work.until, scene.today)}
            if scene.now < event.work.until - LEEWAY:
                yield fill(_("{holder} is not due to finish until {time}."), facts)
            elif event.work.overran:
                yield fill(
                    _("{holder} was due to finish by {time}, and may still be at work."), facts
                )


def _overdue(result: Result, train: Train | None) -> Iterator[str]:
    is_overdue = train and train.leg and train.leg.overdue
    if is_overdue and any(isinstance(event, e.Arrived) for event in result.events):
        yield _("The train is overdue, and may still be on the line.")


def _for_another_desk(form: Dialog, viewer: Viewer) -> Iterator[str]:
    """Challenge another desk's step, unless it is a train's report or answers a request."""
    is_answer = form.answers_a_request and form.train and form.train.requested
    if issubclass(form.command, c.Report) or is_answer:
        return
    if responsible_desk(form.scene, form.action, viewer.desk) != viewer.desk:
        text = _("This is the job of {desk}. Record it only if they have just told you of it.")
        yield fill(text, {"desk": form.other_desk})
