"""The HTTP API. It takes the same commands as the desk, from a user who is logged in."""

import json

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext
from ninja import NinjaAPI
from ninja.security import django_auth

from dispatch import service
from dispatch.access import seats_of
from dispatch.parsing import shown
from dispatch.results import Result
from interlocking.commands import BY_NAME
from interlocking.verdict import because
from journal import chain

api = NinjaAPI(title="Forgalom", version="1", auth=django_auth, docs_url=None)

_BODY = {"oneOf": [command.model_json_schema() for command in BY_NAME.values()]}


@api.exception_handler(PermissionDenied)
def forbidden(request: HttpRequest, error: object) -> HttpResponse:
    return JsonResponse({"detail": gettext("Your desk or role does not allow this.")}, status=403)


@api.post(
    "/lines/{line}/commands",
    openapi_extra={"requestBody": {"content": {"application/json": {"schema": _BODY}}}},
)
def give_command(request: HttpRequest, line: str, desk: str | None = None) -> HttpResponse:
    """Give one command. `desk` chooses among the user's desks; the dispatcher's is the default.

    The answer is 200 for `accepted`, `refused` and `irregular`, and 422 for `invalid`.
    """
    seats = (s for s in seats_of(request.user, line) if desk in (None, s.desk.code))
    seat = min(seats, key=lambda seat: not seat.post.works, default=None)
    if seat is None:
        raise PermissionDenied
    try:
        raw = json.loads(request.body)
    except (ValueError, RecursionError) as error:
        reason = because("not_json", line=getattr(error, "lineno", 1), value=shown(error))
        result = Result("invalid", (reason,))
    else:
        result = service.execute(journal_id=chain.current(line).pk, raw=raw, by=seat)
    return JsonResponse(result.as_json(), status=422 if result.outcome == "invalid" else 200)
