"""While no dialog is open, the panel shows an exercise's briefing, or what to try in the demo."""

from dataclasses import dataclass
from datetime import timedelta

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from dispatch.models import Simulation
from dispatch.training import demo
from dispatch.training.exercise import stored
from journal.models import Journal

_STILL_TRUE = timedelta(minutes=7)
_TO_TRY = {
    "75": _(
        "32215 and 32224 are about to leave, and cross at Szokolya. Type 215 and press Enter for "
        "its next step. Then try sending 32224 into the station as well, and see why not."
    ),
    "24": _("Take the driver's check-in, and send 49501 to Zalaszentgrót."),
    "112": _("Record the permit of 46502, and send it off once 36117 has come in."),
    "23": _("Press P, and let the forest railway cross before the next train."),
    "30a": _("Send the train whose bearing heats up, and work its alarm."),
}


@dataclass(frozen=True)
class Hints:
    title: str
    text: str


def hints(journal: Journal) -> Hints | None:
    if not journal.simulated:
        return None
    if journal.training:
        exercise = stored(Simulation.objects.get(pk=journal.pk).stored_exercise)
        return Hints(str(exercise.title), str(exercise.briefing))
    if journal.now() < demo.CLOCK + _STILL_TRUE and journal.line.code in _TO_TRY:
        return Hints(gettext("Try this first"), gettext(_TO_TRY[journal.line.code]))
    later = gettext("Report a delay from a train's menu, or take an exercise under “Training”.")
    return Hints(gettext("Try this next"), later)
