"""A menu of steps: the usual ones first, and the rare ones under their headings."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from dispatch.core.access import Post
from dispatch.desk.links import Link, links
from interlocking import commands as c
from interlocking.verdict import Remedy, Scene


@dataclass(frozen=True)
class Menu:
    usual: list[Link]
    rare: list[tuple[str, list[Link]]]


def menu(
    scene: Scene,
    post: Post,
    actions: Mapping[str, Iterable[Remedy]],
    first: Collection[type[c.Command]],
) -> Menu:
    """Of those actions, by heading, that the post may take."""
    usual: list[Remedy] = []
    rare: dict[str, list[Remedy]] = {heading: [] for heading in actions}
    for heading, group in actions.items():
        for action in group:
            (usual if c.BY_NAME[action.do] in first else rare[heading]).append(action)
    groups = ((heading, links(post, scene, group)) for heading, group in rare.items())
    return Menu(links(post, scene, usual), [(heading, found) for heading, found in groups if found])
