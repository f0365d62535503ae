"""The HTTP API takes commands and detector readings, and serves a line's state and journal."""

import json
from typing import Annotated, Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from ninja import NinjaAPI, Query, Schema, Swagger
from ninja.errors import AuthenticationError, ValidationError
from pydantic import Field

from dispatch.api import callers, devices, schemas
from dispatch.api.callers import ApiRequest
from dispatch.core import service
from dispatch.core.parsing import VOCABULARY, reason_for, shown
from dispatch.core.public_state import State
from dispatch.core.results import Result
from interlocking import fields as f
from interlocking.commands import QUESTIONS, Command, DetectorReading
from interlocking.verdict import InvalidError, because
from journal import chain

LARGEST_PAGE = 500

api = NinjaAPI(
    title="Forgalom",
    version="1",
    description="Send a token as `Authorization: Bearer …`. `Accept-Language: en` gives English.",
    auth=[callers.Bearer(), callers.Session()],
    docs=Swagger(settings={"validatorUrl": None}),
)
api.add_decorator(never_cache, mode="view")

_ERRORS = {401: schemas.Problem, 403: schemas.Problem, 422: schemas.Result, 429: schemas.Result}
_ERRORS |= {503: schemas.Outage}
_RESULTS = {200: schemas.Result, 413: schemas.Result} | _ERRORS


def _schema(command: type[Command]) -> Any:
    """Return a command's JSON schema with each `$ref` inlined, as OpenAPI would not find them."""
    schema = command.model_json_schema()
    parts = schema.pop("$defs", {})

    def whole(node: Any) -> Any:
        if isinstance(node, dict):
            node = parts[node["$ref"].rpartition("/")[2]] if "$ref" in node else node
            return {key: whole(value) for key, value in node.items()}
        return list(map(whole, node)) if isinstance(node, list) else node

    return whole(schema)


_COMMANDS = map(_schema, VOCABULARY.values())
_BODY = {"oneOf": [x | {"required": ["do", *x.get("required", ())]} for x in _COMMANDS]}
_READING = _schema(DetectorReading) | {"required": ["vehicles"]}


class Page(Schema):
    after: f.Serial = Field(0, description="Begin after the entry with this number.")
    limit: Annotated[int, Field(ge=1, le=LARGEST_PAGE)] = 100
    day: f.Day | None = None
    train: f.TrainNumber | None = None


@api.exception_handler(AuthenticationError)
def unknown(request: HttpRequest, error: object) -> HttpResponse:
    detail = gettext("This needs a token that is in force, or a login.")
    return JsonResponse({"detail": detail}, status=401, headers={"WWW-Authenticate": "Bearer"})


@api.exception_handler(PermissionDenied)
def forbidden(request: HttpRequest, error: object) -> HttpResponse:
    return JsonResponse({"detail": gettext("Your desk or role does not allow this.")}, status=403)


@api.exception_handler(ValidationError)
def bad_query(request: HttpRequest, error: Any) -> HttpResponse:
    """Answer a bad query string in the same form as an invalid command."""
    causes = (
        x | {"loc": x["loc"][-1:], "input": request.GET.get(x["loc"][-1])} for x in error.errors
    )
    return _answer(Result("invalid", tuple(map(reason_for, causes))))


@api.get("/desks", response={200: list[schemas.Desk]} | _ERRORS)
def list_desks(request: ApiRequest) -> list[dict[str, str]]:
    """The lines and desks that are open to the caller."""
    return [
        {
            "line": actor.viewer.line,
            "desk": actor.viewer.desk,
            "name": actor.desk.name,
            "role": actor.role,
        }
        for actor in callers.actors(request)
    ]


@api.get("/lines/{line}/state", response={200: State} | _ERRORS, by_alias=True)
def read_state(request: ApiRequest, line: str, desk: str | None = None) -> State:
    """The line as it stands. It is for information: only a command gives leave."""
    viewer = callers.actor(request, line, desk).viewer
    journal = service.catch_up(journal=chain.current(line))
    return State.of(journal, service.scene_of(journal), sees_phones=viewer.sees_phones)


@api.get("/lines/{line}/entries", response={200: schemas.Entries} | _ERRORS)
def read_entries(
    request: ApiRequest, line: str, page: Query[Page], desk: str | None = None
) -> schemas.Entries:
    """The journal, oldest first. To follow it, ask again with the last number as `after`."""
    viewer = callers.actor(request, line, desk).viewer
    entries = chain.current(line).entries.filter(number__gt=page.after)
    if page.day:
        entries = entries.filter(day=page.day)
    if page.train:
        entries = entries.filter(trains__contains=f" {page.train} ")
    found = list(entries[: page.limit + 1])
    return schemas.Entries(
        entries=[schemas.Entry.of(entry, viewer) for entry in found[: page.limit]],
        next=found[-2].number if len(found) > page.limit else None,
    )


@api.post(
    "/lines/{line}/commands",
    response=_RESULTS | {200: schemas.Answer},
    openapi_extra={"requestBody": {"content": {"application/json": {"schema": _BODY}}}},
    by_alias=True,
)
def give_command(request: ApiRequest, line: str, desk: str | None = None) -> HttpResponse:
    """Give one command. `desk` chooses among the user's desks; the dispatcher's is the default.

    The answer is 200 for `accepted`, `refused` and `irregular`, and 422 for `invalid`.
    """
    actor = callers.actor(request, line, desk)
    try:
        raw = _json_of(request)
    except InvalidError as error:
        return _answer(Result("invalid", error.reasons))
    is_question = isinstance(raw, dict) and str(raw.get("do")) in QUESTIONS
    if callers.only_reads(request) and not is_question:
        raise PermissionDenied
    return _answer(service.execute(journal_id=chain.current(line).pk, raw=raw, by=actor))


@api.post(
    "/lines/{line}/readings",
    auth=callers.Bearer(),
    response=_RESULTS,
    openapi_extra={"requestBody": {"content": {"application/json": {"schema": _READING}}}},
)
def send_reading(request: ApiRequest, line: str) -> HttpResponse:
    """One train's reading, from the detector whose token it bears. It is safe to send twice.

    The answer is 200 with `alarms` and `stop`. A malformed reading gets 422 with each wrong
    `field`, and shows on the desk as a fault of the device.
    """
    device = callers.device(request, line)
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
    except RequestDataTooBig:
        most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        raise InvalidError(because("body_too_large", bound=most)) from None
    except (ValueError, RecursionError) as error:
        reason = because("not_json", line=getattr(error, "lineno", 1), value=shown(error))
        raise InvalidError(reason) from None


def _answer(result: Result) -> HttpResponse:
    too_large = any(reason.code == "body_too_large" for reason in result.reasons)
    status = 413 if too_large else 422 if result.outcome == "invalid" else 200
    return JsonResponse(result.as_json(), status=status)
