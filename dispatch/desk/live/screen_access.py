"""Decide whether a screen may stay open, since a session can end and a person can lose a desk."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from importlib import import_module

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone

from dispatch.core.access import Viewer, actor_at
from dispatch.models import Posting
from lines.models import Line


@dataclass(eq=False)
class ScreenAccess:
    session_key: str
    user_id: int
    viewer: Viewer
    grounds: object = None
    """These are the database rows on which the access was last judged."""


def granted(session_key: str, line: str, desk: str) -> ScreenAccess | None:
    """Return the session's access to a desk, if any, with its grounds noted for later checks."""
    access = _look_up(session_key, line, desk)
    return access if access and not ended([access]) else None


def _look_up(session_key: str, line: str, desk: str) -> ScreenAccess | None:
    request = HttpRequest()
    request.session = import_module(settings.SESSION_ENGINE).SessionStore(session_key)
    actor = actor_at(auth.get_user(request), line, desk)
    return ScreenAccess(session_key, actor.user.pk, actor.viewer) if actor else None


def ended(accesses: Collection[ScreenAccess]) -> list[ScreenAccess]:
    """Return the accesses that have ended. Only those whose rows changed are judged again."""
    people = {access.user_id for access in accesses}
    keys = {access.session_key for access in accesses}
    unexpired = Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now())
    sessions = dict(unexpired.values_list("pk", "session_data"))
    columns = ("pk", "password", "is_active", "is_superuser")
    accounts = User.objects.filter(pk__in=people).values(*columns)
    users = {account["pk"]: account for account in accounts}
    all_lines = Line.objects.values("code", "revision", "in_service")
    lines = {line["code"]: line for line in all_lines}
    postings = defaultdict(set)
    for row in Posting.objects.filter(user__in=people).values("user", "desk", "role"):
        postings[row["user"]].add((row["desk"], row["role"]))

    def is_valid(access: ScreenAccess) -> bool:
        person, viewer = access.user_id, access.viewer
        session = sessions.get(access.session_key)
        grounds = (session, users.get(person), postings[person], lines.get(viewer.line))
        if grounds != access.grounds or viewer.in_training:
            again = _look_up(access.session_key, viewer.line, viewer.desk)
            if again is None or again.viewer != viewer:
                return False
            access.grounds = grounds
        return True

    return [access for access in accesses if not is_valid(access)]
