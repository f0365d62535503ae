"""The `forgalom` command chooses the data folder, then runs a Django management command."""

import argparse
import gc
import os
import sys
import tempfile
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import DatabaseError

from forgalom import VERSION, deployment, folders

USAGE = """\
usage: forgalom COMMAND [OPTIONS]

  demo              try the product on a day of the shipped lines, with one-click login
  init              set up the data folder: secret key, shipped lines, first admin
  serve             run the server
  verify            check that the journal is whole
  backup            write everything to one file, while the server runs
  restore           read such a file into SQLite or PostgreSQL
  drill             run command files through the rules and a throw-away journal
  prove             explore every state that the rules can reach on a line
  send_reading      play an invented train to a server, as a detector would
  export_line       write a whole line as one TOML file
  import_line       add a line from such a file, or replace one
  import_timetable  read a line's timetable from CSV, XLSX or GTFS

The data folder is FORGALOM_DATA, or ./forgalom-data.
DATABASE_URL and REDIS_URL move the server to PostgreSQL and Redis.
`forgalom COMMAND --help` lists a command's options; `forgalom help` adds Django's commands."""

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main() -> None:
    command, *arguments = sys.argv[1:] or ["--help"]
    if command in ("-h", "--help"):
        print(USAGE)
        return
    if command in ("--version", "version"):
        print(f"forgalom {VERSION}")
        return
    # Importing and migrating make many objects. Collecting garbage would take a sixth of the time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "forgalom.settings")
    if command in ("demo", "drill"):
        # A demo or a drill must never reach the real database or Redis.
        for variable in deployment.VARIABLES:
            os.environ.pop(variable, None)
    with ExitStack() as stack:
        if not {"-h", "--help"}.intersection(arguments):
            try:
                _choose_folder(command, arguments, stack)
            except OSError as error:
                _fail(f"cannot use {error.filename}: {error.strerror}")
        try:
            # Django would hide a bad variable behind "Unknown command".
            import_module(os.environ["DJANGO_SETTINGS_MODULE"])
            execute_from_command_line(["forgalom", command, *arguments])
        except ImproperlyConfigured as error:
            _fail(str(error))
        except DatabaseError as error:
            _fail(f"the database cannot be used: {error}")
        except PermissionError as error:
            _fail(f"cannot use {error.filename}: {error.strerror}")


def _fail(why: str) -> NoReturn:
    print(f"forgalom: {why}", file=sys.stderr)
    sys.exit(2)


def _choose_folder(command: str, arguments: list[str], stack: ExitStack) -> None:
    if command in ("init", "restore"):
        folder = folders.data_folder()
    elif command == "demo":
        folders.data_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        folder = folders.data_folder() / "demo"
    elif command == "drill":
        folder = _keep_option(arguments) or Path(stack.enter_context(tempfile.TemporaryDirectory()))
    else:
        return
    folders.prepare(folder)
    os.environ["FORGALOM_DATA"] = str(folder)
    os.environ["FORGALOM_COMMAND"] = command


def _keep_option(arguments: list[str]) -> Path | None:
    parser = argparse.ArgumentParser(prog="forgalom drill", add_help=False)
    parser.add_argument("--keep", type=Path)
    folder: Path | None = parser.parse_known_args(arguments)[0].keep
    if folder and (folder / folders.DATABASE).exists():
        parser.exit(2, f"forgalom drill: {folder} holds a database already; name a new folder\n")
    return folder
