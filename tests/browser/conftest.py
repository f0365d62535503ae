import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.desk import Desk, launch
from tests.browser.server import Server

expect.set_options(timeout=10_000)


@pytest.fixture(scope="session")
def worked_morning(chromium, tmp_path_factory):
    """The demo's data, made once and copied for each test."""
    with Server(tmp_path_factory.mktemp("demo")) as server:
        return server.folder


@pytest.fixture
def server(worked_morning, tmp_path, request):
    """Its crews are still, so that only the test moves a train, unless it is marked `crews`."""
    command = "demo" if request.node.get_closest_marker("crews") else "demo --still"
    with Server(shutil.copytree(worked_morning, tmp_path / "data"), command) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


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
