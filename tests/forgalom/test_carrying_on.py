"""Lines that version 1 stored in mid-crossing or mid-rescue carry on under today's code."""

import lzma

import pytest
from django.contrib.auth.models import User

from dispatch.desk.views.books import TABS
from dispatch.drills.reader import read_lines
from dispatch.drills.runner import Drill
from dispatch.models import Posting
from forgalom import backups, deployment
from forgalom.backups import copying
from interlocking.ground.whereabouts import whereabouts
from journal import chain
from journal.models import Journal
from journal.verification import verify
from tests.forgalom import stored
from tests.forgalom.test_upgrade import heads

CARRYING_ON = stored.STORED.with_name("carrying-on")
"""For each stored journal, a drill of the same name with the rest of its day."""


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory, django_db_setup, django_db_blocker):
    file = tmp_path_factory.mktemp("under-way") / "forgalom.sqlite3"
    file.write_bytes(lzma.decompress(stored.UNDER_WAY.read_bytes()))
    with django_db_blocker.unblock():
        backups.bring_up_to_date(file, stored.UNDER_WAY)
    return file


def make_current(number):
    """A line works on its newest journal, so the stored ones after this one are put aside."""
    Journal.objects.filter(pk__gt=number).update(training=True)
    journal = chain.current(chain.numbered(number).line.code)
    assert journal.pk == number
    return journal


def assert_pages_render(client, journal, trains):
    desk = f"/lines/{journal.line.code}/{journal.layout.dispatcher.code}"
    board = client.get(f"{desk}/")
    assert [number for number in trains if f'id="train-{number}"' not in board.text] == []
    pages = [
        *(f"books/{book}/?day=2025-03-04" for book in TABS),
        *(f"trains/{number}/" for number in trains),
        *("", "graph/", "books/journal/?day=2025-03-04&format=pdf"),
    ]
    assert [page for page in pages if client.get(f"{desk}/{page}").status_code != 200] == []


@pytest.mark.parametrize(
    ("number", "name"), list(enumerate((path.name for path in stored.UNDER_WAY_DRILLS), start=1))
)
def test_a_stored_line_verifies_renders_and_is_cleared(db, upgraded, client, number, name):
    with copying.reading(deployment.sqlite(upgraded, durable=False)):
        copying.replace_rows()
    journal = make_current(number)
    count, last_hash = heads(stored.UNDER_WAY_VERIFIED.read_text())[number - 1]
    found = verify(journal)
    assert (found.problem, found.entries, found.last_hash) == (None, int(count), last_hash)
    assert chain.state_after(journal, journal.last_number) == journal.state

    drill = Drill()
    drill.journal, drill.now = journal, journal.entries.last().written_at
    journal.set_clock(drill.now, speed=0)
    user = User.objects.create_user("dispatcher")
    desk = journal.line.desks.get(dispatcher=True)
    Posting.objects.create(user=user, desk=desk, role="dispatcher")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    assert_pages_render(client, journal, [train.number for train in journal.state.trains])

    steps = [drill.run(*line) for line in read_lines(str(CARRYING_ON / name))]
    assert [step.transcript() for step in steps if not step.as_expected] == []
    journal = chain.numbered(number)
    assert [*journal.state.trains, *journal.state.works, *whereabouts(journal.state)] == []
    assert verify(journal, last_hash).problem is None
    journal.set_clock(drill.now, speed=0)
    assert_pages_render(client, journal, [])
