"""What a site's own process does with its database: filling it, and reading it."""

import hashlib
import time
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.test import Client

from benchmarks.speed import record
from benchmarks.speed.memory import peak_megabytes
from dispatch.models import Posting, Role
from forgalom import database
from journal import chain
from journal.models import Entry, Journal
from journal.verification import verify


@dataclass(frozen=True)
class Staffed:
    """A copy of line 75 with someone logged in at each desk, the dispatcher first."""

    code: str
    entries: int
    sessions: dict[str, str]
    script: list[tuple[datetime, dict[str, object]]]


def recording(timetable: Path = record.TIMETABLE) -> record.Recording:
    database.migrate()
    return record.record(timetable)


def add_lines(recording: record.Recording, days: int, done: list[int]) -> list[Staffed]:
    """One line for each number in `done`, which says how far its day has got."""
    database.migrate()
    lines = [_add_line(recording, days, entries) for entries in done]
    if connection.vendor == "postgresql":
        # As autovacuum would have done over the years.
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
    return lines


@transaction.atomic
def _add_line(recording: record.Recording, days: int, done: int) -> Staffed:
    journal = record.new_journal(recording.timetable)
    record.fill(journal, recording, days, done)
    code, sessions = journal.line.code, {}
    for desk in journal.line.desks.order_by("-dispatcher", "id"):
        user, client = User.objects.create(username=f"{code}-{desk.code}"), Client()
        role = Role.DISPATCHER if desk.dispatcher else Role.SIGNALLER
        Posting.objects.create(user=user, desk=desk, role=role)
        client.force_login(user, settings.AUTHENTICATION_BACKENDS[-1])
        sessions[desk.code] = client.session.session_key
    script = recording.script(done)
    set_clock(code, script[0][0])
    return Staffed(code, journal.last_number, sessions, script)


def set_clock(code: str, minute: datetime) -> None:
    """The seconds stay the real ones, so that all lines turn their minute together."""
    now = datetime.now(UTC)
    offset = timedelta(minutes=(minute - now) // timedelta(minutes=1) + 1)
    Journal.objects.filter(line__code=code).update(clock_offset=offset)


def read_and_hash(code: str) -> float:
    start, digest = time.perf_counter(), b""
    columns = [field.attname for field in Entry._meta.concrete_fields]
    for row in chain.current(code).entries.values_list(*columns).iterator():
        digest = hashlib.sha256(digest + "|".join(map(str, row)).encode()).digest()
    return time.perf_counter() - start


def check(code: str) -> tuple[float, float]:
    """The seconds that `verify` takes, and the most memory that this process has held."""
    start, journal = time.perf_counter(), chain.current(code)
    finding = verify(journal)
    if finding.problem or finding.entries != journal.last_number:
        raise RuntimeError(f"the benchmark's journal is not sound: {finding}")
    return time.perf_counter() - start, peak_megabytes()
