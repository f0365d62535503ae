"""A session's life is counted from its last use, so it never ends in the middle of a shift."""

import time

from django.contrib.sessions.backends.base import UpdateError
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse

from forgalom.middleware import Next, known_user

RENEWED_EVERY_S = 3600


def renew_sessions(get_response: Next) -> Next:
    """Renew a session hourly. SESSION_SAVE_EVERY_REQUEST would add a write to each command."""

    def answer(request: HttpRequest) -> HttpResponse:
        response, now = get_response(request), int(time.time())
        used = response.status_code < 400 and known_user(request)
        if used and abs(now - request.session.get("renewed", 0)) >= RENEWED_EVERY_S:
            request.session["renewed"] = now
            try:
                request.session.save()
            except (DatabaseError, UpdateError):
                # The answer stands, and a later request renews the session.
                request.session.modified = False
        return response

    return answer
