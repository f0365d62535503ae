"""The live parts of a desk's screen, rendered together from one state."""

from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from dispatch import privacy
from dispatch.access import Post
from dispatch.desk import agenda, alarms, diagram
from dispatch.reuse import render_each
from dispatch.service import scene_of
from dispatch.training.bar import bar
from interlocking.steps import NextStep, next_steps
from interlocking.times import clock_text
from journal.models import Entry, Journal

_TAIL_LENGTH = 12


class _Written(NamedTuple):
    happened_at: datetime
    kind: str
    outcome: str
    text: str
    person: str
    desk: str
    struck: bool

    @property
    def time(self) -> str:
        return clock_text(self.happened_at)


class Board:
    """A line at one moment. What its posts have in common is worked out for the first of them."""

    def __init__(self, journal: Journal) -> None:
        self.journal, self.scene = journal, scene_of(journal)
        self._common: dict[str | None, dict[str, SafeString]] = {}

    def regions(self, post: Post) -> dict[str, SafeString]:
        """The HTML of each region, by the id of the element that holds it."""
        scene, language = self.scene, get_language()
        if language not in self._common:
            self._common[language] = {
                "diagram": _region("diagram", diagram=diagram.draw(scene)),
            }
        tail = self._tail if post.sees_phones else self._tail_without_phones
        regions = self._common[language] | {
            "tail": _region("tail", entries=render_each("dispatch/tail_entry.html", tail)),
            "alarms": _region("alarms", alarms=alarms.alarms(scene, post)),
            "status": _region("status", **alarms.status(scene, post)),
            "agenda": render_each(
                "dispatch/agenda_row.html", agenda.rows(scene, post, self._steps)
            ),
        }
        if self.journal.simulated:
            regions["simulation"] = render_to_string("training/bar.html", bar(self.journal, post))
        return regions

    @cached_property
    def _steps(self) -> list[NextStep]:
        return next_steps(self.scene)

    @cached_property
    def _newest(self) -> QuerySet[Entry]:
        last = self.journal.last_number
        return self.journal.entries.filter(number__range=(last - _TAIL_LENGTH + 1, last))

    @cached_property
    def _tail(self) -> list[_Written]:
        columns = ("number", "corrects", *_Written._fields[:-1])
        rows = list(self._newest.order_by("-number").values_list(*columns))
        struck = {corrects for _, corrects, *_ in rows}
        return [_Written._make((*shown, number in struck)) for number, _, *shown in rows]

    @cached_property
    def _tail_without_phones(self) -> list[_Written]:
        some = any(row.kind == "check_in" for row in self._tail)
        numbers = privacy.given_in(self._newest.filter(kind="check_in") if some else ())
        return [row._replace(text=privacy.hidden(row.text, numbers)) for row in self._tail]


def render_board(journal: Journal, post: Post) -> dict[str, SafeString]:
    return Board(journal).regions(post)


def _region(name: str, **context: object) -> SafeString:
    return render_to_string(f"dispatch/{name}.html", context)
