"""Training and the demo plug into the desk through this extension."""

from django.http import HttpRequest
from django.template.loader import render_to_string

from dispatch.core.access import Actor, Viewer
from dispatch.desk.extension import Extension
from dispatch.training import bar, running
from dispatch.training.detector_demo import plays
from dispatch.training.hints import hints
from interlocking.verdict import Action
from journal.models import Journal


class Training(Extension):
    def up_to_date(self, journal: Journal) -> Journal:
        return running.up_to_date(journal)

    def note_presence(self, journal: Journal, viewer: Viewer) -> Journal:
        return running.sit(journal, viewer)

    def regions(self, journal: Journal, viewer: Viewer) -> dict[str, str]:
        if not journal.simulated:
            return {}
        return {"simulation": render_to_string("training/bar.html", bar.bar(journal, viewer))}

    def introduction(self, request: HttpRequest, journal: Journal, actor: Actor) -> str:
        offered = {"hints": hints(journal), "plays": plays(journal, actor.viewer)}
        context = {"actor": actor, "viewer": actor.viewer, **offered}
        return render_to_string("training/hints.html", context, request)

    def dialog_preface(self, journal: Journal, viewer: Viewer, action: Action) -> str:
        calls = bar.said_about(journal, viewer, action)
        return render_to_string("training/calls.html", {"calls": calls}) if calls else ""
