"""Find a line's earlier layouts, so that the past is shown as it looked at the time."""

from datetime import date

from interlocking.layout import Layout
from journal.models import Journal
from lines.layouts import thaw


def layout_after(journal: Journal, number: int) -> Layout:
    """Return the layout that was in force just after the entry with this number."""
    return _layout_before_change(journal, entry__number__gt=number) or journal.layout


def layout_on(journal: Journal, day: date) -> Layout | None:
    """Return the layout as it was at the end of a day, or None if it has not changed since."""
    return _layout_before_change(journal, entry__day__gt=day)


def _layout_before_change(journal: Journal, **later: object) -> Layout | None:
    changes = journal.line.revisions.filter(entry__journal=journal, **later)
    frozen = changes.exclude(layout_before="").values_list("layout_before", flat=True).first()
    return thaw(frozen) if frozen else None
