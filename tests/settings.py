"""The product's settings, on a data folder and a database that the test run makes for itself.

With DATABASE_URL, that database is a new one on the same server; the one named is never opened.
"""

import atexit
import secrets
import shutil
import tempfile
from pathlib import Path

from forgalom import deployment
from forgalom.settings import *  # noqa: F403

DATA_FOLDER = Path(tempfile.mkdtemp(prefix="forgalom-tests-"))
atexit.register(shutil.rmtree, DATA_FOLDER, ignore_errors=True)

_database = deployment.database(DATA_FOLDER, durable=False)
if "sqlite" in _database["ENGINE"]:
    # A file, not memory, so that threads contend for the lock as they do in a server.
    _database["TEST"] = {"NAME": str(DATA_FOLDER / "test.sqlite3")}
else:
    _database["NAME"] = f"forgalom_{secrets.token_hex(6)}"

DATABASES = {"default": _database}
CHANNEL_LAYERS = {"default": deployment.channel_layer(_database["NAME"])}

# Otherwise each test client begins by listing every static file.
WHITENOISE_AUTOREFRESH = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
REQUESTS_A_MINUTE = 0
