"""The alarm strip. An alarm is read from the state, so it stands until its cause is dealt with."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext

from dispatch.access import Post
from dispatch.desk.links import link
from dispatch.texts import labels
from dispatch.texts.reasons import text_of
from interlocking import commands as c
from interlocking.chainage import format_chainage
from interlocking.holdings import sections_of
from interlocking.rules.irregular import endangered_by
from interlocking.rules.leave import next_leg
from interlocking.steps import suggested_limit
from interlocking.verdict import Remedy, Scene, because, step
from interlocking.wording import fill
from journal.clock import clock_text


@dataclass(frozen=True)
class Alarm:
    level: str
    """`alarm`, or `call` for a neighbour who is waiting for an answer."""
    text: str
    url: str


def alarms(scene: Scene, post: Post) -> list[Alarm]:
    found = [
        *_irregular(scene),
        *_too_close(scene),
        *_not_heard_of(scene),
        *_calls(scene, post.desk),
    ]
    return [
        Alarm(level, text, opens.url if opens else post.reverse("train", train))
        for level, train, text, action in found
        for opens in [link(post, scene, action)]
    ]


_Found = Iterator[tuple[str, str, str, Remedy | None]]


def _irregular(scene: Scene) -> _Found:
    for stray in scene.state.strays:
        for other in endangered_by(scene, stray.train):
            yield "alarm", other, text_of(because("stop_train", other=other)), None
        do, where = stray.reports[-1]
        report = ", ".join(filter(None, [labels.title(do).lower(), where]))
        text = fill(
            gettext("Train {train} is irregular: {report}"),
            {"train": stray.train, "report": report},
        )
        yield "alarm", stray.train, text, step(c.ResolveIrregularity, train=stray.train)


def _too_close(scene: Scene) -> _Found:
    for section in scene.layout.sections:
        trains = [t.number for t in scene.state.trains if section.name in sections_of(t)]
        if len(trains) > 1:
            facts = {"trains": ", ".join(trains), "section": section.name}
            text = fill(gettext("Trains {trains} are both in the section {section}"), facts)
            yield "alarm", trains[0], text, None


def _not_heard_of(scene: Scene) -> _Found:
    for train in scene.state.trains:
        leg = train.leg
        if leg and leg.stopped_at is not None:
            facts = {"train": train.number, "chainage": format_chainage(leg.stopped_at)}
            text = fill(gettext("Train {train} has stopped on the line at {chainage}"), facts)
            yield "alarm", train.number, text, None
        elif leg and leg.overdue and leg.due:
            facts = {"train": train.number, "place": leg.to, "time": clock_text(leg.due)}
            text = fill(gettext("Train {train} is overdue at {place}: expected at {time}"), facts)
            yield "alarm", train.number, text, None


def _calls(scene: Scene, desk: str) -> _Found:
    layout = scene.layout
    for train in scene.state.trains:
        wanted = next_leg(train) if train.requested else None
        if wanted and layout.desk_at(wanted[1]) == desk:
            facts = {"desk": layout.desk(layout.desk_at(wanted[0])).name, "train": train.number}
            limit = suggested_limit(scene, c.GivePermission, train, wanted[1])
            answer = step(c.GivePermission, train=train.number, to=wanted[1], limit=limit)
            text = fill(gettext("{desk} asks permission for train {train}"), facts)
            yield "call", train.number, text, answer
