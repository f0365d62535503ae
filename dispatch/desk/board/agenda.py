"""The agenda shows what comes next: a row for each train with its next step, in time order."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import timedelta

from django.utils.translation import gettext

from dispatch.core.access import Viewer
from dispatch.core.texts import labels
from dispatch.core.texts.reasons import text_of
from dispatch.desk.alarms.panel import headline, next_title, shown_to
from dispatch.desk.links import step_url, title_of
from interlocking import commands as c
from interlocking.desks import responsible_desk
from interlocking.layout import Layout, direction_of
from interlocking.memo import memoize
from interlocking.state import Alarm, Duty, KeyAway, Obstruction, Train, Work
from interlocking.steps import NextStep, suggested_limit
from interlocking.times import clock_text
from interlocking.trains.dangers import Danger, dangers
from interlocking.verdict import Action, Scene, step
from interlocking.wording import fill

_SOON = timedelta(minutes=5)
_SHORTCUTS = {"check_in": "b", "confirm_keys": "c", "duty": "i"}
"""The first row of each kind gets a shortcut, as typing digits could find an earlier train."""


@dataclass(frozen=True)
class Row:
    key: str
    train: str
    rightward: bool
    time: str
    late: str
    title: str
    where: str
    other_desk: str
    """If the step is another desk's job, this says whose."""
    note: str
    style: str
    url: str
    menu_url: str
    shortcut: str = ""


def rows(scene: Scene, viewer: Viewer, every_step: Iterable[NextStep]) -> list[Row]:
    found = [_alarm_row(scene, viewer, alarm) for alarm in shown_to(scene, viewer)]
    if scene.state.restored and scene.layout.desk(viewer.desk).dispatcher:
        confirming = NextStep("", step(c.ConfirmLine), scene.now)
        found.append(replace(_row(scene, viewer, confirming), key="restore"))
    shortcuts = dict(_SHORTCUTS) if viewer.works else {}
    to_stop = {danger.train: danger for danger in dangers(scene) if danger.stops}
    for next_ in every_step:
        if not next_.about and next_.train in to_stop:
            found.append(_danger_row(scene, viewer, to_stop[next_.train], next_))
        elif _concerns(scene, viewer.desk, next_):
            row = _row(scene, viewer, _as_seen_from(scene, viewer.desk, next_))
            shortcut = shortcuts.pop("duty" if row.style == "duty" else next_.action.do, "")
            found.append(replace(row, shortcut=shortcut) if shortcut else row)
    return found


def _alarm_row(scene: Scene, viewer: Viewer, alarm: Alarm) -> Row:
    url = viewer.reverse("alarm", str(alarm.number))
    return Row(
        key=f"alarm-{alarm.number}",
        train=alarm.train or "",
        rightward=direction_of(alarm.train or "0") == scene.layout.outbound,
        time=clock_text(alarm.since, scene.today),
        late="",
        title=next_title(scene, viewer, alarm),
        where="",
        other_desk="",
        note=headline(alarm),
        style="alarm",
        url=url,
        menu_url=url,
    )


def _danger_row(scene: Scene, viewer: Viewer, danger: Danger, usual: NextStep) -> Row:
    """A train that runs into danger keeps its place in the list, but its step is to stop it."""
    stopping = replace(usual, action=danger.warning.remedy or usual.action, waits_for=danger.cause)
    return replace(_row(scene, viewer, stopping), style="alarm")


def _concerns(scene: Scene, desk: str, next_: NextStep) -> bool:
    """The dispatcher sees every step. A signaller sees their own jobs and the trains nearby."""
    layout, train = scene.layout, scene.state.train(next_.train)
    if layout.desk(desk).dispatcher:
        return True
    if next_.about:
        return responsible_desk(scene, next_.action) == desk
    if train is None or scene.state.stray(next_.train):
        return True
    near = (train.at, *train.ahead[: 1 + train.under_way])
    return any(layout.desk_at(station) == desk for station in near)


