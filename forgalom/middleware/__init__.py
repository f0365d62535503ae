"""What every request passes through. The order is in the settings."""

from collections.abc import Callable

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse

Next = Callable[[HttpRequest], HttpResponse]


def is_to_the_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def known_user(request: HttpRequest) -> User | None:
    """Who is logged in, as far as the view has found out. It needs no database."""
    user = getattr(request, "_cached_user", None)
    return user if isinstance(user, User) else None
