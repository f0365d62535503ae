"""An action as a link that opens its dialog, filled in."""

from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import urlencode

from dispatch.access import Post
from dispatch.texts import labels
from interlocking.verdict import Remedy, Scene


@dataclass(frozen=True)
class Link:
    title: str
    where: str
    caption: str
    url: str


def dialog_url(post: Post, action: Remedy) -> str:
    return f"{post.reverse('dialog', action.do)}?{urlencode(action.fields)}"


def link(post: Post, scene: Scene, action: Remedy | None) -> Link | None:
    """None where there is no action, or it is not this post's to take."""
    if action is None or not post.may(scene, action):
        return None
    caption = labels.caption(action)
    return Link(
        labels.action_title(action), labels.where(action), caption, dialog_url(post, action)
    )


def links(post: Post, scene: Scene, actions: Iterable[Remedy]) -> list[Link]:
    return [opens for action in actions if (opens := link(post, scene, action))]
