import subprocess
import sys

from tests.browser.server import environment
from tests.paths import ROOT


def forgalom(folder, *arguments):
    command = [sys.executable, ROOT / "manage.py", *arguments]
    return subprocess.run(command, env=environment(folder), capture_output=True, text=True)


def test_an_edit_to_the_file_itself_is_found(tmp_path):
    assert forgalom(tmp_path, "verify").returncode == 2
    forgalom(
        tmp_path, "drill", ROOT / "tests/drills/line-75-lock-release.jsonl", "--keep", tmp_path
    )
    whole = forgalom(tmp_path, "verify")
    assert (whole.returncode, "entries are whole" in whole.stdout) == (0, True)
    assert forgalom(tmp_path, "verify", "--hash", whole.stdout.split()[-1]).returncode == 0
    assert forgalom(tmp_path, "verify", "--hash", "0" * 64).returncode == 1

    database = tmp_path / "forgalom.sqlite3"
    database.write_bytes(database.read_bytes().replace(b"+36 30 000 0000", b"+36 30 000 0001"))
    edited = forgalom(tmp_path, "verify")
    assert (edited.returncode, "Entry 2 has been altered" in edited.stdout) == (1, True)
