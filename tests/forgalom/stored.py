"""The data of version 1, as its drills wrote it. `make stored-data` writes it anew."""

import lzma
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from forgalom import folders
from tests.forgalom.running import Installation
from tests.paths import ROOT, SHORT_DRILLS

STORED = Path(__file__).parent / "version-1"
DATABASE = STORED / f"{folders.DATABASE}.xz"
VERIFIED = STORED / "verified.txt"
BACKUP = STORED / "backup.zip"

# The last is line 75's current journal: a whole day, long enough to have a snapshot.
_LAST = ROOT / "tests/drills/line-75-2024-12-17.jsonl"


def unpack(folder):
    (folder / folders.DATABASE).write_bytes(lzma.decompress(DATABASE.read_bytes()))
    folders.prepare(folder)


def write():
    STORED.mkdir(exist_ok=True)
    with TemporaryDirectory() as scratch:
        small, whole = (Installation(Path(scratch) / name) for name in ("small", "whole"))
        small.run("drill", _LAST.with_name("line-75-crossing.jsonl"), "--keep", small.folder)
        small.hire()
        BACKUP.unlink(missing_ok=True)
        small.run("backup", BACKUP)

        whole.run("drill", *SHORT_DRILLS, _LAST, "--keep", whole.folder)
        whole.hire()
        VERIFIED.write_text(whole.run("verify"))
        with closing(sqlite3.connect(whole.folder / folders.DATABASE)) as database:
            database.execute("VACUUM")
        DATABASE.write_bytes(lzma.compress((whole.folder / folders.DATABASE).read_bytes()))


if __name__ == "__main__":
    write()
