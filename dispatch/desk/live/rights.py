"""Whether a screen may stay open: a session can end, and a person can lose a desk."""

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
    """The rows that it followed from, when it was last judged."""


def granted(session_key: str, line: str, desk: str) -> ScreenAccess | None:
    """With its grounds noted, so that screens that open together are not judged again together."""
    right = _judged(session_key, line, desk)
    return right if right and not ended([right]) else None


def _judged(session_key: str, line: str, desk: str) -> ScreenAccess | None:
    request = HttpRequest()
    request.session = import_module(settings.SESSION_ENGINE).SessionStore(session_key)
    actor = actor_at(auth.get_user(request), line, desk)
    return ScreenAccess(session_key, actor.user.pk, actor.viewer) if actor else None


def ended(rights: Collection[ScreenAccess]) -> list[ScreenAccess]:
    """Four queries read the grounds of all. Only a right whose grounds differ is judged again."""
    people = {right.user_id for right in rights}
    keys = {right.session_key for right in rights}
    unexpired = Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now())
    sessions = dict(unexpired.values_list("pk", "session_data"))
    accounts = User.objects.filter(pk__in=people)
    users = {x[0]: x for x in accounts.values_list("pk", "password", "is_active", "is_superuser")}
    lines = {x[0]: x for x in Line.objects.values_list("code", "revision", "in_service")}
    postings = defaultdict(set)
    for posting in Posting.objects.filter(user__in=people).values_list("user", "desk", "role"):
        postings[posting[0]].add(posting)

    def stands(right: ScreenAccess) -> bool:
        person, viewer = right.user_id, right.viewer
        session = sessions.get(right.session_key)
        grounds = (session, users.get(person), postings[person], lines.get(viewer.line))
        if grounds != right.grounds or viewer.in_training:
            again = _judged(right.session_key, viewer.line, viewer.desk)
            if again is None or again.viewer != viewer:
                return False
            right.grounds = grounds
        return True

    return [right for right in rights if not stands(right)]
