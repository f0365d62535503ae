"""The data folder holds the database and the secret key."""

import os
import secrets
from pathlib import Path

DATABASE = "forgalom.sqlite3"
_SECRET_KEY = "secret-key"


def data_folder() -> Path:
    return Path(os.environ.get("FORGALOM_DATA") or "forgalom-data").expanduser().resolve()


def read_secret_key(folder: Path) -> str | None:
    path = folder / _SECRET_KEY
    return path.read_text().strip() if path.is_file() else None


def prepare(folder: Path) -> None:
    """Create the folder and its secret key if they are missing. Only the owner may read them."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not read_secret_key(folder):
        (folder / _SECRET_KEY).touch(mode=0o600)
        (folder / _SECRET_KEY).write_text(secrets.token_urlsafe(50))
