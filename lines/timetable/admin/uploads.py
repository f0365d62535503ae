"""An uploaded file is kept in the data folder from its preview until its confirmation."""

import secrets
import time
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from lines.models import Line
from lines.timetable.days import Period

_KEPT_S = 24 * 3600


def _folder() -> Path:
    return Path(settings.DATA_FOLDER) / "uploads"


@dataclass(frozen=True)
class Upload:
    """An upload is known only to the session that sent it."""

    token: str
    line: int
    name: str
    ends: list[str | None]

    @classmethod
    def keep(
        cls, request: HttpRequest, file: "UploadedFile[bytes]", line: Line, period: Period
    ) -> "Upload":
        _folder().mkdir(mode=0o700, exist_ok=True)
        for old in _folder().iterdir():
            if time.time() - old.stat().st_mtime > _KEPT_S:
                old.unlink(missing_ok=True)
        ends = [end.isoformat() if end else None for end in (period.first, period.last)]
        upload = cls(secrets.token_hex(16), line.pk, file.name or "", ends)
        with upload.path.open("wb") as kept:
            kept.writelines(file.chunks())
        request.session[f"timetable-{upload.token}"] = asdict(upload)
        return upload

    @classmethod
    def find(cls, request: HttpRequest, token: str) -> "Upload | None":
        known = request.session.get(f"timetable-{token}")
        return cls(**known) if known and cls(**known).path.exists() else None

    def discard(self, request: HttpRequest) -> None:
        self.path.unlink(missing_ok=True)
        del request.session[f"timetable-{self.token}"]

    @property
    def path(self) -> Path:
        return _folder() / self.token

    @property
    def period(self) -> Period:
        return Period(*(date.fromisoformat(end) if end else None for end in self.ends))
