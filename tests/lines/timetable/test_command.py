import subprocess
from datetime import date

import pytest
from django.core.management import CommandError, call_command

from lines import shipped
from lines.timetable import runs_on
from tests.browser.server import FORGALOM, environment
from tests.lines.timetable.timetables import CLEAN, FULL, write_feed


def run(*arguments):
    call_command("import_timetable", "--line", "75", "--language", "en", *map(str, arguments))


def numbers_on(day):
    return [run.number for run in runs_on(shipped.install("75"), date.fromisoformat(day))]


def test_a_dry_run_needs_no_data_folder_and_makes_none(tmp_path):
    command = [*FORGALOM, "import_timetable", "--line", "75", "--dry-run"]
    done = subprocess.run(
        [*command, "-"],
        input=FULL.encode(),
        env=environment(tmp_path / "data"),
        capture_output=True,
    )
    assert (done.returncode, done.stdout.decode(), done.stderr) == (0, FULL, b"")
    assert list(tmp_path.iterdir()) == []


def test_an_import_rules_its_own_period_only(line, file, capsys):
    file.write_text(CLEAN, "utf-8")
    run(file, "--valid-from", "2024-12-13", "--valid-until", "2024-12-15")
    assert capsys.readouterr().out == CLEAN
    assert numbers_on("2024-12-14") == ["32215", "32224"]
    assert numbers_on("2024-12-15") == ["32215", "32258"]
    assert len(numbers_on("2024-12-12")) == len(numbers_on("2024-12-16")) == 35
    run(file)
    assert shipped.install("75").timetables.count() == 1


def test_a_dry_run_and_a_wrong_file_store_nothing(line, file, capsys):
    file.write_text(CLEAN, "utf-8")
    run(file, "--dry-run")
    capsys.readouterr()
    file.write_text(CLEAN.replace("Drégely,", "Drégel,"), "utf-8")
    with pytest.raises(SystemExit, match="1"):
        run(file)
    out, err = capsys.readouterr()
    assert (out, "row 11" in err, len(numbers_on("2024-12-17"))) == ("", True, 35)


def test_numbers_come_from_options_or_a_file(line, file, tmp_path):
    run(write_feed(file), "--number", "100=32224")
    assert numbers_on("2024-12-17") == ["32224"]
    (tmp_path / "numbers.csv").write_text("trip;train\n100_10.;32226\n")
    run(file, "--numbers", tmp_path / "numbers.csv")
    assert numbers_on("2024-12-17") == ["32226"]


def test_a_missing_file_or_line_is_named(line, file):
    with pytest.raises(CommandError, match="No such file"):
        run(file)
    with pytest.raises(CommandError, match="there is no line 76"):
        run(file, "--line", "76")
