"""Build the rows of the advice panel: who waits for whom, and what each train would gain."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from dispatch.core.advice.sentences import lateness
from interlocking.advice import Advice, Meeting
from interlocking.times import clock_text
from interlocking.verdict import Scene


@dataclass(frozen=True)
class MeetingRow:
    time: str
    place: str
    first: str
    second: str
    changed: bool


@dataclass(frozen=True)
class DelayRow:
    train: str
    standing: str
    advised: str


def meetings(
    scene: Scene, met: Iterable[Meeting], changed: Iterable[Meeting | None] = (), extra: str = ""
) -> list[MeetingRow]:
    def name(number: str) -> str:
        return _("the extra train") if number == extra else number

    new = set(changed)
    return [
        MeetingRow(clock_text(x.at, scene.today), x.place, name(x.first), name(x.second), x in new)
        for x in met
    ]


def delays(advice: Advice) -> Iterator[DelayRow]:
    """Yield a row for each train that is late either with the advice or without it."""
    for train, advised in advice.best.delays.items():
        standing = advice.standing.delays[train] if advice.standing else None
        if advised or standing:
            before = "–" if standing is None else lateness(standing)
            yield DelayRow(train, before, lateness(advised))
