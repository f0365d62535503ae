"""Every route and socket that the server has, tried by everyone, against policy.py."""

import re
from copy import deepcopy

import pytest
from asgiref.sync import async_to_sync
from channels.testing import WebsocketCommunicator
from django.apps import apps
from django.db import connection, transaction
from django.urls import URLResolver, get_resolver, reverse

from dispatch.desk.live.screens import socket_routes
from dispatch.training import running
from dispatch.training.catalogue import catalogue
from forgalom.asgi import application
from forgalom.middleware import monitoring
from journal.models import Entry
from tests.security import policy
from tests.security.people import everyone

pytestmark = pytest.mark.once

INLINE = re.compile(
    r"""<script(?![^>]*\ssrc=|[^>]*"application/json")|<style|<[^>]*\s(?:on[a-z]+|style|hx-on\S*)="|javascript:"""
)
FROM_ELSEWHERE = re.compile(r"""<(?:script|link|img|iframe)[^>]*(?:src|href)="(?:\w+:)?//""")


def routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            inner = f"{prefix}{each.namespace}:" if each.namespace else prefix
            yield from routes(each.url_patterns, inner)
        else:
            yield f"{prefix}{each.name or each.pattern}"


def training_of(client, line):
    exercise = catalogue().exercises["75-1-ordinary-morning.toml"]
    return running.begin(line.current.line, exercise, client.user).journal.address


def knock(client, method, url, body):
    """Whatever it changes is undone, a logout too. Also tells whether it wrote in a journal."""
    cookies = deepcopy(client.cookies)
    options = {"content_type": "application/json"} if url.startswith("/api/") else {}
    writes = []

    def watch(execute, sql, *more):
        writes.append(sql.startswith(f'INSERT INTO "{Entry._meta.db_table}"'))
        return execute(sql, *more)

    with transaction.atomic():
        with connection.execute_wrapper(watch):
            answer = client.post(url, body, **options) if method == "post" else client.get(url)
        wrote = any(writes) and Entry.objects.latest("pk").person != ""
        transaction.set_rollback(True)
    client.cookies = cookies
    return answer, wrote


def verdict(answer):
    onward = answer.get("Location", "")
    if answer.status_code in (401, 403) or "/login/" in onward or onward == "/admin/":
        return "turned away"
    return {404: "absent", 405: "no such method"}.get(answer.status_code, "let in")


def departures(people, url, stated, or_else=()):
    """Each way in which the answers differ from the policy."""
    for method, allowed in (("get", stated.get), ("post", stated.post)):
        for name, client in people.items():
            answer, wrote = knock(client, method, url, stated.body)
            if allowed is None:
                expected = {"no such method", "turned away"}
            elif name in allowed:
                expected = {"absent" if stated.absent else "let in"}
            else:
                expected = {"turned away", *or_else}
            if verdict(answer) not in expected:
                yield f"{method} {url} by {name}: {verdict(answer)} ({answer.status_code})"
            if wrote and (method == "get" or name not in (allowed or ())):
                yield f"{method} {url} by {name}: wrote an entry"
            if "html" in answer.get("Content-Type", "") and answer.content:
                if "default-src 'self'" not in answer.get("Content-Security-Policy", ""):
                    yield f"{url} has no CSP"
                if found := INLINE.search(answer.text) or FROM_ELSEWHERE.search(answer.text):
                    yield f"{url} holds {found[0][-80:]}"


@pytest.fixture
def people(line):
    people = everyone()
    assert people.keys() == policy.EVERYONE
    return people


def test_every_route_and_socket_has_a_policy():
    of_models = (
        f"{model}_{page}" for model, pages in policy.ADMIN_MODELS.items() for page in pages
    )
    stated = {
        *policy.PAGES,
        *policy.DESK,
        *(f"api-1:{name}" for name in policy.API),
        *(f"admin:{name}" for name in (*policy.ADMIN_SITE, *of_models, *policy.ADMIN_UNNAMED)),
    }
    assert {"health", *routes()} == stated
    assert {str(route.pattern) for route in socket_routes} == policy.SOCKETS.keys()


def test_pages_and_the_api(people):
    tried = [(path, policy.PAGES["health"]) for path in monitoring.PATHS]
    for prefix, group in (("", policy.PAGES), ("api-1:", policy.API)):
        named = ((name, stated) for name, stated in group.items() if name != "health")
        tried += [(reverse(prefix + name, kwargs=x.path), x) for name, x in named]
    assert [x for url, stated in tried for x in departures(people, url, stated)] == []


@pytest.mark.parametrize("training", [False, True])
def test_a_desk(line, people, training):
    address = training_of(people["dispatcher"], line) if training else "75"
    found = []
    for name, stated in (policy.TRAINING_DESK if training else policy.DESK).items():
        url = reverse(name, kwargs={"line": address, "desk": "diosjeno", **stated.path})
        found += departures(people, url, stated)
    assert found == []


def test_the_admin(people):
    found = []
    for name, stated in policy.ADMIN_SITE.items():
        url = reverse(f"admin:{name}", kwargs=stated.path)
        found += departures(people, url, stated, or_else=["absent"] * (name == "app_list"))
    found += departures(people, "/admin/lines/line/1/", policy.both(policy.STAFF))
    found += departures(people, "/admin/elsewhere/", policy.both(policy.STAFF, absent=True))
    # The pages above have shown that no token counts here.
    people = {name: client for name, client in people.items() if client.cookies or name == "nobody"}
    for model, pages in policy.ADMIN_MODELS.items():
        pk = apps.get_model(*model.split("_")).objects.earliest("pk").pk
        arguments = {"changelist": [], "add": [], "import": [], "progress": [], "preview": ["x"]}
        arguments |= {"export": [pk, "csv"]} if model == "lines_timetable" else {}
        for page, allowed in pages.items():
            url = reverse(f"admin:{model}_{page}", args=arguments.get(page, [pk]))
            changes = policy.NONE if (model, page) == ("dispatch_token", "change") else allowed
            found += departures(people, url, policy.Policy(allowed, changes))
    assert found == []


def test_sockets(committed_line):
    people = everyone()
    addresses = ["75", training_of(people["dispatcher"], committed_line)]

    @async_to_sync
    async def hears(client, path, origin=b"http://localhost"):
        cookies = "; ".join(f"{name}={x.value}" for name, x in client.cookies.items())
        bearer = client.defaults.get("HTTP_AUTHORIZATION", "")
        headers = {
            b"origin": origin,
            b"cookie": cookies.encode(),
            b"authorization": bearer.encode(),
        }
        socket = WebsocketCommunicator(application, path, list(headers.items()))
        connected, _ = await socket.connect(timeout=10)
        await socket.disconnect()
        return connected

    (allowed,) = policy.SOCKETS.values()
    for address in addresses:
        path = f"/ws/{address}/diosjeno/hu/"
        assert {name for name, client in people.items() if hears(client, path)} == allowed
        assert not hears(people["dispatcher"], path, origin=b"http://elsewhere.invalid")
    for path in ("/ws/75/diosjeno/xx/", "/ws/76/diosjeno/hu/", "/ws/75/", "/"):
        assert not hears(people["superuser"], path)


def test_a_trainee_cannot_look_over_a_colleagues_shoulder(line, people, log_in):
    url = f"/lines/{training_of(people['dispatcher'], line)}/diosjeno/"
    assert log_in("diosjeno", "dispatcher").get(url).status_code == 403
