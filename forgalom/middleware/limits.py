"""Refuse requests that are too large or too frequent, before any work is done for them."""

import time
from collections import OrderedDict
from collections.abc import Hashable
from math import ceil
from threading import Lock

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from dispatch.api.callers import secret_of
from dispatch.core.results import Result
from dispatch.core.texts.reasons import text_of
from dispatch.models import Token
from forgalom.middleware import Next, is_to_the_api, known_user
from interlocking.verdict import Reason, because
from lines.timetable.files import MEGABYTE, UNPACKED_LIMIT

LARGEST_UPLOAD = UNPACKED_LIMIT
_MOST_CALLERS = 10_000


class Allowances:
    """Each caller has a bucket that holds a minute's requests and refills in a minute.

    The buckets are in this process's memory, so they cost no query and work while Redis is down.
    """

    def __init__(self, a_minute: int) -> None:
        self._most, self._a_second = a_minute, a_minute / 60
        self._buckets: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()
        self._lock = Lock()

    def wait_s(self, caller: Hashable, *, take: bool = True) -> int:
        """Return how many seconds the caller must wait, or 0 if it may make a request now."""
        with self._lock:
            now = time.monotonic()
            left, then = self._buckets.pop(caller, (self._most, now))
            left = min(self._most, left + (now - then) * self._a_second)
            self._buckets[caller] = (left - 1 if take and left >= 1 else left), now
            if len(self._buckets) > _MOST_CALLERS:
                self._buckets.popitem(last=False)
        return 0 if left >= 1 else ceil((1 - left) / self._a_second)


def largest_body(path: str, content_type: str) -> int:
    is_upload = path.startswith("/admin/lines/") and content_type.startswith("multipart/")
    return LARGEST_UPLOAD if is_upload else settings.DATA_UPLOAD_MAX_MEMORY_SIZE


def limit_requests(get_response: Next) -> Next:
    """Limit each caller's request rate, counting POST requests apart from the others.

    Each session and token has its own allowance. Unauthenticated callers share one per address.
    """
    allowances = Allowances(settings.REQUESTS_A_MINUTE)

    def answer(request: HttpRequest) -> HttpResponse:
        return _too_large(request) or get_response(request)

    def counted(request: HttpRequest) -> HttpResponse:
        secret = secret_of(request) or request.COOKIES.get(settings.SESSION_COOKIE_NAME)
        stranger = (request.META.get("REMOTE_ADDR"), request.method == "POST", "stranger")
        wait = allowances.wait_s((hash(secret), request.method == "POST") if secret else stranger)
        if secret and not wait and (shut := allowances.wait_s(stranger, take=False)):
            wait = 0 if _is_authenticated(request) else shut
        if wait:
            reason = because("too_many_requests", bound=settings.REQUESTS_A_MINUTE)
            return _refusal(request, 429, reason, {"Retry-After": str(wait)})
        response = answer(request)
        if secret and not (known_user(request) or getattr(request, "auth", None)):
            allowances.wait_s(stranger)
        return response

    return counted if settings.REQUESTS_A_MINUTE else answer


def _is_authenticated(request: HttpRequest) -> bool:
    secret = secret_of(request)
    return Token.in_force(secret) is not None if secret else request.user.is_authenticated


def _too_large(request: HttpRequest) -> HttpResponse | None:
    """Refuse an oversized body. The API checks detector readings itself, to tell the desk."""
    stated, most = request.META.get("CONTENT_LENGTH", ""), settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    size = int(stated) if str(stated).isdecimal() and len(str(stated)) < 30 else 0
    is_reading = is_to_the_api(request) and request.path.endswith("/readings")
    if size <= most or is_reading:
        return None
    if request.user.is_staff:
        most = largest_body(request.path, request.content_type or "")
    reason = because("body_too_large", bound=most // MEGABYTE)
    return _refusal(request, 413, reason) if size > most else None


def _refusal(
    request: HttpRequest, status: int, reason: Reason, headers: dict[str, str] | None = None
) -> HttpResponse:
    if is_to_the_api(request):
        return JsonResponse(Result("invalid", (reason,)).as_json(), status=status, headers=headers)
    if getattr(request, "htmx", None):
        return HttpResponse(text_of(reason), "text/plain; charset=utf-8", status, headers=headers)
    page = render_to_string("limit.html", {"text": text_of(reason)})
    return HttpResponse(page, status=status, headers=headers)
