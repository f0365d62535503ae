"""Wrong passwords, the life of a session, and the settings behind a TLS proxy."""

import time
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db.models import F
from django.test import Client
from django.utils import timezone

from tests.forgalom.running import Installation

RIGHT = "helyes-jelszo"


def attempt(password, name="egyik", address="192.0.2.1", url="/login/"):
    client = Client(REMOTE_ADDR=address)
    return client.post(url, {"username": name, "password": password}).status_code


@pytest.fixture(params=["/login/", "/admin/login/"])
def locked(db, request):
    for name in ("egyik", "masik"):
        User.objects.create_user(name, password=RIGHT, is_staff=True)
    assert [attempt("rossz", url=request.param) for _ in range(5)] == [200] * 4 + [429]


def test_the_lock_is_on_one_name_at_one_address(locked):
    assert attempt(RIGHT) == 429
    assert (attempt(RIGHT, name="masik"), attempt(RIGHT, address="192.0.2.2")) == (302, 302)


def test_the_lock_ends_however_often_it_is_tried(locked):
    def wait(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))

    wait(4)
    assert (attempt("rossz"), attempt(RIGHT)) == (429, 429)
    wait(1.1)
    assert attempt(RIGHT) == 302


def test_the_lock_logs_nobody_out(line, log_in):
    client = log_in("diosjeno", "dispatcher", name="egyik")
    assert [attempt("rossz", address="127.0.0.1") for _ in range(5)][-1] == 429
    assert client.get("/lines/75/diosjeno/").status_code == 200


def test_a_session_in_use_always_has_days_to_run(line, log_in, monkeypatch):
    client, url = log_in("diosjeno", "dispatcher"), "/lines/75/diosjeno/line/"
    client.get(url)
    assert "sessionid" not in client.get(url).cookies
    Session.objects.update(expire_date=timezone.now() + timedelta(minutes=1))
    later = time.time() + 3600
    monkeypatch.setattr("forgalom.middleware.sessions.time.time", lambda: later)
    assert client.get(url).cookies["sessionid"]["max-age"] == 7 * 24 * 3600
    assert Session.objects.get().expire_date > timezone.now() + timedelta(days=6)


@pytest.mark.once
def test_djangos_deployment_check_is_clean_behind_the_proxy(tmp_path):
    installation = Installation(
        tmp_path,
        FORGALOM_BEHIND_TLS_PROXY="true",
        FORGALOM_HOSTS="forgalom.example.org",
        FORGALOM_SECRET_KEY="abcdefghij" * 5,
    )
    printed = installation.run("check", "--deploy", "--fail-level", "DEBUG")
    assert "no issues (0 silenced)" in printed
