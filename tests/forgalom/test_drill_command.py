import json
import sqlite3
import subprocess
from contextlib import closing
from datetime import datetime, timedelta

import pytest

from dispatch.drills.reader import UnreadableError, read_lines
from dispatch.drills.runner import Drill
from interlocking.events import evolve
from interlocking.state import State
from interlocking.times import clock_text
from tests.browser.server import FORGALOM, environment
from tests.paths import BAD_DAY_DRILLS, ROOT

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


@pytest.mark.parametrize("path", [*DRILLS, *BAD_DAY_DRILLS], ids=lambda path: path.stem)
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
        (START + OPEN.replace('"expect": "%s"', '"warns": true'), 1, "EXPECTED a warning"),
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
            return json.loads(drill.stdout.readline())

        talk = [
            OPEN % "invalid",
            START,
            OPEN % "accepted",
            OPEN % "refused",
            START,
            OPEN % "accepted",
        ]
        heard = [say(text) for text in talk]
    outcomes = [answer["outcome"] for answer in heard]
    assert outcomes == ["invalid", "accepted", "accepted", "refused", "accepted", "accepted"]
    reasons = [reason["code"] for answer in heard for reason in answer.get("reasons", ())]
    assert reasons == ["no_line_started", "number_in_use"]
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
        ({"do": "start", "line": "75", "warns": 1}, "warns"),
        ({"do": "start", "line": "75", "warns": "true"}, "warns"),
        ({"do": "start", "line": "75", "warns": ["stop_train"]}, "warns"),
        ({"do": "start", "line": "75", "warns": "stop_trian"}, "warns"),
    ],
)
def test_a_drills_own_fields_are_checked(db, command, field):
    assert Drill().run(1, json.dumps(command)).as_json()["reasons"][0]["field"] == field


def step(drill, do, **fields):
    return drill.run(1, json.dumps({"do": do, **fields}))


@pytest.mark.parametrize(
    ("place", "warns", "missed"),
    [
        ("Szokolya", True, ""),
        ("Szokolya", "stop_train", ""),
        ("Szokolya", "warn_train", "the warning warn_train"),
        ("Szokolya", False, "no warning"),
        ("Szokolya", None, ""),
        ("Nagyoroszi", True, "a warning"),
        ("Nagyoroszi", False, ""),
        ("Nagyoroszi", "stop_trian", "the warning stop_trian"),
    ],
)
def test_warns_states_the_warning(line, place, warns, missed):
    line.prepare("32224")
    line.send_off("32224", "Szokolya", "signal")
    chainage = {"Szokolya": "100+00", "Nagyoroszi": "420+00"}[place]
    done = step(line, "report_obstruction", chainage=chainage, note="Fa.", warns=warns)
    assert done.as_expected == (not missed)
    assert (f"*** EXPECTED {missed} ***" in done.transcript()) == bool(missed)
    assert done.as_json().get("expected_warning") == (warns if missed else None)
    assert "expected" not in done.as_json()


def test_late_leave_happened_at_its_time_and_leaves_the_clock_alone(line):
    line.prepare("32215")
    leave = {"train": "32215", "to": "Szokolya", "late": True}
    assert step(line, "give_authority", **leave).as_json()["reasons"][0]["field"] == "at"
    done = step(line, "give_authority", **leave, at="2024-12-17T11:05", warns="out_of_order")
    assert (done.result.outcome, done.as_expected, done.result.words) == ("accepted", True, "")
    entry = line.entries.last()
    assert (entry.late, clock_text(entry.happened_at)) == (True, "11:05")
    assert clock_text(entry.written_at) == clock_text(line.now) == "11:20"


def test_late_in_the_repeated_hour_is_the_reading_that_has_come(db):
    drill = Drill()
    step(drill, "start", line="75", at="2025-10-26T02:50+02:00")
    step(drill, "add_note", note="Papírról.", late=True, at="2025-10-26T02:10")
    entry = drill.journal.entries.last()
    assert entry.written_at - entry.happened_at == timedelta(minutes=40)


def test_show_state_keeps_the_drills_clock_and_writes_nothing(line):
    line.prepare("32224")
    line.send_off("32224", "Szokolya", "signal")
    count = line.entries.count()
    state = step(line, "show_state", at="2024-12-17T13:00").as_json()["state"]
    assert datetime.fromisoformat(state["now"]) == line.now
    (train,) = (train for train in state["trains"] if train["number"] == "32224")
    assert (train["phone"], train["legs"][0]["overdue"]) == ("+36 30 000 0000", True)
    assert line.entries.count() == count
