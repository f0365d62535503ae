"""The data that version 1 wrote. It stands for what that version's users have, and never changes.

`DATABASE` holds finished drills and a whole day. `UNDER_WAY` holds one journal for each drill in
`UNDER_WAY_DRILLS`, in the order of their names, and each stops with trains out on the line.
"""

import lzma
from pathlib import Path

from forgalom import folders

STORED = Path(__file__).parent / "version-1"
DATABASE = STORED / f"{folders.DATABASE}.xz"
VERIFIED = STORED / "verified.txt"
BACKUP = STORED / "backup.zip"
UNDER_WAY = STORED / "under-way.sqlite3.xz"
UNDER_WAY_VERIFIED = STORED / "under-way-verified.txt"
UNDER_WAY_DRILLS = sorted((STORED / "under-way").glob("*.jsonl"))


def unpack(folder, database=DATABASE):
    (folder / folders.DATABASE).write_bytes(lzma.decompress(database.read_bytes()))
    folders.prepare(folder)
