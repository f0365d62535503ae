"""Render the live parts of a desk's screen together, from one state."""

from functools import cached_property

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from dispatch.core.access import Viewer
from dispatch.core.cache import render_each
from dispatch.core.service import scene_of
from dispatch.desk.board import agenda, alarm_strip, tail
from dispatch.desk.diagram import drawing
from dispatch.desk.extension import extension
from interlocking.steps import NextStep, next_steps
from journal.models import Journal


class Board:
    """A board renders a line at one moment. What its viewers share is worked out only once."""

    def __init__(self, journal: Journal) -> None:
        self.journal, self.scene = journal, scene_of(journal)
        self._diagrams: dict[str | None, SafeString] = {}
        self._latest: dict[bool, list[tail.Written]] = {}

    def regions(self, viewer: Viewer) -> dict[str, str]:
        """Return the HTML of each region, by the id of the element that holds it."""
        scene, language = self.scene, get_language()
        if language not in self._diagrams:
            self._diagrams[language] = _region("diagram", diagram=drawing.draw(scene))
        entries = render_each("dispatch/tail_entry.html", self._tail(viewer))
        regions = {
            "diagram": self._diagrams[language],
            "tail": _region("tail", entries=entries),
            "alarms": _region("alarms", alarms=alarm_strip.alarms(scene, viewer)),
            "status": _region("status", **alarm_strip.status(scene, viewer)),
            "agenda": render_each(
                "dispatch/agenda_row.html", agenda.rows(scene, viewer, self._steps)
            ),
        }
        return {**regions, **extension().regions(self.journal, viewer)}

    @cached_property
    def _steps(self) -> list[NextStep]:
        return next_steps(self.scene)

    def _tail(self, viewer: Viewer) -> list[tail.Line]:
        if viewer.sees_phones not in self._latest:
            self._latest[viewer.sees_phones] = tail.latest(
                self.journal, with_phones=viewer.sees_phones
            )
        return tail.lines(self.scene.layout, viewer, self._latest[viewer.sees_phones])


def render_board(journal: Journal, viewer: Viewer) -> dict[str, str]:
    return Board(journal).regions(viewer)


def _region(name: str, **context: object) -> SafeString:
    return render_to_string(f"dispatch/{name}.html", context)
