"""A line's layout as it was, so that the past is shown as it looked at the time."""

from datetime import date

from interlocking.layout import Layout
from journal.models import Journal
from lines.layouts import thaw


def layout_after(journal: Journal, number: int) -> Layout:
    """The layout that was in force when that entry had been written."""
    return _ended_by(journal, entry__number__gt=number) or journal.layout


def layout_on(journal: Journal, day: date) -> Layout | None:
    """The layout at the end of a day, if it has been changed since."""
    return _ended_by(journal, entry__day__gt=day)


def _ended_by(journal: Journal, **later: object) -> Layout | None:
    changes = journal.line.revisions.filter(entry__journal=journal, **later)
    frozen = changes.exclude(layout_before="").values_list("layout_before", flat=True).first()
    return thaw(frozen) if frozen else None
