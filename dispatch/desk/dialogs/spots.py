"""The dialogs that ask for a spot on the line share this base class."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.base import Dialog
from interlocking.layout import Place

OR_PLACE = i.ANY_PLACE.labelled(_("or place"))


class SpotDialog(Dialog):
    """This dialog asks for a chainage or a place, and for a track only if there is a choice."""

    either = ("chainage", "place")

    @property
    def names_a_spot(self) -> bool:
        """Return whether the link that opened the dialog has already said where."""
        return any(self.action.fields.get(name) for name in self.either)

    def offer_tracks(self, stations: Iterable[Place]) -> None:
        names = sorted({track.name for station in stations for track in station.tracks})
        if names:
            options = [("", "–"), *((name, name) for name in names)]
            self.ask(i.Choice("track", _("Track, if in a station"), options))
        else:
            self.drop("track")
