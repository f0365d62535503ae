"""These views serve the home page and log users in."""

from typing import cast

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from dispatch.core.access import actors_of
from dispatch.training import demo

_OTHER_NAME_FOR = {"127.0.0.1": "localhost", "localhost": "127.0.0.1"}


def home(request: HttpRequest) -> HttpResponse:
    if settings.DEMO:
        host, _, port = request.get_host().partition(":")
        twin = f"//{_OTHER_NAME_FOR[host]}:{port or 80}/" if host in _OTHER_NAME_FOR else ""
        context = {"accounts": demo.ACCOUNTS, "twin": twin, "actors": actors_of(request.user)}
        return render(request, "demo.html", context | {"crews": demo.has_crews()})
    if not isinstance(request.user, User):
        return redirect("login")
    return render(request, "home.html", {"actors": actors_of(request.user)})


class LoginView(auth.LoginView):
    def get_default_redirect_url(self) -> str:
        """Send the user straight to their desk or to the admin, if they have only one place."""
        user, actors = cast(User, self.request.user), actors_of(self.request.user)
        if user.is_staff:
            return reverse("home" if user.postings.exists() else "admin:index")
        return actors[0].start if len(actors) == 1 else reverse("home")


@require_POST
def demo_login(request: HttpRequest, username: str) -> HttpResponse:
    if not settings.DEMO or username not in (account.username for account in demo.ACCOUNTS):
        raise Http404
    user = get_object_or_404(User, username=username)
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    actors = actors_of(user)
    return redirect("admin:index" if user.is_staff or not actors else actors[0].start)


@require_POST
def demo_restart(request: HttpRequest) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    demo.start_the_day(crews=demo.has_crews())
    return redirect("home")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "expired.html", status=403)
