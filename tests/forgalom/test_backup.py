import json
import re
import sqlite3
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from datetime import UTC, datetime, timedelta
from itertools import count
from urllib.error import HTTPError
from zipfile import ZipFile

import pytest
from django.core.management import CommandError

from forgalom.backups import archive
from tests.faults.sites import make_ready
from tests.forgalom.running import Installation, Visitor
from tests.forgalom.stored import BACKUP
from tests.reasons import codes

DATABASE, MANIFEST = "forgalom.sqlite3", "manifest.json"


def members(file=BACKUP):
    with ZipFile(file) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def pack(file, contents):
    with ZipFile(file, "w") as packed:
        for name, content in contents.items():
            packed.writestr(name, content)
    return file


def entries_in(file):
    return json.loads(members(file)[MANIFEST])["journals"][-1]["entries"]


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.once)])
def empty(request, tmp_path):
    variables = request.getfixturevalue("postgresql") if request.param == "postgresql" else {}
    return Installation(tmp_path / "data", **variables)


def test_backup_and_restore_while_a_desk_works(empty, tmp_path):
    file, numbers = tmp_path / "while-running.zip", count(49000, 2)
    empty.run("restore", BACKUP)
    with empty.server() as server, ThreadPoolExecutor() as threads:
        desk = Visitor(server.url).log_in()
        first = desk.open_train(next(numbers))
        backing_up = threads.submit(empty.run, "backup", file)
        while not backing_up.done():
            desk.give("open_train", train="49900", to="Diósjenő", **{"from": "Vác"})
            wait([backing_up], timeout=0.1)
        assert "whole up to entry" in backing_up.result()
        last = desk.open_train(next(numbers))
        assert first <= entries_in(file) < last
        assert file.stat().st_mode & 0o077 == 0
        (session,) = (cookie.value for cookie in desk.cookies if "session" in cookie.name)
        assert session.encode() not in members(file)[DATABASE]

        assert "is in use" in empty.run("restore", file, status=2)
        empty.run("restore", file, "--replace")
        (replaced,) = empty.folder.glob("replaced-*.zip")
        assert entries_in(replaced) >= last
        with pytest.raises(HTTPError, match="401"):
            desk.open_train(next(numbers))
        assert entries_in(file) < desk.log_in().open_train(next(numbers)) <= last + 2
    erase = "from journal.models import Entry; Entry.objects.update(text='')"
    assert "append-only" in empty.run("shell", "--command", erase, status=2)


def test_a_train_sent_after_the_backup_is_not_forgotten(empty):
    empty.run("restore", BACKUP)
    work = {"from": "Diósjenő", "to": "Szokolya", "foreman": "Munkavezető"}
    work["until"] = (datetime.now(UTC) + timedelta(hours=1)).isoformat()
    with empty.server() as server:
        desk = Visitor(server.url).log_in()
        assert desk.give("grant_possession", **work)["reasons"][0]["code"] == "line_not_confirmed"
        desk.give("confirm_line", nothing_else=True)
        make_ready(desk, "49901", "Diósjenő", "Szokolya")
        desk.give("give_authority", train="49901", to="Szokolya")
        desk.give("confirm_read_back", train="49901")
        last = desk.give("report_departure", train="49901", place="Diósjenő")["entry"]

        printed = empty.run("restore", BACKUP, "--replace")
        assert f"whole up to entry {entries_in(BACKUP)}." in printed
        assert f"ran to entry {last}" in printed
        assert "confirm_line" in printed
        state = desk.log_in().give("show_state")["state"]
        (entry,) = json.loads(desk.get(f"/api/v1/lines/75/entries?after={entries_in(BACKUP)}"))[
            "entries"
        ]
        assert (entry["command"]["do"], state["trains"]) == ("restore", [])
        assert f" {last}. bejegyzésig" in entry["text"]
        for text in (printed, entry["text"], " ".join(state["restored"]["lost"])):
            assert "49901 sz. vonat útban van: Diósjenő – Szokolya." in text
            assert not re.search("Mozdonyvezető|000 0000", text)

        assert codes(desk.give("grant_possession", **work)) == {"line_not_confirmed"}
        assert codes(desk.give("confirm_line", nothing_else=False)) == {"rest_not_confirmed"}
        assert codes(desk.give("grant_possession", **work)) == {"line_not_confirmed"}
        assert desk.give("confirm_line", nothing_else=True)["outcome"] == "accepted"
        assert desk.give("grant_possession", **work)["outcome"] == "accepted"
    empty.run("verify")


@pytest.mark.long
def test_an_altered_journal_replaces_nothing_unless_asked_twice(empty, tmp_path):
    contents = members()
    contents[DATABASE] = contents[DATABASE].replace(b"+36 30 000 0000", b"+36 30 000 0001")
    altered = pack(tmp_path / "altered.zip", contents)
    empty.run("restore", BACKUP)
    assert "has been altered" in empty.run("restore", altered, "--replace", status=2)
    empty.run("verify")
    empty.run("restore", altered, "--replace", "--despite-damage")
    assert "holds it as it is" in empty.run("backup", tmp_path / "evidence.zip", status=1)
    assert b"+36 30 000 0001" in members(tmp_path / "evidence.zip")[DATABASE]


@pytest.mark.long
def test_a_backup_overwrites_nothing_and_needs_something_to_keep(tmp_path):
    here = Installation(tmp_path / "data")
    assert "is not set up" in here.run("backup", tmp_path, status=2)
    assert "No such file" in here.run("restore", "nowhere.zip", status=2)
    here.run("restore", BACKUP)
    assert "exists already" in here.run("backup", DATABASE, status=2)
    with closing(sqlite3.connect(here.folder / DATABASE)) as database:
        assert database.execute("SELECT count(*) FROM journal_entry").fetchone() == (
            entries_in(BACKUP) + 1,
        )


def test_a_backup_that_was_unpacked_and_packed_again_is_read(tmp_path):
    contents = members()
    contents[MANIFEST] = contents[MANIFEST].decode().replace("\n", "\r\n").encode("utf-16")
    again = {f"mentés/{name}": content for name, content in contents.items()}
    file = pack(tmp_path / "again.zip", again | {f"__MACOSX/._{DATABASE}": b""})
    assert archive.read(file, tmp_path / "a") == archive.read(BACKUP, tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == contents[DATABASE]


@pytest.mark.parametrize(
    ("contents", "says"),
    [
        ({}, "must hold one manifest.json"),
        ({MANIFEST: "{"}, "is not JSON"),
        ({MANIFEST: "{}"}, "version: Field required"),
        ({MANIFEST: '{"format": 2}'}, "format is not one"),
    ],
)
def test_another_zip_file_is_refused_with_the_cause(tmp_path, contents, says):
    with pytest.raises(CommandError, match=says):
        archive.read(pack(tmp_path / "other.zip", contents), tmp_path / DATABASE)


def test_a_cut_or_a_changed_byte_is_refused_or_harmless(tmp_path):
    whole, file, unpacked = BACKUP.read_bytes(), tmp_path / "damaged.zip", tmp_path / DATABASE
    sound, refused = (archive.read(BACKUP, unpacked), unpacked.read_bytes()), 0
    places = [*range(60), *range(60, len(whole), 2000), *range(len(whole) - 150, len(whole))]
    for at in places:
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :]):
            file.write_bytes(damaged)
            try:
                assert (archive.read(file, unpacked), unpacked.read_bytes()) == sound
            except (CommandError, OSError):
                refused += 1
    assert refused > len(places)
