"""What the benchmarks share."""

import io
import os
import secrets
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.core.management import call_command


@contextmanager
def installation() -> Iterator[Path]:
    """A real data folder, as `forgalom init` makes it, that is thrown away afterwards."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(FORGALOM_DATA=folder, DJANGO_SETTINGS_MODULE="forgalom.settings")
        django.setup()
        os.environ["FORGALOM_ADMIN_PASSWORD"] = secrets.token_urlsafe()
        call_command("init", stdout=io.StringIO())
        yield Path(folder)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
