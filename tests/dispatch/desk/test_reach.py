"""Whatever a drill does, some desk's screen offers at that moment."""

import json

import pytest

from dispatch.core import service
from dispatch.core.access import Viewer
from dispatch.desk.alarms import panel
from dispatch.desk.board import agenda
from dispatch.desk.dialogs.base import DIALOGS
from dispatch.desk.menu import line_menu, train_menu
from dispatch.desk.standing_items import standing
from dispatch.drills.runner import Drill
from interlocking.steps import next_steps
from journal import chain
from tests.paths import SHORT_DRILLS

ALWAYS = {"open_train", "add_note", "take_desk", "offer_desk"}
"""They have buttons of their own."""
ELSEWHERE = {"correct_entry", "sign_off_day", "replan_crossings", "advise", "find_path", "find_gap"}
"""In the books, the audit and the advice, whose own tests press them."""
IN_NO_DRILL = {"decline_permission", "clear_obstruction", "confirm_line"}
"""The test below reaches the first, and test_bad_day.py the others."""


def offered(scene, train):
    for desk in scene.layout.desks:
        viewer = Viewer(
            scene.layout.code, desk.code, "dispatcher" if desk.dispatcher else "signaller"
        )
        links = [link for item in standing(scene, viewer) for link in item.links]
        for menu in (
            line_menu(scene, viewer),
            *([train_menu(scene, viewer, train)] if train else []),
        ):
            links += [*menu.usual, *(link for _, group in menu.rare for link in group)]
        for alarm in panel.shown_to(scene, viewer):
            tasks = panel.tasks(scene, viewer, alarm)
            yield from (task.records.do for task in tasks if task.records)
            links += [task.opens for task in tasks if task.opens]
            links += panel.other_ways(scene, viewer, alarm)
        urls = [x.url for x in (*links, *agenda.rows(scene, viewer, next_steps(scene)))]
        steps = (url.split("/")[-2] for url in urls)
        yield from ("order_stop" if name == "emergency" else name for name in steps)


@pytest.mark.computing
def test_every_command_is_reachable_from_a_desk(db):
    reached, missed = ALWAYS | ELSEWHERE, []
    for path in SHORT_DRILLS:
        drill = Drill()
        for number, text in enumerate(path.read_text().splitlines(), 1):
            raw = json.loads(text)
            if raw["do"] != "start" and raw.get("expect", "accepted") == "accepted":
                scene = service.scene_of(chain.numbered(drill.journal.pk), drill.now)
                here = {*offered(scene, raw.get("train") or raw.get("first"))}
                reached |= here
                if raw["do"] not in here | ALWAYS | ELSEWHERE:
                    missed.append((path.name, number, raw["do"]))
            drill.run(number, text)
    # A later word that vehicles are secured is recorded through the duty that asks for it.
    assert missed == [("line-75-shunting.jsonl", 24, "report_shunting_ended")]
    assert DIALOGS.keys() - reached <= IN_NO_DRILL


def test_a_request_can_be_declined(line):
    line.prepare("32224")
    line.do("request_permission", "32224", to="Szokolya")
    assert "decline_permission" in offered(service.scene_of(line.current), "32224")
