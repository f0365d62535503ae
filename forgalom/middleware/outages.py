"""When the database fails, answer 503 and say whether anything may have been recorded."""

import sqlite3
import sys
from collections.abc import Callable
from typing import Any

from django.db import InterfaceError, OperationalError, connection, transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext
from django.views import defaults

from forgalom.middleware import Next, is_to_the_api

_WRITING = ("INSERT", "UPDATE", "DELETE")
_NEVER_REACHED_THE_DISK = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE)


class _WriteTracker:
    """This query wrapper tracks whether one request has written to the database."""

    committed = False
    at_stake = False
    """This is true once a write may be committed, even if the database never answers."""

    def __call__(self, execute: Callable[..., Any], sql: str, *others: Any) -> Any:
        writing = sql.startswith(_WRITING)
        self.at_stake |= writing
        try:
            answer = execute(sql, *others)
        except (OperationalError, InterfaceError):
            # A transaction that fails halfway is never asked to commit.
            self.at_stake &= not connection.in_atomic_block
            raise
        if writing:
            transaction.on_commit(self._note_commit)
        return answer

    def may_stand_after(self, error: Exception) -> bool:
        undone = getattr(error.__cause__, "sqlite_errorcode", None) in _NEVER_REACHED_THE_DISK
        return self.committed or (self.at_stake and not undone)

    def _note_commit(self) -> None:
        self.committed = True


def watch_writes(get_response: Next) -> Next:
    def answer(request: HttpRequest) -> HttpResponse:
        request.write_tracker = writes = _WriteTracker()  # type: ignore[attr-defined]
        with connection.execute_wrapper(writes):
            return get_response(request)

    return answer


def server_error(request: HttpRequest) -> HttpResponse:
    """Answer an unhandled error without the database. As `handler500`, it covers middleware too."""
    error, writes = sys.exception(), getattr(request, "write_tracker", None)
    if not (writes and isinstance(error, OperationalError | InterfaceError)):
        return defaults.server_error(request)
    if request.method in ("GET", "HEAD"):
        recorded, text = "no", gettext("The database does not answer. Tell your admin.")
    elif writes.may_stand_after(error):
        recorded = "unknown"
        text = gettext(
            "The database failed, and it is not known whether this was recorded."
            " A command may be sent again: the same one is never written twice."
        )
    else:
        recorded = "no"
        text = gettext(
            "Nothing was recorded: the database does not answer, or its disk is full."
            " Try again; if it lasts, keep the journal on paper and tell your admin."
        )
    headers = {"Forgalom-Recorded": recorded, "Retry-After": "5", "Cache-Control": "no-store"}
    if is_to_the_api(request):
        return JsonResponse({"detail": text, "recorded": recorded}, status=503, headers=headers)
    if getattr(request, "htmx", None):
        return HttpResponse(text, "text/plain; charset=utf-8", 503, headers=headers)
    return HttpResponse(render_to_string("503.html", {"text": text}), status=503, headers=headers)
