"""Another part of the program can add to the desk by installing an `Extension`.

Training installs an extension, to play its simulated people and show their calls. The desk itself
knows only this plain one, which adds nothing.
"""

from django.http import HttpRequest

from dispatch.core import service
from dispatch.core.access import Actor, Viewer
from interlocking.verdict import Action
from journal.models import Journal


class Extension:
    def up_to_date(self, journal: Journal) -> Journal:
        """Record everything that was due to happen by itself, and return the fresh journal."""
        return service.catch_up(journal=journal)

    def note_presence(self, journal: Journal, viewer: Viewer) -> Journal:
        """Note that somebody has this desk open, and return the fresh journal."""
        return journal

    def regions(self, journal: Journal, viewer: Viewer) -> dict[str, str]:
        """Return further live parts of the screen, as HTML by the id of each one's element."""
        return {}

    def introduction(self, request: HttpRequest, journal: Journal, actor: Actor) -> str:
        """Return hTML for the dialog's panel while no dialog is open."""
        return ""

    def dialog_preface(self, journal: Journal, viewer: Viewer, action: Action) -> str:
        """Return hTML for the top of a dialog."""
        return ""


_installed = [Extension()]


def install(extension: Extension) -> None:
    _installed.append(extension)


def extension() -> Extension:
    return _installed[-1]
