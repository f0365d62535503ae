"""This filter decides whether a desk has a train graph to show."""

from django import template

from journal.models import Journal

register = template.Library()


@register.filter
def has_trains(journal: Journal) -> bool:
    """Return false for a line that only watches detectors, and so has no graph to draw."""
    state = journal.state
    return not journal.layout.detectors or bool(state.trains or state.finished)
