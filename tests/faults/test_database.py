"""The database goes away, the link to it breaks at the worst moment, or its disk fills."""

import resource
import subprocess
from contextlib import ExitStack, closing, contextmanager, suppress
from shutil import copytree, disk_usage

import pytest

from tests.faults.screens import NOTHING, UNKNOWN, NoteDesk
from tests.faults.services import Link
from tests.faults.sites import Site, answer_to
from tests.forgalom.running import Visitor, eventually

pytestmark = [pytest.mark.once, pytest.mark.browser]

BREAKS = {
    # The statement at which the link breaks, whether the database gets it, and what is then known.
    "before the entry": (b'INSERT INTO "journal_entry"', False, "no"),
    "between the entry and the state": (b'UPDATE "journal_journal"', True, "no"),
    "before the commit arrives": (b"COMMIT", False, "unknown"),
    "after the commit": (b"COMMIT", True, "unknown"),
}


@pytest.fixture
def languages(full):
    return ("hu", "en") if full else ("hu",)


def test_a_database_that_goes_away(on_postgresql, browser, languages, full):
    site = on_postgresql
    with closing(Link(site.database)) as link, site.rigged_server(DATABASE_URL=link.url) as server:
        visitor = Visitor(server.url).log_in()
        visitor.give("add_note", note="Szolgálatban.")
        for when, (statement, delivered, known) in BREAKS.items():
            link.break_at(statement, delivered)
            status, answer = answer_to(visitor, "add_note", note=when, id=when)
            assert (status, answer["recorded"]) == (503, known), when
            assert site.times_written(when) == (when == "after the commit")
            assert visitor.give("add_note", note=when, id=when)["outcome"] == "accepted"
            assert site.times_written(when) == 1

        for language in languages:
            unsent, doubtful = (NoteDesk(browser, server, language) for _ in range(2))
            unsent.begin(f"Be sem került ({language}).")
            link.break_at(*BREAKS["before the entry"][:2])
            unsent.send()
            unsent.says(NOTHING)
            doubtful.begin(f"Bekerült ({language}).")
            link.break_at(*BREAKS["after the commit"][:2])
            doubtful.send()
            doubtful.says(UNKNOWN)

            link.cut()
            status, answer = answer_to(visitor, "add_note", note="Soha.")
            assert (status, answer["recorded"]) == (503, "no")
            # A second attempt that surely fails says nothing about the first.
            for desk, texts in ((unsent, NOTHING), (doubtful, UNKNOWN)):
                desk.link_is("lost")
                desk.trouble.evaluate("(trouble) => (trouble.hidden = true)")
                desk.press_record()
                desk.says(texts)

            link.mend()
            for desk in (unsent, doubtful):
                desk.records_it()
                assert (site.times_written(desk.note), desk.errors) == (1, [])
                desk.context.close()
    assert site.times_written("Soha.") == 0
    if full:
        site.run("verify")


@contextmanager
def small_disk(folder):
    """Whether a file system of 16 MB could be put there, which takes root."""
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", folder]
    mounted = subprocess.run(mount, capture_output=True).returncode == 0
    try:
        yield mounted
    finally:
        if mounted:
            subprocess.run(["umount", folder], check=True)


@contextmanager
def filled(disk):
    with (disk / "filling").open("wb", buffering=0) as filling, suppress(OSError):
        while True:
            filling.write(bytes(4096))
    assert disk_usage(disk).free == 0
    yield
    (disk / "filling").unlink()


@contextmanager
def unable_to_write(server):
    before = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (32768, before[1]))
    yield
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, before)


def test_a_full_disk(on_sqlite, browser, languages, tmp_path, full, figure):
    disk = tmp_path / "disk"
    with ExitStack() as stack:
        mounted = stack.enter_context(small_disk(disk))
        site = Site(copytree(on_sqlite.folder, disk / "data"))
        server = stack.enter_context(site.server())
        visitor = Visitor(server.url).log_in()
        desks = [NoteDesk(browser, server, language) for language in languages]
        for desk in desks:
            desk.begin(f"Megtelt ({desk.language}).")

        with filled(disk) if mounted else unable_to_write(server):
            # What room the database's files have already is used up first.
            eventually(lambda: answer_to(visitor, "add_note", note="Még elfér?")[0] != 200)
            before = site.entries("hash")
            status, answer = answer_to(visitor, "add_note", note="Nem fér el.")
            assert (status, answer["recorded"]) == (503, "no")
            for desk in desks:
                desk.send()
                desk.says(NOTHING)
            assert "Diósjenő" in visitor.pdf_text("/lines/75/diosjeno/books/journal/?format=pdf")
            assert site.entries("hash") == before

        for desk in desks:
            desk.records_it()
            assert site.times_written(desk.note) == 1
        if full:
            site.run("verify")
    figure(f"Full disk: {'a tmpfs of 16 MB, filled' if mounted else 'a limit on file size'}")


@pytest.mark.thorough
def test_a_server_that_dies_before_it_answers(on_sqlite, browser):
    with on_sqlite.server() as server:
        desk = NoteDesk(browser, server, "en")
        desk.begin("Válasz nélkül.")

        def die_after_recording(route):
            route.fetch()
            server.kill()
            route.abort()

        desk.page.route(
            lambda url: "add_note" in url and "conditions" not in url, die_after_recording, times=1
        )
        desk.send()
        desk.says(UNKNOWN)
        server.start()
        desk.records_it()
    assert on_sqlite.times_written(desk.note) == 1
