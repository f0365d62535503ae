"""Every desk view is wrapped in `desk_view`, which checks access and brings the line up to date."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from dispatch.core import service
from dispatch.core.access import Actor, Viewer, actor_at
from dispatch.core.results import Result
from dispatch.desk.extension import extension
from interlocking.verdict import Scene
from journal import chain
from journal.models import Journal

PAPER_MODE = "copies_from_paper"


@dataclass(frozen=True)
class DeskRequest:
    """This is a request from someone who may look at the desk."""

    http: HttpRequest
    actor: Actor
    journal: Journal

    @property
    def viewer(self) -> Viewer:
        return self.actor.viewer

    @cached_property
    def scene(self) -> Scene:
        return service.scene_of(self.journal)

    @property
    def copies_from_paper(self) -> bool:
        """Return whether the user is copying paper records, so that dialogs make late entries."""
        return bool(self.http.session.get(self.session_key(PAPER_MODE)))

    def session_key(self, name: str) -> str:
        """Return a session key that keeps a training desk's values apart from a live desk's."""
        return f"{name}.{self.viewer.line}" if self.viewer.in_training else name

    def execute(self, raw: object) -> Result:
        return service.execute(journal_id=self.journal.pk, raw=raw, by=self.actor)

    def afresh(self) -> "DeskRequest":
        journal = chain.at(self.viewer.line)
        journal = extension().up_to_date(journal) if journal.simulated else journal
        return DeskRequest(self.http, self.actor, journal)

    def render(self, template: str, **context: Any) -> HttpResponse:
        context |= {"actor": self.actor, "viewer": self.viewer, "journal": self.journal}
        context["listens"] = self.viewer.works
        folder = "" if "/" in template else "dispatch/"
        return render(self.http, f"{folder}{template}.html", context)


def desk_view(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, line: str, desk: str, **arguments: Any) -> HttpResponse:
        if not request.user.is_authenticated:
            if getattr(request, "htmx", None):
                return HttpResponse(status=401)
            return redirect_to_login(request.get_full_path())
        actor = actor_at(request.user, line, desk)
        if actor is None:
            raise PermissionDenied
        journal = extension().note_presence(chain.at(line), actor.viewer)
        # On a full disk the clock can write nothing, but the books can still be read and printed.
        with suppress(OperationalError):
            journal = extension().up_to_date(journal)
        return view(DeskRequest(request, actor, journal), **arguments)

    return guarded
