"""Build the settings that depend on the environment: database, pushes, secret key and log."""

import hashlib
import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from forgalom import folders

VARIABLES = ("DATABASE_URL", "REDIS_URL", "FORGALOM_SECRET_KEY")
"""These variables point at real data, so the demo and the drills run without them."""

POOL_SIZE = 10
SHORTEST_KEY = 50
FEWEST_REQUESTS = 120
"""The rate limit may not be fewer requests a minute than this, or it could delay a dispatcher."""
_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")


def database(folder: Path, *, durable: bool = True) -> dict[str, Any]:
    if url := _url("DATABASE_URL", "postgresql", "postgres"):
        return _postgresql(url)
    return sqlite(folder / folders.DATABASE, durable=durable)


def sqlite(file: Path, *, durable: bool = True) -> dict[str, Any]:
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": file,
        "OPTIONS": {
            # SQLite ignores SELECT FOR UPDATE, so every transaction takes the write lock at once.
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
            # Without recursive triggers, INSERT OR REPLACE would slip past the delete trigger.
            "init_command": (
                "PRAGMA journal_mode=WAL; PRAGMA recursive_triggers=ON;"
                f"PRAGMA synchronous={'FULL' if durable else 'OFF'};"
            ),
        },
    }


def _postgresql(url: str) -> dict[str, Any]:
    config: dict[str, Any] = environ.Env.db_url_config(url)
    if not config["NAME"]:
        raise ImproperlyConfigured("DATABASE_URL names no database: it ends in /NAME")
    # A short reconnect_timeout keeps the pool's back-off short, so it is back when the database is.
    pool = {"min_size": 1, "max_size": POOL_SIZE, "timeout": 5, "reconnect_timeout": 4}
    options = {"connect_timeout": 5, "application_name": "forgalom", **config.get("OPTIONS", {})}
    return config | {"CONN_HEALTH_CHECKS": True, "OPTIONS": options | {"pool": pool}}


def channel_layer(database_name: object) -> dict[str, Any]:
    """Configure pushes. Redis publishes across its databases, so a prefix keeps servers apart."""
    url = _url("REDIS_URL", "redis", "rediss", "unix")
    if not url:
        return {"BACKEND": "channels.layers.InMemoryChannelLayer"}
    mark = hashlib.sha256(str(database_name).encode()).hexdigest()[:12]
    return {
        # The default Redis layer drops messages in a burst, and idle sockets with them.
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {
            "hosts": [{"address": url, "socket_connect_timeout": 1, "socket_timeout": 1}],
            "prefix": f"forgalom.{mark}",
        },
    }


def secret_key(folder: Path) -> str | None:
    """Return the secret key. All processes must share it, or a login works in only one."""
    given = os.environ.get("FORGALOM_SECRET_KEY", "")
    if 0 < len(given) < SHORTEST_KEY:
        raise ImproperlyConfigured(f"FORGALOM_SECRET_KEY is under {SHORTEST_KEY} characters long")
    return given or folders.read_secret_key(folder)


def requests_a_minute() -> int:
    given = os.environ.get("FORGALOM_RATE_LIMIT") or "1200"
    if not (
        given.isdecimal() and len(given) < 10 and (int(given) == 0 or int(given) >= FEWEST_REQUESTS)
    ):
        raise ImproperlyConfigured(
            f"FORGALOM_RATE_LIMIT is neither 0 (no limit) nor a number from {FEWEST_REQUESTS} up"
        )
    return int(given)


def logging() -> dict[str, Any]:
    """Log one line per record to standard error. FORGALOM_LOG_LEVEL affects only our loggers."""
    level = (os.environ.get("FORGALOM_LOG_LEVEL") or "INFO").upper()
    if level not in _LEVELS:
        raise ImproperlyConfigured(f"FORGALOM_LOG_LEVEL is not one of {', '.join(_LEVELS)}")
    plain = {
        "format": "%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s",
        "datefmt": "%Y-%m-%dT%H:%M:%S%z",
    }
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"plain": plain},
        "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
        "root": {"handlers": ["console"], "level": "WARNING"},
        "loggers": {
            "django": {"handlers": [], "level": "ERROR"},
            # While Redis is away it would log a traceback every second. Our own warnings say so.
            "channels_redis": {"level": "CRITICAL"},
            "forgalom": {"level": level},
            "dispatch": {"level": level},
        },
    }


def _url(variable: str, *schemes: str) -> str:
    """Return a checked URL from a variable. Errors never quote it, as it can hold a password."""
    url = os.environ.get(variable, "")
    if url and not url.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise ImproperlyConfigured(f"{variable} must begin with {schemes[0]}://")
    try:
        _ = urlsplit(url).port
    except ValueError:
        problem = "has a bad host or port; in a password, write / as %2F, # as %23 and ? as %3F"
        raise ImproperlyConfigured(f"{variable} {problem}") from None
    return url
