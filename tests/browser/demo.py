"""Putting the demo's clock where a test wants it."""

import sqlite3
import sys
from contextlib import closing
from datetime import UTC, datetime, timedelta

from interlocking.times import RAILWAY_TIME
from tests.browser.server import Server
from tests.paths import ROOT

_DEMO_AT = """
import sys, datetime
sys.path.insert(0, {root!r})
from forgalom import cli
run = cli.execute_from_command_line
def earlier(arguments):
    import django
    django.setup()
    from dispatch import demo
    demo.CLOCK = datetime.datetime.fromisoformat({moment!r})
    run(arguments)
cli.execute_from_command_line = earlier
cli.main()
"""


def _moment(text):
    return datetime.fromisoformat(text).replace(tzinfo=RAILWAY_TIME)


def demo_at(folder, moment):
    """The demo, with its morning worked only up to that moment."""
    script = _DEMO_AT.format(root=str(ROOT), moment=_moment(moment).isoformat())
    return Server(folder, program=(sys.executable, "-c", script))


def set_clock(server, moment):
    offset = (_moment(moment) - datetime.now(UTC)) // timedelta(microseconds=1)
    with demo_database(server.folder) as db, db:
        db.execute("UPDATE journal_journal SET clock_offset = ?", [offset])


def demo_database(folder):
    return closing(sqlite3.connect(folder / "demo/forgalom.sqlite3", timeout=20))
