"""Every request passes through these middlewares, in the order that the settings give."""

from collections.abc import Callable

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse

Next = Callable[[HttpRequest], HttpResponse]


def is_to_the_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def known_user(request: HttpRequest) -> User | None:
    """Return the logged-in user if the request has already loaded one. This makes no query."""
    user = getattr(request, "_cached_user", None)
    return user if isinstance(user, User) else None
