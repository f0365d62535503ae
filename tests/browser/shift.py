"""Work the disrupted 15 December 2024 at Diósjenő by keyboard alone: `make shift`.

The trains move as in that day's drill, here with the timetable on the board, so booked crossings
are cancelled and others planned. The neighbours telephone. The desk is handed over at two o'clock.
"""

import json
import os
import tempfile
from pathlib import Path
from statistics import median

import django
from playwright.sync_api import expect, sync_playwright

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from tests.browser.demo import demo_at, set_clock  # noqa: E402
from tests.browser.desk import Desk, launch  # noqa: E402
from tests.browser.typist import Typist  # noqa: E402

DAY = Path(__file__).with_name("disrupted-day.jsonl")
HAND_OVER = "2024-12-15T14:00"


def hand_over(typist, relief):
    for desk in (typist.desk, relief):
        desk.loads("Escape", "s")
        desk.record()
    expect(relief.page.locator("#status")).to_contain_text("Váltó forgalomirányító")
    return Typist(relief, typist.done)


def work(browser, server):
    typist, relief = Typist(Desk(browser, server, "diosjeno")), Desk(browser, server, "valto")
    for line in DAY.read_text().splitlines()[1:]:
        fields = json.loads(line)
        do, at, _ = (fields.pop(name) for name in ("do", "at", "expect"))
        set_clock(server, at)
        if at >= HAND_OVER and typist.desk is not relief:
            typist = hand_over(typist, relief)
        assert typist.give(do, **fields), line
    assert typist.desk.errors == []
    return typist.done


def main():
    with (
        tempfile.TemporaryDirectory() as data,
        demo_at(Path(data), "2024-12-15T03:00") as server,
        sync_playwright() as playwright,
    ):
        done = work(launch(playwright), server)
    print(f"{'Step':24} {'times':>5} {'keys':>5} {'median':>6} {'most':>5}")
    for do in sorted({step.do for step in done}):
        keys = [len(step.keys) for step in done if step.do == do]
        print(f"{do:24} {len(keys):5} {sum(keys):5} {median(keys):6.0f} {max(keys):5}")
    print(f"{'all':24} {len(done):5} {sum(len(step.keys) for step in done):5}")


if __name__ == "__main__":
    main()
