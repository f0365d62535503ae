"""`init` and `serve`, from a wheel's files alone."""

import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from urllib.error import HTTPError
from urllib.request import urlopen

import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.browser.server import ROOT, Server, environment


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    start = (
        f"import sys; sys.path.insert(0, {str(folder)!r}); from forgalom.cli import main; main()"
    )
    return (sys.executable, "-c", start)


def run(program, folder, *arguments, **variables):
    return subprocess.run(
        [*program, *arguments],
        env=environment(folder, **variables),
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )


def test_serve_asks_for_init_first(program, tmp_path):
    done = run(program, tmp_path, "serve")
    assert (done.returncode, "run `forgalom init`" in done.stderr) == (1, True)
    assert list(tmp_path.iterdir()) == []


def test_init_makes_an_empty_journal_that_serve_guards(program, tmp_path):
    assert "too short" in run(program, tmp_path, "init", FORGALOM_ADMIN_PASSWORD="abc").stderr
    assert "Password: " in run(program, tmp_path, "init").stdout
    key = (tmp_path / "secret-key").read_text()
    assert "nobody was added" in run(program, tmp_path, "init").stdout
    assert (tmp_path / "secret-key").read_text() == key
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0
    with closing(sqlite3.connect(tmp_path / "forgalom.sqlite3")) as database:
        tables = ("auth_user", "lines_timetabledtrain", "journal_entry")
        counts = [database.execute(f"SELECT count(*) FROM {t}").fetchone()[0] for t in tables]
    assert counts == [1, 50, 0]

    with Server(tmp_path, "serve", program) as server:
        first_page = urlopen(server.url).read().decode()
        assert ("Belépés" in first_page, "Bemutató" in first_page) == (True, False)
        for name in ("dispatch/desk.js", "fonts/SourceSansPro-Regular.otf", "admin/css/base.css"):
            assert urlopen(f"{server.url}/static/{name}").status == 200
        with pytest.raises(HTTPError) as missing:
            urlopen(f"{server.url}/nowhere")
        assert "Nincs ilyen oldal" in missing.value.read().decode()
        busy = run(program, tmp_path, "serve", "--port", str(server.port))
        assert "cannot listen" in busy.stderr
