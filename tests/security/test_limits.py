"""Each stated limit: what is at it is taken, and what is over it is told the limit."""

import json
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from dispatch.models import Token
from forgalom import deployment
from forgalom.middleware import limits
from journal import chain
from lines import shipped
from tests.browser.server import Server
from tests.security.people import bearing

MB = 2**20
DESK = "/lines/75/diosjeno"
COMMANDS = "/api/v1/lines/75/commands"
READINGS = "/api/v1/lines/30a/readings"
ENGLISH = {"headers": {"Accept-Language": "en"}}


def post(client, url, body):
    return client.post(url, body, content_type="application/json")


def why(answer):
    return answer.status_code, [reason["text"] for reason in answer.json().get("reasons", ())]


@pytest.fixture
def detector(db):
    line = shipped.install("30a")
    line.journals.create()
    return Token(line=line, detector="hot_box").issue()


def test_the_size_of_a_command(line, log_in):
    client, note = log_in("diosjeno", "dispatcher", **ENGLISH), '{"do": "add_note", "note": "x"}'
    assert why(post(client, COMMANDS, note.ljust(MB))) == (200, [])
    count = line.entries.count()
    too_large = "A request may be 1 MB at most. Nothing was recorded."
    assert why(post(client, COMMANDS, note.ljust(MB + 1))) == (413, [too_large])
    for headers in ({}, {"HX-Request": "true"}):
        page = client.post(f"{DESK}/do/add_note/", {"note": "x" * MB}, headers=headers)
        assert (page.status_code, "legfeljebb 1 MB" in page.text) == (413, True)
    assert line.entries.count() == count


def test_only_an_admin_may_send_a_larger_file(line, log_in, admin_client):
    def upload(client):
        file = SimpleUploadedFile("75.toml", b"#" * (MB + 1))
        return client.post("/admin/lines/line/import/", {"file": file}).status_code

    assert [upload(x) for x in (admin_client, log_in("vac", "signaller"), Client())] == [
        200,
        413,
        413,
    ]


@pytest.mark.parametrize(("field", "most"), [("note", 1000), ("by", 100)])
def test_the_length_of_a_text(line, log_in, field, most):
    client, note = log_in("diosjeno", "dispatcher", **ENGLISH), {"do": "add_note", "note": "x"}
    assert why(post(client, COMMANDS, note | {field: "ő" * most})) == (200, [])
    refused = post(client, COMMANDS, note | {field: "ő" * (most + 1)})
    assert why(refused) == (422, [f"{field}: This may be {most} characters at most."])


@pytest.mark.parametrize(
    ("vehicles", "axles", "reasons"),
    [
        (200, 10, []),
        (201, 1, ["vehicles: This may have 200 items at most."]),
        (1, 65, ["vehicles.0.axles: This may have 64 items at most."]),
        (69, 29, ["vehicles: A reading may have 2000 axles at most."]),
    ],
)
def test_the_axles_of_a_reading(detector, vehicles, axles, reasons):
    wagon = {"kind": "wagon", "axles": [{"bearing_c": [30.5, 31.5], "brake_c": 100.5}] * axles}
    answer = post(bearing(detector), READINGS, {"vehicles": [wagon] * vehicles})
    assert why(answer) == (422 if reasons else 200, reasons)
    assert len(chain.current("30a").state.faults) == len(reasons)


def test_the_desk_hears_of_a_reading_that_was_too_large(detector):
    assert post(bearing(detector), READINGS, " " * (MB + 1)).status_code == 413
    assert "1 MB" in chain.current("30a").entries.last().text


@pytest.fixture
def clock(settings, monkeypatch):
    """It stands still, and five requests a minute are allowed."""
    settings.REQUESTS_A_MINUTE, clock = 5, SimpleNamespace(now=0)
    monkeypatch.setattr(limits, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def test_the_rate_is_told_and_passes(clock, line, log_in):
    client = log_in("diosjeno", "dispatcher", **ENGLISH)
    answers = [client.get("/api/v1/desks") for _ in range(8)]
    assert [answer.status_code for answer in answers] == [200] * 5 + [429] * 3
    assert why(answers[-1])[1][0].startswith("The limit is 5 requests a minute.")
    assert "legfeljebb 5 kérés" in client.get(f"{DESK}/").text
    clock.now += int(answers[-1]["Retry-After"])
    assert [client.get("/api/v1/desks").status_code for _ in range(2)] == [200, 429]


def test_no_flood_from_the_same_address_stops_a_report_or_a_reading(clock, line, log_in, detector):
    dispatcher = log_in("diosjeno", "dispatcher")
    own_program = Token(user=dispatcher.user, gives_commands=True).issue()

    def as_(secret, url, body):
        # One client, as each has a server, and so buckets, of its own.
        headers = {"Authorization": f"Bearer {secret}"} if secret else {}
        return dispatcher.post(
            url, json.dumps(body), "application/json", headers=headers
        ).status_code

    assert [as_(f"guess-{n}", COMMANDS, {}) for n in range(7)] == [401] * 5 + [429] * 2
    assert [as_(own_program, COMMANDS, {}) for _ in range(6)] == [422] * 5 + [429]
    assert [dispatcher.get("/api/v1/desks").status_code for _ in range(6)][-1] == 429
    assert as_(None, COMMANDS, {"do": "report_arrival", "train": "77", "place": "Vác"}) == 200
    assert as_(detector, READINGS, {"vehicles": [{"kind": "wagon"}]}) == 200


def test_strangers_are_limited_and_the_health_probe_is_not(clock, db):
    client = Client()
    assert [client.get("/login/").status_code for _ in range(6)] == [200] * 5 + [429]
    assert client.get("/health").status_code == 200
    assert client.get("/login/", REMOTE_ADDR="192.0.2.1").status_code == 200


@pytest.mark.parametrize("given", ["119", "-1", "sok", "1e3"])
def test_a_rate_that_could_hold_up_a_dispatcher_cannot_be_set(monkeypatch, given):
    monkeypatch.setenv("FORGALOM_RATE_LIMIT", given)
    with pytest.raises(ImproperlyConfigured, match="from 120 up"):
        deployment.requests_a_minute()


@pytest.mark.once
def test_a_real_server_refuses_a_large_body_however_it_is_sent(tmp_path):
    def send(port, body, **headers):
        with closing(HTTPConnection("127.0.0.1", port, timeout=20)) as connection:
            connection.request("POST", COMMANDS, body, {"Accept-Language": "en", **headers})
            answer = connection.getresponse()
            return answer.status, b"1 MB at most" in answer.read()

    with Server(tmp_path) as server:
        assert send(server.port, b" " * 20 * MB) == (413, True)
        assert send(server.port, (b" " * MB for _ in range(3))) == (413, True)
        assert send(server.port, None, **{"Content-Length": str(10**10)}) == (413, True)
        assert send(server.port, b" " * MB) == (401, False)
    assert "Traceback" not in server.log.read_text()
