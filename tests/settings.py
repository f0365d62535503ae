"""The product's settings, on a data folder that the test run makes for itself."""

import atexit
import shutil
import tempfile
from pathlib import Path

from forgalom.settings import *  # noqa: F403
from forgalom.settings import DATABASES

DATA_FOLDER = Path(tempfile.mkdtemp(prefix="forgalom-tests-"))
atexit.register(shutil.rmtree, DATA_FOLDER, ignore_errors=True)

# A file, not memory, so that threads contend for the lock as they do in a server.
DATABASES["default"]["NAME"] = DATA_FOLDER / "unused.sqlite3"
DATABASES["default"]["TEST"] = {"NAME": str(DATA_FOLDER / "test.sqlite3")}

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
