"""The guard on every desk view."""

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
from dispatch.core.access import Post, Seat, seat_at
from dispatch.desk.extension import extension
from interlocking.verdict import Scene
from journal import chain
from journal.models import Journal

PAPER_MODE = "copies_from_paper"


@dataclass(frozen=True)
class Visit:
    """A request from someone who may look at the desk."""

    request: HttpRequest
    seat: Seat
    journal: Journal

    @property
    def post(self) -> Post:
        return self.seat.post

    @cached_property
    def scene(self) -> Scene:
        return service.scene_of(self.journal)

    @property
    def copies_from_paper(self) -> bool:
        """Whether this user's dialogs make late entries just now."""
        return bool(self.request.session.get(self.session_key(PAPER_MODE)))

    def session_key(self, name: str) -> str:
        """What is remembered at a training desk never comes back at a live one."""
        return f"{name}.{self.post.line}" if self.post.in_training else name

    def afresh(self) -> "Visit":
        journal = chain.at(self.post.line)
        journal = extension().up_to_date(journal) if journal.simulated else journal
        return Visit(self.request, self.seat, journal)

    def render(self, template: str, **context: Any) -> HttpResponse:
        context |= {"seat": self.seat, "post": self.post, "journal": self.journal}
        context["listens"] = self.post.works
        folder = "" if "/" in template else "dispatch/"
        return render(self.request, f"{folder}{template}.html", context)


def seated(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, line: str, desk: str, **arguments: Any) -> HttpResponse:
        if not request.user.is_authenticated:
            if getattr(request, "htmx", None):
                return HttpResponse(status=401)
            return redirect_to_login(request.get_full_path())
        seat = seat_at(request.user, line, desk)
        if seat is None:
            raise PermissionDenied
        journal = extension().note_presence(chain.at(line), seat.post)
        # On a full disk the clock can write nothing, but the books can still be read and printed.
        with suppress(OperationalError):
            journal = extension().up_to_date(journal)
        return view(Visit(request, seat, journal), **arguments)

    return guarded
