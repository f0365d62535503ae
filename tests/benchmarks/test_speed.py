"""The speed benchmark's parts still fit the product. Nothing here is judged by its time."""

import asyncio
from contextlib import ExitStack

import pytest

from benchmarks.speed import figures, jobs, record
from benchmarks.speed.clients import Line
from benchmarks.speed.sites import BAREST, PRODUCT, Site, Stack
from benchmarks.speed.table import Figure


@pytest.mark.computing
def test_a_made_history_is_served_worked_on_and_still_sound(tmp_path):
    rows = record.TIMETABLE.read_text().splitlines(keepends=True)
    one_train = tmp_path / "one.csv"
    one_train.write_text("".join(x for x in rows if x.startswith(("train,", "32215,"))))

    async def work(site):
        recording = await site.run(jobs.recording, one_train)
        [staffed] = await site.run(jobs.add_lines, recording, 4, [3])
        assert staffed.entries > 3 * len(recording.every_other.entries)
        product, bare = (Line(site, site.serve(program), staffed) for program in (PRODUCT, BAREST))
        for line, entry in ((product, staffed.entries + 3), (bare, 2)):
            await line.open_screens(2)
            await line.command()
            await line.command()
            # The product's first command also takes the desk.
            assert [screen.boards[-1][0] for screen in line.screens] == [entry, entry]
        # Each of these raises on anything but a page, or a sound journal.
        for path in (figures.MAIN_PAGES | figures.OTHER_PAGES).values():
            await product.page(path)
        await site.run(jobs.read_and_hash, staffed.code)
        await site.run(jobs.check, staffed.code)

    async def clean_up_after():
        with ExitStack() as cleanup:
            await work(site := Site(Stack("SQLite"), cleanup))
        return site.log.parent

    assert not asyncio.run(clean_up_after()).exists()


@pytest.mark.parametrize(
    ("most", "ending"),
    [(2, "2× | 5.0 ÷ 2.0 s | **2.50×, missed**"), (2.5, "2.5× | 5.0 ÷ 2.0 s | 2.50×")],
)
def test_a_miss_is_marked(most, ending):
    row = Figure("Work", "rest", 5, 2, "s", most).row("SQLite")
    assert row == f"| Work (SQLite) | rest | {ending} |"
