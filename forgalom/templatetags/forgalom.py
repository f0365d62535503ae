from django import template
from django.conf import settings

register = template.Library()


@register.simple_tag
def is_demo() -> bool:
    """Return whether this is the demo. Error pages can use a tag, but no context processor."""
    return bool(settings.DEMO)
