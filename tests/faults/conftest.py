import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests import stack
from tests.browser.desk import launch
from tests.faults.sites import Site
from tests.forgalom.stored import BACKUP


@pytest.fixture(scope="session")
def _restored(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("restored"))
    site.run("restore", BACKUP)
    return site.folder


@pytest.fixture
def on_sqlite(_restored, tmp_path):
    return Site(shutil.copytree(_restored, tmp_path / "data"))


@pytest.fixture(scope="session")
def _restored_into_postgresql(has_postgresql, tmp_path_factory):
    with stack.new_database() as variables:
        site = Site(tmp_path_factory.mktemp("restored"), **variables)
        site.run("restore", BACKUP)
        yield site


@pytest.fixture
def on_postgresql(_restored_into_postgresql, tmp_path):
    original = _restored_into_postgresql
    with stack.new_database(copy_of=original.database) as variables:
        yield Site(shutil.copytree(original.folder, tmp_path / "data"), **variables)


@pytest.fixture
def site(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def browser(chromium):
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def full(request):
    """Whether to run the counts of docs/faults.md, rather than a few."""
    return request.config.getoption("--full-counts")


@pytest.fixture
def figure(record_property):
    """A line for the end of `make faults`."""
    return lambda text: record_property("figure", text)
