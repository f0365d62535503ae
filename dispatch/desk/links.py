"""An action as a link that opens its dialog, filled in."""

from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import urlencode

from dispatch.core.access import Post
from dispatch.core.texts import labels
from dispatch.desk.dialogs.base import DIALOGS
from interlocking.verdict import Remedy, Scene


@dataclass(frozen=True)
class Link:
    title: str
    where: str
    caption: str
    url: str


def emergency_url(post: Post, train: str = "") -> str:
    """With a train, the emergency view offers to stop that one first."""
    return post.reverse("emergency") + (f"?train={train}" if train else "")


def step_url(post: Post, action: Remedy) -> str:
    """Every order to stop is given from the emergency view."""
    if action.do == "order_stop":
        return emergency_url(post, action.fields.get("train", ""))
    return dialog_url(post, action)


def dialog_url(post: Post, action: Remedy) -> str:
    return f"{post.reverse('dialog', action.do)}?{urlencode(action.fields)}"


def title_of(scene: Scene, action: Remedy) -> str:
    dialog = DIALOGS.get(action.do)
    return dialog.link_title(scene, action) if dialog else labels.title(action.do)


def link(post: Post, scene: Scene, action: Remedy | None) -> Link | None:
    """None where there is no action, or it is not this post's to take."""
    if action is None or not post.may(scene, action):
        return None
    title, caption = title_of(scene, action), labels.caption(action)
    return Link(title, labels.where(action), caption, step_url(post, action))


def links(post: Post, scene: Scene, actions: Iterable[Remedy]) -> list[Link]:
    return [opens for action in actions if (opens := link(post, scene, action))]
