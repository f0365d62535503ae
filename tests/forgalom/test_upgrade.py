"""Today's code on what version 1 stored. If this fails, so would a railway's upgrade."""

import hashlib
import re
import sqlite3
from contextlib import closing

import pytest

from lines import linefile, shipped
from tests.forgalom import stored
from tests.forgalom.running import Installation, Visitor

BOOKS = "/lines/75/diosjeno/books"


def heads(printed):
    return re.findall(r"up to (?:number|entry) (\d+).* ([0-9a-f]{64})", printed)


@pytest.fixture
def old(tmp_path):
    installation = Installation(tmp_path / "old")
    stored.unpack(installation.folder)
    return installation


def test_its_files_are_frozen():
    """If this fails, put the files back. No later code can write what version 1 wrote."""
    pinned = stored.STORED.with_name("version-1.sha256").read_text().splitlines()
    found = [
        f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.relative_to(stored.STORED)}"
        for file in sorted(stored.STORED.rglob("*"))
        if file.is_file()
    ]
    assert found == pinned


def test_its_data_folder_is_served_verified_and_written_on(old):
    before = heads(stored.VERIFIED.read_text())
    count, last_hash = before[-1]
    with old.server() as server:
        assert heads(old.run("verify")) == before
        desk = Visitor(server.url).log_in()
        assert "32224" in desk.pdf_text(f"{BOOKS}/journal/?day=2024-12-17&format=pdf")
        assert desk.open_train(49902) > int(count) > 500
    old.run("verify", "--line", "75", "--hash", last_hash)


def test_its_data_moves_to_postgresql_with_every_hash(old, postgresql, tmp_path):
    old.run("init")
    old.run("backup", tmp_path / "moving.zip")
    new = Installation(tmp_path / "new", **postgresql)
    restored = new.run("restore", tmp_path / "moving.zip")
    assert heads(restored) == heads(stored.VERIFIED.read_text())
    assert new.run("export_line", "--line=75") == old.run("export_line", "--line=75")
    assert not (new.folder / "forgalom.sqlite3").exists()


def test_its_line_gets_a_directory_from_the_shipped_file_and_a_backup_keeps_it(old, tmp_path):
    old.run("init")
    assert "directory" not in old.run("export_line", "--line=75")
    *changes, _ = old.run("import_line", "--replace", shipped.DATA / "75.toml").splitlines()
    assert [change.partition(" added")[0] for change in changes] == [
        f"Telephone number ({contact.name})" for contact in shipped.layout("75").directory
    ]
    old.run("backup", tmp_path / "filled.zip")
    new = Installation(tmp_path / "new")
    new.run("restore", tmp_path / "filled.zip")
    exported = linefile.read(new.run("export_line", "--line=75").encode())
    assert exported.layout.directory == shipped.layout("75").directory
    new.run("verify", "--line", "75", "--hash", heads(stored.VERIFIED.read_text())[-1][1])


def test_data_of_a_later_version_is_not_served(old):
    with closing(sqlite3.connect(old.folder / "forgalom.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) "
            "VALUES ('journal', '9999_later', '2099-01-01')"
        )
    assert "later version" in old.run("init", status=1)
