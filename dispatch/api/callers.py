"""Who calls the API: a token's person, a token's detector, or a browser that is logged in."""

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


def secret_of(request: HttpRequest) -> str:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    return secret if scheme.lower() == "bearer" else ""


class Bearer(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Token | None:
        return Token.in_force(token)


class Session(SessionAuth):
    def __call__(self, request: HttpRequest) -> Any:
        """A wrong token, or none, is told so, and not that a CSRF token is missing."""
        by_cookie = self.param_name in request.COOKIES and not secret_of(request)
        try:
            return super().__call__(request) if by_cookie else None
        except HttpError:
            raise HttpError(403, gettext("The CSRF token is missing or wrong.")) from None


def actors(request: HttpRequest, line: str | None = None) -> list[Actor]:
    caller = _caller(request)
    user = caller.user if isinstance(caller, Token) else caller
    if user is None or "\0" in (line or ""):
        raise PermissionDenied
    return actors_of(user, line)


def actor(request: HttpRequest, line: str, desk: str | None) -> Actor:
    """Unless a desk is named, one at which the caller works, and the dispatcher's before others."""
    mine = (each for each in actors(request, line) if desk in (None, each.desk.code))
    chosen = max(mine, key=lambda x: (x.viewer.works, x.viewer.sees_phones), default=None)
    if chosen is None:
        raise PermissionDenied
    return chosen


def only_reads(request: HttpRequest) -> bool:
    caller = _caller(request)
    return isinstance(caller, Token) and not caller.gives_commands


def device(request: HttpRequest, line: str) -> Device:
    caller = _caller(request)
    if not (isinstance(caller, Token) and caller.line and caller.line.code == line):
        raise PermissionDenied
    return Device(caller.line, caller.detector)


def _caller(request: HttpRequest) -> Token | User:
    caller: Token | User = vars(request)["auth"]
    return caller
