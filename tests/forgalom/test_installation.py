"""The wheel, installed by pip outside the checkout."""

import json
import re
import shlex
import socket
import sqlite3
import subprocess
import sys
import sysconfig
import venv
from contextlib import closing
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

import pytest
from hatchling.builders.wheel import WheelBuilder

from lines import shipped
from tests.forgalom.running import Installation, Visitor
from tests.paths import ROOT


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    """In an environment of its own, which borrows our libraries so that it needs no network."""
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    pip = [folder / "bin/python", "-m", "pip", "install", "--quiet", "--no-index", wheel]
    subprocess.run(pip, check=True, cwd=folder)
    return (folder / "bin/forgalom",)


@pytest.fixture
def installed(program, tmp_path):
    return Installation(tmp_path, program)


def instruction(name):
    """Of the Dockerfile."""
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    (line,) = (line for line in lines if line.startswith(f"{name} "))
    return json.loads(line[line.index("[") :])


def test_its_demo_prints_a_pdf_and_leaves_the_real_services_alone(program, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as real:
        at = f"127.0.0.1:{real.getsockname()[1]}"
        variables = {"DATABASE_URL": f"postgresql://{at}/x", "REDIS_URL": f"redis://{at}"}
        with Installation(tmp_path, program, **variables).server("demo") as server:
            desk = Visitor(server.url)
            desk.get("/")
            desk.post("/demo/login/diosjeno/")
            desk.open_train(49902)
            text = desk.pdf_text("/lines/75/diosjeno/books/journal/?format=pdf")
        assert "Diósjenő" in text
        assert len(set(re.findall(r"\b322\d\d\b", text))) > 5
        real.setblocking(False)
        with pytest.raises(BlockingIOError):
            real.accept()


def test_the_images_entry_point_passes_its_health_check(program, postgresql, tmp_path):
    assert instruction("ENTRYPOINT") == [program[0].name]
    behind_proxy = {"FORGALOM_HOSTS": "forgalom.test", "FORGALOM_BEHIND_TLS_PROXY": "true"}
    app = Installation(tmp_path, program, FORGALOM_PROCESSES="2", **behind_proxy, **postgresql)
    app.run("init")
    _, *check = instruction("HEALTHCHECK")
    with app.server(shlex.join(instruction("CMD")).replace("0.0.0.0", "127.0.0.1")) as server:
        check = [sys.executable, *(word.replace("8000", str(server.port)) for word in check)]
        assert subprocess.run(check).returncode == 0
        assert server.log.read_text().count(" started") == 2
    assert subprocess.run(check, capture_output=True).returncode == 1


def test_the_image_is_given_every_folder_of_the_wheel():
    config = WheelBuilder(str(ROOT)).config
    folders = [*config.packages, *(Path(path).relative_to(ROOT) for path in config.force_include)]
    let_in = (ROOT / ".dockerignore").read_text().split()
    assert [folder for folder in folders if f"!{folder}" not in let_in] == []


def test_what_needs_the_database_asks_for_init_and_makes_none(installed, tmp_path):
    assert "run `forgalom init`" in installed.run("serve", status=1)
    assert "run `forgalom init`" in installed.run("import_line", shipped.DATA / "24.toml", status=2)
    assert list(tmp_path.iterdir()) == []


def test_init_makes_an_empty_journal_that_serve_guards(installed, tmp_path):
    assert "too short" in installed.run("init", status=1, FORGALOM_ADMIN_PASSWORD="abc")
    assert "Password: " in installed.run("init")
    key = (tmp_path / "secret-key").read_text()
    assert "nobody was added" in installed.run("init")
    assert (tmp_path / "secret-key").read_text() == key
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0
    with closing(sqlite3.connect(tmp_path / "forgalom.sqlite3")) as database:
        tables = ("auth_user", "lines_timetabledtrain", "journal_entry")
        counts = [database.execute(f"SELECT count(*) FROM {t}").fetchone()[0] for t in tables]
    assert counts == [1, 50, 0]

    with installed.server() as server:
        first_page = urlopen(server.url).read().decode()
        assert ("Belépés" in first_page, "Bemutató" in first_page) == (True, False)
        for name in (
            "admin/css/base.css",
            "dispatch/desk.js",
            "fonts/SourceSansPro-Regular.otf",
            "forgalom/theme.css",
        ):
            assert urlopen(f"{server.url}/static/{name}").status == 200
        with pytest.raises(HTTPError) as missing:
            urlopen(f"{server.url}/nowhere")
        assert "Nincs ilyen oldal" in missing.value.read().decode()
        assert "cannot listen" in installed.run("serve", "--port", str(server.port), status=1)
