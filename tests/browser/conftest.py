import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.demo import demo_database, set_clock
from tests.browser.desk import Desk, launch
from tests.browser.server import Server

expect.set_options(timeout=10_000)


@pytest.fixture(scope="session")
def running_demo(chromium, tmp_path_factory):
    """One server for all tests, and a copy of its data as the morning left it."""
    with Server(tmp_path_factory.mktemp("demo")) as server:
        yield server, shutil.copytree(server.folder, tmp_path_factory.mktemp("morning") / "data")


@pytest.fixture
def server(running_demo, tmp_path, request):
    """Its crews are still, so that only the test moves a train, unless it is marked `crews`."""
    server, morning = running_demo
    with ExitStack() as stack:
        if request.node.get_closest_marker("crews"):
            folder = shutil.copytree(morning, tmp_path / "data")
            server = stack.enter_context(Server(folder, "demo"))
        else:
            with demo_database(morning) as saved, demo_database(server.folder) as live:
                saved.backup(live)
            set_clock(server, "2024-12-17T11:31")
        logged = len(server.log.read_text())
        yield server
    assert "Traceback" not in server.log.read_text()[logged:]


@pytest.fixture
def sit_at(server):
    # Playwright runs an event loop in this thread, so it must end before any test uses the ORM.
    with sync_playwright() as playwright:
        browser, desks = launch(playwright), []

        def sit_at(account, **options):
            desks.append(Desk(browser, server, account, **options))
            return desks[-1]

        yield sit_at
        assert [error for desk in desks for error in desk.errors] == []
