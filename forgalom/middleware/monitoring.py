"""An operator watches the health endpoint, and the log of requests and entries."""

import asyncio
import logging
import time

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.db import DatabaseError, transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.encoding import escape_uri_path

from forgalom.middleware import Next, known_user
from journal.models import Entry, Journal
from journal.verification import SHORTEST_HASH

PATHS = ("/health", "/health/")
_PUSH_WAIT_S = 2

log = logging.getLogger("forgalom")


def health(get_response: Next) -> Next:
    """Answer health probes. This runs first, so a probe needs no host name, TLS or session."""

    def answer(request: HttpRequest) -> HttpResponse:
        if request.path not in PATHS:
            return get_response(request)
        database, pushes = _database_answers(), _channel_layer_answers()
        # Without pushes the heartbeat still brings each screen up to date, so desks can work on.
        status = "down" if not database else "ok" if pushes else "degraded"
        return JsonResponse(
            {"status": status, "database": database, "pushes": pushes},
            status=200 if database else 503,
            headers={"Cache-Control": "no-store"},
        )

    return answer


def log_requests(get_response: Next) -> Next:
    """Log each request without its query or body, which hold names and telephone numbers."""

    def answer(request: HttpRequest) -> HttpResponse:
        began = time.monotonic()
        response = get_response(request)
        user = known_user(request)
        routine = request.method in ("GET", "HEAD") and response.status_code < 400
        log.log(
            logging.DEBUG if routine else logging.INFO,
            "%s %s %d %.0f ms user=%s",
            request.method,
            escape_uri_path(request.path),
            response.status_code,
            (time.monotonic() - began) * 1000,
            user.username if user else "-",
        )
        return response

    return answer


def log_entry(instance: Entry, **kwargs: object) -> None:
    """Log an entry and its hash once it is committed, as a record outside the database."""
    facts = (
        *(instance.journal.address, instance.number, instance.kind, instance.outcome),
        *(instance.train or "-", instance.username or "-", instance.hash[:SHORTEST_HASH]),
    )
    text = "line %s entry %d %s %s train=%s user=%s hash=%s"
    transaction.on_commit(lambda: log.info(text, *facts), robust=True)


def _database_answers() -> bool:
    try:
        Journal.objects.exists()
    except DatabaseError as error:
        log.error("the database does not answer: %s", error)
        return False
    return True


@async_to_sync
async def _channel_layer_answers() -> bool:
    layer = get_channel_layer()
    assert layer
    try:
        await asyncio.wait_for(layer.group_send("health", {"type": "health"}), _PUSH_WAIT_S)
    except Exception as error:  # Naming RedisError would load its library on every server.
        log.warning("Redis does not answer: %s", error)
        return False
    return True
