from forgalom import folders
from tests.forgalom.running import Installation
from tests.paths import DRILLS


def test_an_edit_to_the_file_itself_is_found(tmp_path):
    here = Installation(tmp_path)
    here.run("verify", status=2)
    here.run("drill", DRILLS / "line-75-lock-release.jsonl", "--keep", tmp_path)
    whole = here.run("verify")
    assert "entries are whole" in whole
    here.run("verify", "--hash", whole.split()[-1])
    here.run("verify", "--hash", "0" * 64, status=1)

    database = tmp_path / folders.DATABASE
    database.write_bytes(database.read_bytes().replace(b"+36 30 000 0000", b"+36 30 000 0001"))
    assert "Entry 2 has been altered" in here.run("verify", status=1)
