"""Write and read the ZIP file of a backup."""

import json
import os
import shutil
import zlib
from errno import EINVAL
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from typing import Literal
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from django.core.management import CommandError
from pydantic import AwareDatetime, BaseModel, ValidationError

from forgalom import VERSION
from forgalom.folders import DATABASE

MANIFEST = "manifest.json"
_LARGEST_MANIFEST = 64 * 2**20


class Head(BaseModel):
    """A head says where a journal ended, and what `verify` found wrong with it."""

    line: str
    entries: int
    hash: str
    damage: str = ""

    def __str__(self) -> str:
        whole = f"whole up to entry {self.entries}. Last hash: {self.hash}"
        return f"Line {self.line}: {self.damage or whole}"


class Manifest(BaseModel):
    format: Literal[1] = 1
    version: str
    made_at: AwareDatetime
    journals: list[Head]


def write(file: Path, database: Path, manifest: Manifest) -> None:
    """Write a file that only its owner can read. It gets its name once it is all on disk."""
    unfinished = database.with_suffix(".zip")
    unfinished.touch(mode=0o600)
    with unfinished.open("wb") as stream:
        with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
            archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
            archive.write(database, DATABASE)
        stream.flush()
        os.fsync(stream.fileno())
    unfinished.rename(file)


def read(file: Path, database: Path) -> Manifest:
    """Unpack the database to `database` and return the manifest. ZIP's checksums reveal damage."""
    try:
        with ZipFile(file) as archive:
            with archive.open(_member(archive, MANIFEST)) as stream:
                manifest = _manifest(stream.read(_LARGEST_MANIFEST))
            packed = _member(archive, DATABASE)
            if packed.file_size > shutil.disk_usage(database.parent).free:
                raise CommandError(f"unpacking it needs {packed.file_size} bytes free")
            with archive.open(packed) as stream, database.open("wb") as unpacked:
                shutil.copyfileobj(stream, unpacked)
    except (
        BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
        ValueError,
        OSError,
        LZMAError,
    ) as error:
        # A wrong offset in the ZIP's index is EINVAL. A full disk is not the file's fault.
        if isinstance(error, OSError) and error.errno not in (EINVAL, None):
            raise
        raise CommandError(
            f"{file} is damaged, or is not a file that `forgalom backup` wrote: {error}"
        ) from None
    return manifest


def _member(archive: ZipFile, name: str) -> ZipInfo:
    """Find a file in any folder of the archive, because repacking often adds a folder."""
    found = [info for info in archive.infolist() if PurePosixPath(info.filename).name == name]
    if len(found) != 1:
        raise BadZipFile(f"it must hold one {name}, and holds {len(found)}")
    return found[0]


def _manifest(content: bytes) -> Manifest:
    try:
        return Manifest.model_validate(json.loads(content))
    except ValidationError as error:
        first = error.errors()[0]
        if first["loc"] == ("format",):
            raise CommandError(f"the backup's format is not one that {VERSION} reads") from None
        where = ".".join(map(str, first["loc"]))
        raise BadZipFile(f"{MANIFEST}: {where}: {first['msg']}") from None
    except ValueError as error:
        raise BadZipFile(f"{MANIFEST} is not JSON: {error}") from None
