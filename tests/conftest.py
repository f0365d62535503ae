import gc
import os
import shutil
from datetime import datetime, timedelta

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone, translation

from dispatch.drills.runner import Drill
from dispatch.models import Posting
from interlocking.times import RAILWAY_TIME
from journal import chain, triggers
from lines import shipped
from lines.models import Desk
from tests import shipped_once, stack
from tests.browser.desk import CHROMIUM

CREW = {"driver": "Mozdonyvezető", "phone": "+36 30 000 0000"}


class Line75(Drill):
    """A drill that a test gives its commands to, through the real service and journal."""

    def start(self, at="2024-12-17T11:20", timetable="shipped"):
        self.send({"do": "start", "line": "75", "timetable": timetable}, at)
        self.set_clock(at)
        return self

    def set_clock(self, at):
        """The clock of the live desks."""
        moment = datetime.fromisoformat(at)
        moment = moment if moment.tzinfo else moment.replace(tzinfo=RAILWAY_TIME)
        self.journal.clock_offset = moment - timezone.now() + timedelta(seconds=1)
        self.journal.save(update_fields=["clock_offset"])

    def do(self, do, train=None, /, at=None, expect="accepted", **fields):
        result = self.send({"do": do, **({"train": train} if train else {}), **fields}, at)
        assert result.outcome == expect, result
        return result

    def prepare(self, train):
        self.do("check_in", train, **CREW)
        self.do("confirm_keys", train)

    def send_off(self, train, to, limit="station", at=None):
        origin = self.state[train].at
        if {origin, to} & {"Vác", "Drégelypalánk", "DDC"}:
            self.do("give_permission", train, at=at, to=to, limit=limit)
        self.do("give_authority", train, at=at, to=to, limit=limit)
        self.do("confirm_read_back", train)
        self.do("report_departure", train, place=origin)

    @property
    def current(self):
        return chain.current("75")

    @property
    def state(self):
        return self.current.state

    @property
    def entries(self):
        return self.current.entries.all()


def pytest_addoption(parser):
    parser.addoption(
        "--full-counts", action="store_true", help="in tests/faults: see `make faults`"
    )


def pytest_terminal_summary(terminalreporter, config):
    for report in terminalreporter.getreports("passed") if config.option.full_counts else ():
        for _, figure in report.user_properties:
            terminalreporter.line(figure)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """.ci/run chooses by these marks what it runs on each stack."""
    if not config.option.full_counts:
        items[:] = [item for item in items if not item.get_closest_marker("thorough")]
    for item in items:
        fixtures = set(item.fixturenames)
        if fixtures & {"db", "transactional_db"} or item.get_closest_marker("django_db"):
            item.add_marker("database")
        if "postgresql" in fixtures:
            item.add_marker("once")


@pytest.fixture(autouse=True, scope="session")
def _quick():
    # The collector would otherwise walk every module and collected test, again and again.
    gc.freeze()
    gc.set_threshold(100_000)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shipped, "install", shipped_once.install)
        yield


@pytest.fixture(autouse=True)
def _hungarian():
    with translation.override("hu"):
        yield


@pytest.fixture
def line(db):
    """17 December 2024 at 11:20, with the day's remaining trains on the board."""
    return Line75().start()


@pytest.fixture
def transactional_db(transactional_db):
    """Emptying the database afterwards would be refused by the journal's triggers."""
    yield
    triggers.remove()


def _cannot_run(why):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(why)


@pytest.fixture(scope="session")
def chromium():
    if CHROMIUM is None:
        _cannot_run("browser tests need `chromium` on PATH")


@pytest.fixture(scope="session")
def gnu_gettext():
    if shutil.which("xgettext") is None:
        _cannot_run("it needs GNU gettext")


@pytest.fixture(scope="session")
def redis_server():
    if shutil.which("redis-server") is None:
        _cannot_run("it needs `redis-server` on PATH")


@pytest.fixture(scope="session")
def has_postgresql():
    if not stack.POSTGRESQL:
        _cannot_run("it needs DATABASE_URL")


@pytest.fixture
def postgresql(has_postgresql):
    """The variables that put a `forgalom` command on a new PostgreSQL database, and on Redis."""
    with stack.new_database() as variables:
        yield variables


@pytest.fixture
def committed_line(transactional_db):
    """The same, for tests whose threads or sockets need real commits."""
    return Line75().start()


@pytest.fixture
def log_in():
    def log_in(desk, role, name=None, **options):
        user = User.objects.create_user(name or f"{desk}-{role}", last_name=f"{desk} {role}")
        Posting.objects.create(user=user, desk=Desk.objects.get(code=desk), role=role)
        client = Client(**options)
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        client.user = user
        return client

    return log_in
