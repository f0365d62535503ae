from django import template

from journal.models import Journal

register = template.Library()


@register.filter
def has_trains(journal: Journal) -> bool:
    """False for a desk that only watches detectors, and has nothing to draw beside it."""
    state = journal.state
    return not journal.layout.detectors or bool(state.trains or state.finished)
