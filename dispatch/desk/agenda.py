"""What comes next: a row for each train, in time order, with its one natural action."""

from dataclasses import dataclass, replace
from datetime import timedelta

from django.utils.translation import gettext

from dispatch.access import Post
from dispatch.desk.links import link
from dispatch.texts import labels
from dispatch.texts.reasons import text_of
from interlocking import commands as c
from interlocking.layout import direction_of
from interlocking.state import Train
from interlocking.steps import NextStep, next_steps, responsible_desk, suggested_limit
from interlocking.verdict import Scene, step
from interlocking.wording import fill
from journal.clock import clock_text


@dataclass(frozen=True)
class Row:
    train: str
    rightward: bool
    time: str
    late: str
    title: str
    where: str
    other_desk: str
    """Set where the step is another desk's job."""
    note: str
    style: str
    url: str
    menu_url: str


def rows(scene: Scene, post: Post) -> list[Row]:
    steps = (next_ for next_ in next_steps(scene) if _concerns(scene, post.desk, next_.train))
    return [_row(scene, post, _as_seen_from(scene, post.desk, next_)) for next_ in steps]


def _concerns(scene: Scene, desk: str, number: str) -> bool:
    """The dispatcher sees every train; a neighbour, those on or before a leg of their own."""
    layout, train = scene.layout, scene.state.train(number)
    if train is None or scene.state.stray(number) or layout.desk(desk).dispatcher:
        return True
    near = (train.at, *train.ahead[: 1 + train.under_way])
    return any(layout.desk_at(station) == desk for station in near)


def _as_seen_from(scene: Scene, desk: str, next_: NextStep) -> NextStep:
    """To the desk that grants it, a request not yet typed in is one that comes by telephone."""
    fields = next_.action.fields
    if c.BY_NAME[next_.action.do] is not c.RequestPermission:
        return next_
    if scene.layout.desk_at(fields["to"]) != desk:
        return next_
    limit = suggested_limit(scene, c.GivePermission, scene.state[next_.train], fields["to"])
    return replace(next_, action=step(c.GivePermission, **fields, limit=limit))


def _row(scene: Scene, post: Post, next_: NextStep) -> Row:
    layout, action, train = scene.layout, next_.action, scene.state.train(next_.train)
    owner = responsible_desk(layout, scene.state, action)
    opens = link(post, scene, action)
    menu_url = post.reverse("train", next_.train)
    late = (scene.now - next_.due) // timedelta(minutes=1)
    return Row(
        train=next_.train,
        rightward=direction_of(next_.train) == layout.outbound,
        time=clock_text(next_.due),
        late=f"+{late}" if late > 0 else "",
        title=labels.title(action.do),
        where=labels.where(action) or (train.at if train else ""),
        other_desk=layout.desk(owner).name if owner != post.desk else "",
        note=text_of(next_.waits_for) if next_.waits_for else _note(scene, train),
        style=_style(scene, next_, train, mine=owner == post.desk),
        url=opens.url if opens else menu_url,
        menu_url=menu_url,
    )


def _style(scene: Scene, next_: NextStep, train: Train | None, mine: bool) -> str:
    if train is None or scene.state.stray(train.number) or (train.leg and train.leg.overdue):
        return "alarm"
    if train.requested and mine:
        return "call"
    if next_.waits_for:
        return "waits"
    return "idle" if train.waiting_to_start and not train.driver else "active"


def _note(scene: Scene, train: Train | None) -> str:
    if train is None or train.ended:
        return ""
    if train.under_way and scene.state.orders_for(train.number):
        return gettext("A written order is waiting.")
    for crossing in scene.state.crossings_of(train.number, train.ahead[0]) if train.ahead else ():
        text = (
            gettext("Crosses {other} at {place}, entering first.")
            if crossing.first == train.number
            else gettext("Crosses {other} at {place}, entering second.")
        )
        return fill(text, {"other": crossing.partner_of(train.number), "place": crossing.place})
    return ""
