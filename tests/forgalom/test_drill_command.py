import json
import sqlite3
import subprocess
from contextlib import closing

import pytest

from dispatch.drills.reader import UnreadableError, read_lines
from dispatch.drills.runner import Drill
from interlocking.evolve import evolve
from interlocking.state import State
from tests.browser.server import FORGALOM, environment
from tests.paths import ROOT

DRILLS = sorted((ROOT / "tests/drills").glob("*.jsonl"))
START = '{"do": "start", "line": "75", "at": "2025-03-04T06:00"}\n'
OPEN = '{"do": "open_train", "train": "2", "from": "Vác", "to": "Diósjenő", "expect": "%s"}\n'
DRILL = [*FORGALOM, "drill"]


@pytest.fixture
def forgalom_drill(tmp_path):
    def run(text, *options):
        (tmp_path / "drill.jsonl").write_text(text)
        return subprocess.run(
            [*DRILL, "drill.jsonl", *options],
            env=environment(tmp_path / "real"),
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )

    return run


@pytest.mark.parametrize("path", DRILLS, ids=lambda path: path.stem)
def test_a_drill_passes_and_its_replay_gives_the_stored_state(db, path):
    drill = Drill()
    steps = [drill.run(*line) for line in read_lines(str(path))]
    assert [step.transcript() for step in steps if not step.as_expected] == []
    drill.journal.refresh_from_db()
    events = (event for entry in drill.journal.entries.all() for event in entry.events)
    assert evolve(State(), events) == drill.journal.state


@pytest.mark.parametrize(
    ("text", "status", "says"),
    [
        (START + OPEN % "accepted", 0, "0 not as expected"),
        (START + OPEN % "refused", 1, "EXPECTED refused"),
        (START + "{oops\n", 2, "2. sor nem JSON"),
    ],
)
def test_the_exit_status_tells_how_it_went(forgalom_drill, tmp_path, text, status, says):
    done = forgalom_drill(text)
    assert (done.returncode, done.stderr) == (status, "")
    assert says in done.stdout
    assert not (tmp_path / "real").exists()


def test_keep_leaves_a_data_folder_and_never_adds_to_one(forgalom_drill, tmp_path):
    assert forgalom_drill(START + OPEN % "accepted", "--keep", "kept").returncode == 0
    with closing(sqlite3.connect(tmp_path / "kept/forgalom.sqlite3")) as database:
        assert database.execute("SELECT kind FROM journal_entry").fetchall() == [("open_train",)]
    again = forgalom_drill(START, "--keep", "kept")
    assert (again.returncode, "holds a database" in again.stderr) == (2, True)


def test_another_program_can_converse_with_it(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*DRILL, "--json", "-"], env=environment(tmp_path), **pipes) as drill:

        def say(text):
            drill.stdin.write(text)
            drill.stdin.flush()
            return json.loads(drill.stdout.readline())["outcome"]

        talk = [
            OPEN % "invalid",
            START,
            OPEN % "accepted",
            OPEN % "refused",
            START,
            OPEN % "accepted",
        ]
        heard = [say(text) for text in talk]
    assert heard == ["invalid", "accepted", "accepted", "refused", "accepted", "accepted"]
    assert drill.returncode == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r", "\n\n"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    text = START + OPEN % "accepted"
    (tmp_path / "d").write_bytes(text.replace("\n", newline).encode(encoding))
    assert [line for _, line in read_lines(str(tmp_path / "d"))] == text.splitlines()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ((START + OPEN).encode("cp1250"), "line 2 is not UTF-8"),
        (b"", "no command"),
        (None, "No such"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "d").write_bytes(content)
    with pytest.raises(UnreadableError, match=cause):
        list(read_lines(str(tmp_path / "d")))


@pytest.mark.parametrize(
    ("command", "field"),
    [
        ({"do": "start", "line": "57"}, "line"),
        ({"do": "start", "line": "75", "timetable": "mine"}, "timetable"),
        ({"do": "start", "line": "75", "at": "2025-03-30T02:30"}, "at"),
        ({"do": "start", "line": "75", "at": 5}, "at"),
        ({"do": "start", "line": "75", "expect": "fine"}, "expect"),
    ],
)
def test_a_drills_own_fields_are_checked(db, command, field):
    assert Drill().run(1, json.dumps(command)).as_json()["reasons"][0]["field"] == field
