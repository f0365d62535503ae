"""Stream the tables of a GTFS feed from an archive or a folder."""

import csv
import zlib
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from errno import EINVAL
from functools import partial
from io import TextIOWrapper
from itertools import islice
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from lines.timetable import files
from lines.timetable.values import Progress, UnreadableError

_ROWS_AT_A_TIME = 50_000


class Record(dict[str, str]):
    """A record is one row of a table. A column that the table lacks reads as empty."""

    where = ""

    def __missing__(self, column: str) -> str:
        return ""


@dataclass(frozen=True)
class Member:
    size: int
    open: Callable[[], IO[bytes]]


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


class Feed:
    def __init__(self, members: Mapping[str, Member], progress: Progress) -> None:
        self.members, self._progress = members, progress
        self._size, self._done = sum(member.size for member in members.values()), 0
        files.require_within(self._size, files.UNPACKED_LIMIT, unpacked=True)

    @classmethod
    def in_archive(cls, archive: ZipFile, progress: Progress) -> "Feed":
        """Open a feed in a ZIP file. Its tables may be in a folder, as after repacking."""
        members: dict[str, Member] = {}
        for info in archive.infolist():
            name = PurePosixPath(info.filename.replace("\\", "/")).name.lower()
            if name in members:
                message = _("The archive holds {name} twice. Pack one feed only.")
                raise UnreadableError(message.format(name=name))
            if name.endswith(".txt"):
                members[name] = Member(info.file_size, partial(archive.open, info))
        return cls(members, progress)

    @classmethod
    def in_folder(cls, folder: Path, progress: Progress) -> "Feed":
        members = {
            path.name.lower(): Member(path.stat().st_size, partial(_open, path))
            for path in folder.glob("*.txt")
        }
        return cls(members, progress)

    def records(
        self, name: str, *columns: str, among: Container[str] | None = None
    ) -> Iterator[Record]:
        """Yield a table's rows. It must have `columns`, and `among` filters on the first one.

        A national feed has few rows for one line, so the others are dropped before any other work.
        """
        if name not in self.members:
            return
        try:
            with self.members[name].open() as file:
                yield from self._records(name, file, columns, among)
        except (BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError, LZMAError) as error:
            raise files.damaged() from error
        except OSError as error:
            # A wrong offset in the ZIP's index is EINVAL, and bad bzip2 data has no number.
            if error.errno not in (EINVAL, None):
                raise
            raise files.damaged() from error
        self._done += self.members[name].size

    def _records(
        self, name: str, file: IO[bytes], columns: tuple[str, ...], among: Container[str] | None
    ) -> Iterator[Record]:
        encoding = files.encoding_of(file.read(files.MEGABYTE))
        file.seek(0)
        source = TextIOWrapper(file, encoding, "replace", newline="")
        lines = enumerate(islice(source, files.TITLE_ROWS), start=1)
        above, top = next(
            ((n, x) for n, x in lines if any(c in x.lower() for c in columns)), (0, "")
        )
        delimiter = max(files.DELIMITERS, key=top.count)
        headings = [cell.strip(' "\r\n').lower() for cell in top.split(delimiter)]
        if missing := [column for column in columns if column not in headings]:
            message = _("{where}: these columns are missing: {names}.")
            raise UnreadableError(message.format(where=name, names=", ".join(missing)))
        if twice := [column for column in columns if headings.count(column) > 1]:
            message = _("{where}: these columns stand twice: {names}.")
            raise UnreadableError(message.format(where=name, names=", ".join(twice)))
        key = headings.index(columns[0])
        reader, read = csv.reader(source, delimiter=delimiter, skipinitialspace=True), -1
        try:
            while reader.line_num > read:
                read = reader.line_num
                for row in islice(reader, _ROWS_AT_A_TIME):
                    if len(row) <= key:
                        if "".join(row).strip():
                            where = files.row_name(reader.line_num + above, name)
                            raise UnreadableError(_("{where} is cut short.").format(where=where))
                    elif (among is None or row[key].strip() in among) and any(row):
                        record = Record(zip(headings, map(str.strip, row), strict=False))
                        record.where = files.row_name(reader.line_num + above, name)
                        yield record
                self._progress((self._done + file.tell()) / self._size)
        except csv.Error:
            raise files.broken_row(files.row_name(reader.line_num + above, name)) from None
