"""The HTTP API. Commands from a user who is logged in, and readings from a detector's token."""

import json
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext
from ninja import NinjaAPI
from ninja.security import HttpBearer, django_auth

from dispatch import service
from dispatch.access import seats_of
from dispatch.alarms import devices
from dispatch.models import Device
from dispatch.parsing import VOCABULARY, shown
from dispatch.results import Result
from interlocking.commands import Command, DetectorReading
from interlocking.verdict import InvalidError, because
from journal import chain

api = NinjaAPI(title="Forgalom", version="1", auth=django_auth, docs_url=None)


def _schema(command: type[Command]) -> Any:
    """With its parts written out, as a reference would not resolve inside the whole document."""
    schema = command.model_json_schema()
    parts = schema.pop("$defs", {})

    def whole(node: Any) -> Any:
        if isinstance(node, dict):
            node = parts[node["$ref"].rpartition("/")[2]] if "$ref" in node else node
            return {key: whole(value) for key, value in node.items()}
        return list(map(whole, node)) if isinstance(node, list) else node

    return whole(schema)


_BODY = {"oneOf": [_schema(command) for command in VOCABULARY.values()]}
_READING = _schema(DetectorReading) | {"required": ["vehicles"]}


class DeviceBearer(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Device | None:
        return Device.with_token(token)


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
        result = service.execute(journal_id=chain.current(line).pk, raw=_json_of(request), by=seat)
    except InvalidError as error:
        result = Result("invalid", error.reasons)
    return _answer(result)


@api.post(
    "/lines/{line}/readings",
    auth=DeviceBearer(),
    openapi_extra={"requestBody": {"content": {"application/json": {"schema": _READING}}}},
)
def send_reading(request: HttpRequest, line: str) -> HttpResponse:
    """One train's reading, from the detector whose token it bears. It is safe to send twice.

    The answer is 200 with `alarms` and `stop`. A malformed reading gets 422 with each wrong
    `field`, and shows on the desk as a fault of the device.
    """
    device: Device = request.auth  # type: ignore[attr-defined]
    if device.line.code != line:
        raise PermissionDenied
    try:
        result = devices.take_reading(device, _json_of(request))
    except InvalidError as error:
        result = Result("invalid", error.reasons)
    if result.outcome == "invalid":
        devices.report_malformed(device, result)
    return _answer(result)


def _json_of(request: HttpRequest) -> object:
    try:
        return json.loads(request.body)
    except (ValueError, RecursionError, RequestDataTooBig) as error:
        reason = because("not_json", line=getattr(error, "lineno", 1), value=shown(error))
        raise InvalidError(reason) from None


def _answer(result: Result) -> HttpResponse:
    return JsonResponse(result.as_json(), status=422 if result.outcome == "invalid" else 200)
