"""Turn an action into a link that opens its dialog, already filled in."""

from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import urlencode

from dispatch.core.access import Viewer
from dispatch.core.texts import labels
from dispatch.desk.dialogs.base import DIALOGS
from interlocking.verdict import Action, Scene


@dataclass(frozen=True)
class Link:
    title: str
    where: str
    caption: str
    url: str


def emergency_url(viewer: Viewer, train: str = "") -> str:
    """Return the emergency view's URL. Given a train, the view offers to stop that one first."""
    return viewer.reverse("emergency") + (f"?train={train}" if train else "")


def step_url(viewer: Viewer, action: Action) -> str:
    """Return the URL of an action's dialog, or of the emergency view for an order to stop."""
    if action.do == "order_stop":
        return emergency_url(viewer, action.fields.get("train", ""))
    return dialog_url(viewer, action)


def dialog_url(viewer: Viewer, action: Action) -> str:
    return f"{viewer.reverse('dialog', action.do)}?{urlencode(action.fields)}"


def title_of(scene: Scene, action: Action) -> str:
    dialog = DIALOGS.get(action.do)
    return dialog.link_title(scene, action) if dialog else labels.title(action.do)


def link(viewer: Viewer, scene: Scene, action: Action | None) -> Link | None:
    """Return a link to the action, or None if there is no action or the viewer may not take it."""
    if action is None or not viewer.may(scene, action):
        return None
    title, caption = title_of(scene, action), labels.caption(action)
    return Link(title, labels.where(action), caption, step_url(viewer, action))


def links(viewer: Viewer, scene: Scene, actions: Iterable[Action]) -> list[Link]:
    return [opens for action in actions if (opens := link(viewer, scene, action))]
