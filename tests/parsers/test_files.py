"""A spoilt file is read, or is refused with the reader's own error. Nothing else may escape."""

import csv
import json
from contextlib import suppress
from datetime import date, time, timedelta
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import pytest
from django.core.management import CommandError
from django.db import DatabaseError
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook
from openpyxl.utils.exceptions import IllegalCharacterError

from dispatch.core.line_changes.saving import import_line
from dispatch.drills.reader import UnreadableError, read_lines
from dispatch.drills.runner import Drill
from forgalom import backups
from forgalom.backups import archive
from journal.models import Journal
from journal.writing import Author
from lines import linefile, shipped
from tests.forgalom import stored
from tests.lines.timetable import timetables
from tests.parsers.inputs import damaged, edited, json_values, saved, seeded, texts, undone

DRILL = """\
{"do": "start", "line": "24", "at": "2024-12-17T11:20"}
{"do": "add_note", "note": "x", "at": "2024-12-17T11:21", "expect": "accepted"}
{"do": "report_visibility", "poor": true, "id": 1, "late": false}
"""
MANIFEST = {
    "format": 1,
    "version": "1",
    "made_at": "2024-12-17T11:20:00Z",
    "journals": [{"line": "75", "entries": 3, "hash": "0" * 64}],
}
LINES = [(shipped.DATA / f"{code}.toml").read_text("utf-8") for code in ("23", "24", "30a")]
FEED = timetables.FEED | {"calendar_dates.txt": "service_id,date,exception_type\n10,20241204,2\n"}


def zipped(members):
    """With no date in it, so that the bytes are the same on every run."""
    content = BytesIO()
    with ZipFile(content, "w") as file:
        for name, member in members.items():
            file.writestr(ZipInfo(name), member, ZIP_DEFLATED)
    return content.getvalue()


def workbook(cells=()):
    """Its members, with those cells changed."""
    book, content = Workbook(), BytesIO()
    for row in csv.reader(timetables.CLEAN.splitlines()):
        book.active.append(row)
    for row, column, value in cells:
        with suppress(IllegalCharacterError):
            book.active.cell(row, column, value)
    book.save(content)
    with ZipFile(content) as file:
        return {x: file.read(x).decode() for x in file.namelist() if x != "docProps/core.xml"}


def one_edited(members, names):
    return st.one_of(
        saved(edited(members[name])).map(lambda x, name=name: zipped(members | {name: x}))
        for name in names
    )


WORKBOOK = {name: text.replace("><", ">\n<") for name, text in workbook().items()}
_CELLS = st.tuples(
    st.integers(1, 12),
    st.integers(1, 7),
    texts
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.sampled_from([True, 10**15, time(0), date.max, timedelta(-1)]),
)
TIMETABLES = {
    "csv": saved(edited(timetables.CLEAN)) | damaged(timetables.CLEAN.encode()),
    "xlsx": st.lists(_CELLS, min_size=1, max_size=3).map(workbook).map(zipped)
    | one_edited(WORKBOOK, ["xl/worksheets/sheet1.xml", "xl/workbook.xml"])
    | damaged(zipped(WORKBOOK)),
    "gtfs": one_edited(FEED, FEED),
    "damaged gtfs": damaged(zipped(FEED)),
}


@pytest.mark.parametrize("kind", TIMETABLES)
@seeded(80)
@given(data=st.data())
def test_a_timetable(tmp_path, kind, data):
    numbers = {"100": "32224"} if "gtfs" in kind else {}
    reading = timetables.read(tmp_path / "file", data.draw(TIMETABLES[kind]), numbers=numbers)
    assert timetables.problems(reading) or timetables.printed(reading)


@seeded(60)
@given(content=saved(st.one_of(map(edited, LINES))) | damaged(LINES[0].encode()))
def test_a_lines_file(db, content):
    with undone():
        try:
            file = linefile.read(content)
            line, _ = import_line(file=file, by=Author("x"), in_service=True)
        except linefile.LineError as error:
            told = error.messages
        else:
            told = [line.code]
    assert told
    assert all(told)


@seeded(60)
@given(content=saved(edited(DRILL)) | damaged(DRILL.encode()))
def test_a_drill(db, tmp_path, content):
    (file := tmp_path / "drill.jsonl").write_bytes(content)
    drill = Drill()
    with undone(), suppress(UnreadableError):
        for number, text in read_lines(str(file)):
            step = drill.run(number, text)
            assert step.result.outcome in step.transcript().encode().decode()
            assert json.loads(json.dumps(step.as_json()))["outcome"] == step.result.outcome


def backup(manifest):
    return zipped({archive.MANIFEST: manifest, "forgalom.sqlite3": "rows " * 50})


@seeded(200)
@given(
    content=damaged(backup(json.dumps(MANIFEST)))
    | st.dictionaries(st.sampled_from(list(MANIFEST)), json_values, max_size=2)
    .map(lambda wrong: json.dumps(MANIFEST | wrong))
    .map(backup)
    | saved(edited(json.dumps(MANIFEST, indent=1))).map(backup)
)
def test_a_backup_is_unpacked_as_it_was_or_not_at_all(tmp_path, content):
    (file := tmp_path / "backup.zip").write_bytes(content)
    with suppress(CommandError):
        archive.read(file, tmp_path / "database")
        assert (tmp_path / "database").read_text() == "rows " * 50


@pytest.fixture
def kept(db, tmp_path):
    """A real backup's manifest, and its database brought up to date."""
    manifest = archive.read(stored.BACKUP, database := tmp_path / "database")
    backups.bring_up_to_date(database, stored.BACKUP)
    return manifest.model_dump_json(), database.read_bytes()


@pytest.mark.once
@seeded(6)
@given(dice=st.randoms(use_true_random=True))
def test_a_database_that_was_damaged_before_it_was_packed(kept, tmp_path, dice):
    manifest, database = kept[0], bytearray(kept[1])
    for _ in range(dice.choice([3, 30])):
        database[dice.randrange(len(database))] = dice.randrange(256)
    members = {archive.MANIFEST: manifest, "forgalom.sqlite3": bytes(database)}
    (file := tmp_path / "backup.zip").write_bytes(zipped(members))
    with undone():
        try:
            restored = backups.restore(file, replace=False, despite_damage=False).manifest
        except (CommandError, DatabaseError):
            assert not Journal.with_training.exists()
        else:
            assert restored == archive.Manifest.model_validate_json(manifest)


def test_a_zip_whose_index_points_before_its_start_is_damaged(tmp_path):
    def shifted(content):
        return content[:-3] + b"\x7f" + content[-2:]

    (problem,) = timetables.problems(timetables.read(tmp_path / "feed", shifted(zipped(FEED))))
    assert "damaged" in problem
    (file := tmp_path / "backup.zip").write_bytes(shifted(backup(json.dumps(MANIFEST))))
    with pytest.raises(CommandError, match="damaged"):
        archive.read(file, tmp_path / "database")
