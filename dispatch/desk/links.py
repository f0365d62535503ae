"""An action as a link that opens its dialog, filled in."""

from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import urlencode

from django.utils.translation import gettext

from dispatch.core.access import Post
from dispatch.core.texts import labels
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
    """The name of a step, where the state of its train gives it a meaning of its own."""
    train = scene.state.train(action.fields.get("train", ""))
    if train and train.failed and action.do == "report_ready":
        return gettext("Repaired")
    if train and train.failed and train.stranded and action.do == "cancel_train":
        return gettext("Leave it as an obstruction")
    if train and train.stop_ordered_at and action.do == "report_stop":
        return gettext("It reports standing")
    return labels.action_title(action)


def link(post: Post, scene: Scene, action: Remedy | None) -> Link | None:
    """None where there is no action, or it is not this post's to take."""
    if action is None or not post.may(scene, action):
        return None
    title, caption = title_of(scene, action), labels.caption(action)
    return Link(title, labels.where(action), caption, step_url(post, action))


def links(post: Post, scene: Scene, actions: Iterable[Remedy]) -> list[Link]:
    return [opens for action in actions if (opens := link(post, scene, action))]
