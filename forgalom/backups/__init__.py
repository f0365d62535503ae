"""A backup is a ZIP file of a SQLite database and a manifest, whichever database it came from.

Being a database, an old backup is brought up to date by the same migrations as a data folder.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import CommandError
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, transaction
from django.utils import timezone, translation

from dispatch.audit.findings import explain
from forgalom import VERSION, database, deployment, folders
from forgalom.backups import archive, copying, recording
from forgalom.backups.archive import Head, Manifest
from journal.models import Journal
from journal.verification import verify
from lines.models import Line


class Restored(NamedTuple):
    manifest: Manifest
    """The manifest's heads are the backup's own, from before the restore added its entries."""
    kept: Path | None
    """This is the backup that was made of the replaced data, if there was any."""
    lines: list[recording.Recorded]
    dropped: dict[str, recording.Replaced]
    """These lines were in service, but are not in the backup."""


def new_name(folder: Path, prefix: str = "forgalom") -> Path:
    return folder / f"{prefix}-{timezone.now():%Y%m%dT%H%M%SZ}.zip"


def back_up(file: Path) -> Manifest:
    """Write a consistent copy of the database, damaged or not, without blocking any command."""
    if not database.exists():
        raise CommandError(f"{database.name()} is not set up, so there is nothing to keep")
    if not database.is_up_to_date():
        raise CommandError("the data is of an earlier version: use that, or run `forgalom init`")
    if file.exists():
        raise CommandError(f"{file} exists already, and a backup overwrites nothing")
    live, made_at = connection.settings_dict, timezone.now()
    with _temporary_database(file.parent) as copy:
        with copying.reading(live), copying.opened(_sqlite(copy), DEFAULT_DB_ALIAS):
            database.migrate()
            with transaction.atomic():
                copying.replace_rows()
            heads = list(_verified_heads().values())
            manifest = Manifest(version=VERSION, made_at=made_at, journals=heads)
        archive.write(file, copy, manifest)
    return manifest


def restore(file: Path, *, replace: bool, despite_damage: bool) -> Restored:
    """Restore a backup completely or not at all. Each line in service gets an entry about it."""
    with _temporary_database(settings.DATA_FOLDER) as copy:
        manifest = archive.read(file, copy)
        bring_up_to_date(copy, file)
        database.migrate()
        with transaction.atomic():
            copying.keep_writers_out()
            kept = _back_up_existing_data(replace)
            before = recording.lines_in_use()
            with copying.reading(_sqlite(copy)):
                copying.replace_rows()
            heads = _verified_heads()
            if not despite_damage:
                require_whole(list(heads.values()), manifest)
            damaged = {journal for journal, head in heads.items() if head.damage}
            lines = list(recording.record(manifest.made_at, before, damaged))
    codes = {each.line for each in lines}
    return Restored(
        manifest.model_copy(update={"journals": list(heads.values())}),
        kept,
        lines,
        dropped={code: replaced for code, replaced in before.items() if code not in codes},
    )


def bring_up_to_date(copy: Path, file: Path) -> None:
    try:
        with copying.opened(_sqlite(copy), DEFAULT_DB_ALIAS):
            if not database.exists():
                raise CommandError(f"the database in {file} is not Forgalom's")
            database.migrate()
    except DatabaseError as error:
        raise CommandError(f"the database in {file} cannot be read: {error}") from None


def _back_up_existing_data(replace: bool) -> Path | None:
    if not (Line.objects.exists() or User.objects.exists()):
        return None
    if not replace:
        raise CommandError(
            f"{database.name()} is in use. Restore into a new data folder or an empty "
            "database, or add --replace, which first makes a backup of what is there"
        )
    file = new_name(settings.DATA_FOLDER, "replaced")
    back_up(file)
    return file


def require_whole(heads: list[Head], manifest: Manifest) -> None:
    faults = [str(head) for head in heads if head.damage]
    if not faults and heads != manifest.journals:
        faults = ["Its journals do not end where its manifest says."]
    if faults:
        hint = "--despite-damage restores it as it is."
        raise CommandError("\n".join(["the backup is not whole.", *faults, hint]))


def _verified_heads() -> dict[int, Head]:
    """Verify every journal and return where each one ends, by the journal's id."""
    heads = {}
    with translation.override("en"):
        for journal in Journal.with_training.select_related("line").order_by("id"):
            finding = verify(journal)
            heads[journal.pk] = Head(
                line=journal.address,
                entries=journal.last_number,
                hash=journal.last_hash,
                damage=explain(finding) if finding.problem else "",
            )
    return heads


def _sqlite(file: Path) -> copying.Settings:
    return deployment.sqlite(file, durable=False)


@contextmanager
def _temporary_database(folder: Path) -> Iterator[Path]:
    """Yield a temporary database path in `folder`, as the system's own may be too small."""
    with TemporaryDirectory(prefix=".forgalom-", dir=folder) as scratch:
        yield Path(scratch) / folders.DATABASE
