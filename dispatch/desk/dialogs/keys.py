"""These dialogs lend keys and take them back."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.access import Viewer
from dispatch.core.results import Result
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import ITS_ITEM, LineMenu
from interlocking import commands as c
from interlocking import events as e
from interlocking.keys.count_back import lent_to
from interlocking.reports.plausibility import LEEWAY
from interlocking.times import clock_text
from interlocking.verdict import Action, Scene, step
from interlocking.wording import fill

_KEY = i.Choice(
    "key", _("Key"), lambda layout: [("", "–"), *((x.name, x.name) for x in layout.keys)]
)


class LendingDialog(Dialog):
    command, title = c.LendKey, _("Lend a key")
    inputs = (_KEY, i.HOLDER, i.TRAIN, i.UNTIL)
    line_menu, is_usual_on_line = LineMenu.KEYS, True

    @classmethod
    def for_line(cls, scene: Scene, viewer: Viewer) -> Iterator[Action]:
        own = (key for key in scene.layout.keys if scene.layout.desk_at(key.place) == viewer.desk)
        free = next((key.name for key in own if scene.state.key(key.name) is None), None)
        if scene.layout.keys:
            yield step(cls.command, key=free)


class KeyPassedDialog(Dialog):
    command, title = c.PassKey, _("Key passed on")
    inputs = (_KEY, i.HOLDER, i.NOTE)
    opened_from = ITS_ITEM


class KeyReturnDialog(Dialog):
    command, title = c.ReturnKey, _("Key returned")
    inputs = (_KEY, i.STATION.labelled(_("Handed in at, if not its own station")), i.AT)
    opened_from = ITS_ITEM

    def surprises(self, result: Result) -> Iterator[str]:
        for event in (each for each in result.events if isinstance(each, e.KeyReturned)):
            away = self.scene.state.key(event.away.key)
            if away and away.until and self.scene.now < away.until - LEEWAY:
                time = clock_text(away.until, self.scene.today)
                yield fill(gettext("The key is not due back until {time}."), {"time": time})


class CountBackDialog(Dialog):
    command, title = c.CountBack, _("Count back")
    inputs = (i.TRAIN, i.Hidden("missing"), i.WAGONS, i.AT)
    opened_from = "the row of the duty to count back"

    def prepare(self) -> None:
        if lent := lent_to(self.scene.state, self.number):
            label = _("All these are to be handed back. Tick any that is missing.")
            self.ask(i.Ticks("missing", label, [(each.key, each.key) for each in lent]))
