"""Everyone who might knock at line 75's Diósjenő desk."""

from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from dispatch.models import Posting, Token
from lines import shipped
from lines.models import Desk

_POSTED = {
    "dispatcher": ("diosjeno", "dispatcher"),
    "station master": ("diosjeno", "station_master"),
    "admin": ("diosjeno", "admin"),
    "signaller": ("vac", "signaller"),
    "another line's dispatcher": ("szekesfehervar", "dispatcher"),
    "another line's station master": ("szekesfehervar", "station_master"),
    "dismissed dispatcher": ("diosjeno", "dispatcher"),
}


def bearing(secret, **options):
    headers = {"Authorization": f"Bearer {secret}", "Accept-Language": "en"}
    return Client(headers=headers, **options)


def logged_in(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    client.user = user
    return client


def everyone():
    """A client for each, by name."""
    other_line = shipped.install("30a")
    other_line.journals.create()
    users = {name: User.objects.create_user(name, last_name=name) for name in _POSTED}
    for name, (desk, role) in _POSTED.items():
        Posting.objects.create(user=users[name], desk=Desk.objects.get(code=desk), role=role)
    users["unposted"] = User.objects.create_user("unposted")
    users["staff"] = User.objects.create_user("staff", is_staff=True)
    users["superuser"] = User.objects.create_superuser("superuser")
    working = {"user": users["dispatcher"], "gives_commands": True}
    tokens = {
        "dispatcher's token": Token(**working),
        "reading token": Token(user=users["dispatcher"]),
        "revoked token": Token(**working, revoked_at=timezone.now()),
        "dismissed token": Token(user=users["dismissed dispatcher"], gives_commands=True),
        "another line's token": Token(user=users["another line's dispatcher"], gives_commands=True),
        "detector": Token(line=other_line, detector="hot_box"),
    }
    clients = {name: logged_in(user) for name, user in users.items()}
    clients |= {name: bearing(token.issue()) for name, token in tokens.items()}
    User.objects.filter(username="dismissed dispatcher").update(is_active=False)
    return clients | {"nobody": Client()}
