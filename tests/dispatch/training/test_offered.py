"""An exercise asks for nothing that the desk does not offer at that moment."""

from urllib.parse import parse_qs, urlsplit

import pytest
from django.urls import resolve

from dispatch.core import service
from dispatch.desk.alarms.emergency import emergency
from dispatch.desk.board import agenda
from dispatch.desk.board.alarm_strip import alarms
from dispatch.desk.menu import line_menu, train_menu
from dispatch.training.catalogue import SHIPPED
from dispatch.training.crews import script_of
from dispatch.training.exercise import stored
from interlocking.steps import next_steps
from tests.dispatch.training.test_version_1 import NO_AUTHORITY

pytestmark = pytest.mark.long


def offered(trainee, train):
    """Each step on the screen, with its train. A menu's rare steps do not count: it has all."""
    scene, actor = service.scene_of(trainee.journal), trainee.actor
    viewer, view = actor.viewer, emergency(scene, actor)
    links = [*agenda.rows(scene, viewer, next_steps(scene)), *alarms(scene, viewer)]
    links += [*view.other_steps, *line_menu(scene, viewer).usual]
    links += train_menu(scene, viewer, train).usual if train else []
    tasks = [*view.to_warn, *(task for _, group in view.afterwards for task in group)]
    links += [link for task in tasks for link in task.links]
    steps = {("order_stop", stop.train) for stop in view.stops if view.in_danger}
    for url in (urlsplit(link.url) for link in links):
        if do := resolve(url.path).kwargs.get("do"):
            steps |= {(do, ""), *((do, x) for x in parse_qs(url.query).get("train", ()))}
    return steps


def walk(trainee):
    """Work the exercise. It returns the tasks, and the other steps, that were not on offer."""
    tasks, others = {}, []

    def is_offered(command):
        train = str(command.get("train", ""))
        return (command["do"], train) in offered(trainee, train)

    def looking(command):
        script, scene = script_of(trainee.simulation), service.scene_of(trainee.journal)
        for move in script.to_come(scene):
            if move.due <= scene.now and not move.caller and move.key not in tasks:
                tasks[move.key] = None if is_offered(move.command) else move.command["do"]
        # A call opens its own dialog, and a detector's alarm has a panel of its own.
        rings = any(call.command == command for call in trainee.calls)
        if not (rings or scene.state.alarms or is_offered(command)):
            others.append(command["do"])
        return command

    cues = trainee.work(looking).exercise.cues
    assert set(tasks) == {f"cue {i}" for i, cue in enumerate(cues) if cue.task}
    return list(filter(None, tasks.values())), others


@pytest.mark.parametrize("name", sorted(path.stem for path in SHIPPED.glob("*.toml")))
def test_each_task_is_a_step_that_the_desk_offers_when_it_falls_due(begin, name):
    assert walk(begin(name)) == ([], [])


def test_a_task_that_the_desk_does_not_offer_is_found(begin):
    tasks, _ = walk(begin(stored(NO_AUTHORITY)))
    assert tasks == ["give_instruction"]
