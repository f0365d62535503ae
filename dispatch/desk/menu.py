"""Build the menus of a train and of the line: usual steps first, and rare ones under headings."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum

from django.utils.translation import gettext

from dispatch.core.access import Viewer
from dispatch.desk.dialogs.base import DIALOGS, Dialog
from dispatch.desk.dialogs.placement import LineMenu, Subject, TrainMenu
from dispatch.desk.links import Link, links
from interlocking.verdict import Action, Scene


@dataclass(frozen=True)
class Menu:
    usual: list[Link]
    rare: list[tuple[str, list[Link]]]


def train_menu(scene: Scene, viewer: Viewer, number: str) -> Menu:
    """Return all that can be done about a train. If it is in trouble, those steps come first."""
    subject, headings = Subject(scene, number), list(TrainMenu)
    if subject.train and (subject.train.failed or subject.train.stop_ordered_at):
        headings.sort(key=lambda heading: heading is not TrainMenu.TROUBLE)
    actions: dict[Enum, list[Action]] = {heading: [] for heading in headings}
    for dialog in DIALOGS.values():
        if dialog.train_menu:
            actions[dialog.train_menu] += dialog.for_train(subject)
    return _menu(scene, viewer, actions, lambda x: x.is_usual or x.is_pressing(subject))


def line_menu(scene: Scene, viewer: Viewer) -> Menu:
    """Return everything that can be begun and is not about one train."""
    actions: dict[Enum, list[Action]] = {heading: [] for heading in LineMenu}
    for dialog in DIALOGS.values():
        if dialog.line_menu:
            actions[dialog.line_menu] += dialog.for_line(scene, viewer)
    return _menu(scene, viewer, actions, lambda dialog: dialog.is_usual_on_line)


def _menu(
    scene: Scene,
    viewer: Viewer,
    actions: Mapping[Enum, Iterable[Action]],
    is_usual: Callable[[type[Dialog]], bool],
) -> Menu:
    """Build a menu from those of the actions that the viewer may take."""
    usual: list[Action] = []
    rare: dict[Enum, list[Action]] = {heading: [] for heading in actions}
    for heading, group in actions.items():
        for action in group:
            (usual if is_usual(DIALOGS[action.do]) else rare[heading]).append(action)
    groups = ((gettext(name.value), links(viewer, scene, group)) for name, group in rare.items())
    return Menu(
        links(viewer, scene, usual), [(heading, found) for heading, found in groups if found]
    )