def _as_seen_from(scene: Scene, desk: str, next_: NextStep) -> NextStep:
    """Offer the granting desk "give permission" instead, since it may be asked by telephone."""
    fields = next_.action.fields
    if c.BY_NAME[next_.action.do] is not c.RequestPermission:
        return next_
    if scene.layout.desk_at(fields["to"]) != desk:
        return next_
    limit = suggested_limit(scene, c.GivePermission, scene.state[next_.train], fields["to"])
    return replace(next_, action=step(c.GivePermission, **fields, limit=limit))


def _row(scene: Scene, viewer: Viewer, next_: NextStep) -> Row:
    layout, action, train = scene.layout, next_.action, scene.state.train(next_.train)
    owner = responsible_desk(scene, action, viewer.desk if c.BY_NAME[action.do].any_desk else "")
    menu_url = _menu_url(viewer, "" if next_.about else next_.train)
    may = viewer.may(scene, action)
    late = (scene.now - next_.due) // timedelta(minutes=1)
    row = Row(
        key=f"train-{next_.train}",
        train=next_.train,
        rightward=(train.heading if train else direction_of(next_.train or "0")) == layout.outbound,
        time=clock_text(next_.due, scene.today),
        late=f"+{late}" if late > 0 else "",
        title=title_of(scene, action),
        where=labels.where(action) or (_station(train, action) if train else ""),
        other_desk=_other_desk_text(layout, owner, viewer),
        note=text_of(next_.waits_for) if next_.waits_for else _note(scene, train),
        style=_style(scene, next_, train, mine=owner == viewer.desk),
        url=_step_url(viewer, action.do, *action.fields.items()) if may else menu_url,
        menu_url=menu_url,
    )
    if next_.waits_for and next_.waits_for.code == "awaits_rescue":
        return replace(row, title=gettext("The train has failed"), url=menu_url)
    return _non_train_row(row, next_.about) if next_.about else row


def _station(train: Train, action: Action) -> str:
    """The station behind a train that is under way is named only if it goes back there."""
    return "" if train.under_way and action.do != "set_back" else train.at


@memoize(16384)
def _menu_url(viewer: Viewer, train: str) -> str:
    return viewer.reverse("train", train) if train else viewer.reverse("line")


@memoize(16384)
def _step_url(viewer: Viewer, do: str, *fields: tuple[str, str]) -> str:
    """Cache a step's URL, because building it costs more than the rest of its row."""
    return step_url(viewer, Action(do, dict(fields)))


def _non_train_row(row: Row, about: Work | Obstruction | Duty | KeyAway) -> Row:
    match about:
        case Work():
            style = "alarm" if about.overran or about.disputed_by else "held"
            return replace(
                row, key=f"work-{about.number}", where=about.where, note=about.holder, style=style
            )
        case Obstruction():
            key = f"obstruction-{about.number}"
            # Nobody knows when an obstruction will be cleared, so the row has no time.
            return replace(row, key=key, time="", where=about.where, note=about.note, style="held")
        case Duty():
            title = labels.duty(about.kind)
            return replace(
                row,
                key=f"duty-{about.number}",
                title=title,
                where=about.place,
                note=about.words,
                style="duty",
            )
        case KeyAway():
            style = "alarm" if about.overdue else "held"
            key = f"key-{about.key.encode().hex()}"
            return replace(row, key=key, where=about.key, note=about.holder or "", style=style)


def _other_desk_text(layout: Layout, owner: str, viewer: Viewer) -> str:
    if owner == viewer.desk:
        return ""
    by_phone = layout.desk(viewer.desk).dispatcher
    text = gettext("{desk}'s job, or by telephone") if by_phone else gettext("{desk}'s job")
    return fill(text, {"desk": layout.desk(owner).name})


def _style(scene: Scene, next_: NextStep, train: Train | None, mine: bool) -> str:
    if (
        train is None
        or scene.state.stray(train.number)
        or train.failed
        or train.stop_ordered_at
        or (train.leg and train.leg.overdue)
    ):
        return "alarm"
    if train.requested and mine:
        return "call"
    if next_.waits_for:
        return "waits"
    is_idle = train.waiting_to_start and not train.driver and next_.due > scene.now + _SOON
    return "idle" if is_idle else "active"


def _note(scene: Scene, train: Train | None) -> str:
    if train is None or train.ended or (train.leg and train.leg.returning):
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
    return train.remark
