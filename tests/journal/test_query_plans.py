"""No page reads the whole journal. SQLite's plans are fixed, so a short journal shows them."""

import pytest
from django.db import connection

from journal import queries
from journal.books import BOOKS

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="reads SQLite's plans")

PAGES = [
    "",
    "graph/drawing/?width=900&height=300",
    "audit/",
    "audit/?kind=check_in",
    *(f"books/{name}/" for name in BOOKS),
]
NARROW = (
    "day>? AND day<?",
    "number>?",
    "number=?",
    "rowid=?",
    "command_id=?",
    "COVERING INDEX journal_ent",
    *(f"INDEX {name} " for name in ("corrections", "faults", "alarms")),
)


def wide_reads(work):
    asked = []

    def note(execute, sql, parameters, many, context):
        asked.append((sql, parameters))
        return execute(sql, parameters, many, context)

    with connection.execute_wrapper(note):
        work()
    with connection.cursor() as cursor:
        reads = [
            (sql.partition("WHERE")[2], step)
            for sql, parameters in asked
            for *_, step in cursor.execute(f"EXPLAIN QUERY PLAN {sql}", parameters).fetchall()
            if "journal_entry " in step
        ]
    assert reads
    return [read for read in reads if not any(narrow in read[1] for narrow in NARROW)]


def test_no_page_reads_the_whole_journal(line, log_in):
    client = log_in("diosjeno", "dispatcher")
    assert not wide_reads(lambda: [client.get(f"/lines/75/diosjeno/{page}") for page in PAGES])


def test_no_command_reads_the_whole_journal(line):
    def ask():
        line.do("add_note", note="Egyszer.", id="once")
        queries.last_authority(line.current, "32224")
        queries.last_on_the_line(line.current)
        queries.recent_drivers(line.current)

    assert not wide_reads(ask)


def test_a_read_of_everything_is_noticed(line):
    assert wide_reads(lambda: list(line.entries.filter(stored_payload__contains="100%'")))
