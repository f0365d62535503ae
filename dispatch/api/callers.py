"""Identify the API's caller: a person's token, a detector's token, or a logged-in browser."""

from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.translation import gettext
from ninja.errors import HttpError
from ninja.security import HttpBearer, SessionAuth

from dispatch.api.devices import Device
from dispatch.core.access import Actor, actors_of
from dispatch.models import Token


class ApiRequest(HttpRequest):
    """This is the type of a request after Django Ninja has authenticated it."""

    auth: Token | User


def secret_of(request: HttpRequest) -> str:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    return secret if scheme.lower() == "bearer" else ""


class Bearer(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Token | None:
        return Token.in_force(token)


class Session(SessionAuth):
    def __call__(self, request: HttpRequest) -> Any:
        """Use the session only if there is a cookie and no token, so a bad token gets 401."""
        by_cookie = self.param_name in request.COOKIES and not secret_of(request)
        try:
            return super().__call__(request) if by_cookie else None
        except HttpError:
            raise HttpError(403, gettext("The CSRF token is missing or wrong.")) from None


def actors(request: ApiRequest, line: str | None = None) -> list[Actor]:
    user = request.auth.user if isinstance(request.auth, Token) else request.auth
    if user is None or "\0" in (line or ""):
        raise PermissionDenied
    return actors_of(user, line)


def actor(request: ApiRequest, line: str, desk: str | None) -> Actor:
    """Return the caller at the named desk, or else prefer one they work, the dispatcher's first."""
    mine = (each for each in actors(request, line) if desk in (None, each.desk.code))
    chosen = max(mine, key=lambda x: (x.viewer.works, x.viewer.sees_phones), default=None)
    if chosen is None:
        raise PermissionDenied
    return chosen


def only_reads(request: ApiRequest) -> bool:
    return isinstance(request.auth, Token) and not request.auth.gives_commands


def device(request: ApiRequest, line: str) -> Device:
    caller = request.auth
    if not (isinstance(caller, Token) and caller.line and caller.line.code == line):
        raise PermissionDenied
    return Device(caller.line, caller.detector)
