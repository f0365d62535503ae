"""An installation of line 75 that a test may harm, seen from outside."""

import json
import sqlite3
from contextlib import closing
from urllib.error import HTTPError

import psycopg
import pytest

from forgalom import folders
from tests.faults import rigged
from tests.forgalom.running import Installation, eventually


class Site(Installation):
    def __init__(self, folder, **variables):
        super().__init__(folder, **variables)
        self.database = variables.get("DATABASE_URL")
        self.stack = "PostgreSQL" if self.database else "SQLite"

    def rigged_server(self, program=rigged.PROGRAM, **variables):
        return Installation(self.folder, program, **self.variables | variables).server()

    def entries(self, columns):
        """Line 75's, in order, straight from the database."""
        query = f"SELECT {columns} FROM journal_entry ORDER BY number"
        file = self.folder / folders.DATABASE
        with closing(
            psycopg.connect(self.database) if self.database else sqlite3.connect(file)
        ) as db:
            return db.execute(query).fetchall()

    def times_written(self, note):
        return sum(note in text for (text,) in self.entries("text"))


def thorough(value):
    """A parameter that only `make faults` runs."""
    return pytest.param(value, marks=pytest.mark.thorough)


def rig(server, fault, *arguments):
    """Have a rigged server call one of the functions of `rigged`."""
    orders = rigged.orders_file(server.folder, server.process.pid)
    draft = orders.with_suffix(".draft")
    draft.write_text(json.dumps([fault.__name__, *arguments]))
    draft.rename(orders)
    eventually(lambda: not orders.exists())


def answer_to(visitor, do, **fields):
    """The status and the body, whatever the status."""
    try:
        return 200, visitor.give(do, **fields)
    except HTTPError as error:
        return error.code, json.load(error)


def make_ready(visitor, train, origin, to):
    for do, fields in (
        ("open_train", {"from": origin, "to": to}),
        ("check_in", {"driver": "Mozdonyvezető", "phone": "+36 30 000 0000"}),
        ("confirm_keys", {}),
    ):
        answer = visitor.give(do, train=train, **fields)
        assert answer["outcome"] == "accepted", answer
