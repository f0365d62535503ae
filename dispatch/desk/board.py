"""The live parts of a desk's screen, rendered together from one state."""

from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from dispatch.access import Post
from dispatch.desk import agenda, alarms, diagram
from dispatch.reuse import render_each
from dispatch.service import scene_of
from dispatch.training.bar import bar
from interlocking.steps import NextStep, next_steps
from interlocking.times import clock_text
from journal.models import Journal

_TAIL_LENGTH = 12


class _Written(NamedTuple):
    happened_at: datetime
    outcome: str
    text: str
    person: str
    desk: str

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
                "tail": _region("tail", entries=self._tail()),
            }
        regions = self._common[language] | {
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

    def _tail(self) -> SafeString:
        last = self.journal.last_number
        newest = self.journal.entries.filter(number__range=(last - _TAIL_LENGTH + 1, last))
        rows = newest.order_by("-number").values_list(*_Written._fields)
        return render_each("dispatch/tail_entry.html", map(_Written._make, rows))


def render_board(journal: Journal, post: Post) -> dict[str, SafeString]:
    return Board(journal).regions(post)


def _region(name: str, **context: object) -> SafeString:
    return render_to_string(f"dispatch/{name}.html", context)
