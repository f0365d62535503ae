"""The variables, the health endpoint, the log, and several processes."""

import json
import logging
import os
import re
import signal
import socket
from urllib.request import urlopen

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError
from playwright.sync_api import expect, sync_playwright

from forgalom import deployment
from journal.models import Journal
from tests.browser.desk import launch
from tests.browser.server import free_port
from tests.forgalom.running import PASSWORD, Installation, Visitor, eventually, nobody_listens
from tests.forgalom.stored import BACKUP
from tests.paths import ROOT


@pytest.mark.parametrize(
    ("variable", "value", "says"),
    [
        ("DATABASE_URL", "mysql://u:hidden@127.0.0.1/x", "must begin with postgresql://"),
        ("DATABASE_URL", "postgresql://u:hidden/1@127.0.0.1/x", "%2F"),
        ("DATABASE_URL", "postgresql://u:hidden@127.0.0.1", "names no database"),
        ("REDIS_URL", "127.0.0.1:6379", "must begin with redis://"),
        ("FORGALOM_SECRET_KEY", "hidden", "under 50 characters"),
        ("FORGALOM_LOG_LEVEL", "loud", "not one of DEBUG"),
    ],
)
def test_a_bad_variable_is_named_and_not_repeated(tmp_path, variable, value, says):
    printed = Installation(tmp_path).run("serve", status=2, **{variable: value})
    assert (variable in printed, says in printed, "hidden" in printed) == (True, True, False)


def test_a_given_secret_key_comes_before_the_folders(tmp_path, monkeypatch):
    (tmp_path / "secret-key").write_text("stored")
    monkeypatch.setenv("FORGALOM_SECRET_KEY", "k" * 50)
    assert deployment.secret_key(tmp_path) == "k" * 50
    monkeypatch.setenv("FORGALOM_SECRET_KEY", "k" * 49)
    with pytest.raises(ImproperlyConfigured, match="under 50 characters"):
        deployment.secret_key(tmp_path)


def test_two_databases_on_one_redis_do_not_hear_each_other(monkeypatch):
    monkeypatch.setenv("REDIS_URL", "redis://127.0.0.1")
    real, trial = (deployment.channel_layer(name)["CONFIG"]["prefix"] for name in ("real", "trial"))
    assert real != trial


def test_what_only_tries_things_out_never_calls_the_real_services(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as real:
        at = f"127.0.0.1:{real.getsockname()[1]}"
        here = Installation(
            tmp_path, DATABASE_URL=f"postgresql://{at}/x", REDIS_URL=f"redis://{at}"
        )
        here.run("drill", ROOT / "tests/drills/line-75-crossing.jsonl")
        real.setblocking(False)
        with pytest.raises(BlockingIOError):
            real.accept()


@pytest.mark.long
def test_an_admins_own_line_is_found_in_postgresql(postgresql, tmp_path):
    here = Installation(tmp_path, **postgresql)
    assert "Safe" in here.run("prove", "--line=24", "--jobs=1")
    here.run("init")
    own = here.run("export_line", "--line=24").replace('code = "24"', 'code = "own"', 1)
    (tmp_path / "own.toml").write_text(own)
    here.run("import_line", "own.toml")
    assert "Line own" in here.run("prove", "--line=own", "--jobs=2")


def test_health_needs_no_host_name_no_tls_and_no_login(db, client, settings):
    settings.SECURE_SSL_REDIRECT = True
    answer = client.get("/health", headers={"host": "10.0.0.1"})
    assert answer.json() == {"status": "ok", "database": True, "pushes": True}


def test_health_is_503_without_the_database(client, monkeypatch):
    def refuse():
        raise OperationalError("connection refused")

    monkeypatch.setattr(Journal.objects, "exists", refuse)
    answer = client.get("/health")
    assert (answer.status_code, answer.json()["status"]) == (503, "down")


def test_health_is_degraded_without_redis(db, client, settings, monkeypatch):
    monkeypatch.setenv("REDIS_URL", f"redis://127.0.0.1:{free_port()}")
    settings.CHANNEL_LAYERS = {"default": deployment.channel_layer("any")}
    answer = client.get("/health")
    assert (answer.status_code, answer.json()["status"]) == (200, "degraded")


def test_a_request_is_one_line_of_the_log_without_its_query(db, client, caplog):
    with caplog.at_level(logging.INFO, "forgalom"):
        client.get("/a%0Ab?phone=36300000000")
    assert re.fullmatch(r"GET /a%0Ab 404 \d+ ms user=-", caplog.messages[-1])


@pytest.mark.browser
def test_processes_share_logins_and_pushes_and_outlive_one_another(postgresql, chromium, tmp_path):
    here = Installation(tmp_path, **postgresql)
    here.run("restore", BACKUP)

    def started():
        return [int(pid) for pid in re.findall(r"process (\d+) started", server.log.read_text())]

    with here.server("serve --processes 2") as server, sync_playwright() as playwright:
        first, second = started()
        page, desk = launch(playwright).new_page(), Visitor(server.url)

        # While one is stopped, the other takes every new connection.
        os.kill(second, signal.SIGSTOP)
        try:
            desk.log_in()
            page.goto(server.url)
            page.fill("[name=username]", "vac")
            page.fill("[name=password]", PASSWORD)
            page.keyboard.press("Enter")
            expect(page.locator("body")).to_have_attribute("data-link", "up", timeout=20_000)
        finally:
            os.kill(second, signal.SIGCONT)
        os.kill(first, signal.SIGSTOP)
        try:
            entry = desk.open_train(49902)
        finally:
            os.kill(first, signal.SIGCONT)
        expect(page.locator("#train-49902")).to_be_visible(timeout=10_000)
        logged = rf"\[{second}\] .* line 75 entry {entry} open_train accepted .* user=diosjeno"
        assert re.search(logged, server.log.read_text())

        os.kill(second, signal.SIGKILL)
        eventually(lambda: len(started()) == 3)
        assert json.load(urlopen(f"{server.url}/health"))["status"] == "ok"
        server.process.terminate()
        assert (server.process.wait(), nobody_listens(server.port)) == (0, True)


def test_no_process_outlives_a_killed_server(tmp_path):
    here = Installation(tmp_path)
    here.run("restore", BACKUP)
    with here.server("serve --processes 2") as server:
        assert "without REDIS_URL" in server.log.read_text()
        server.process.kill()
        eventually(lambda: nobody_listens(server.port))
