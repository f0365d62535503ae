from django import template
from django.conf import settings

register = template.Library()


@register.simple_tag
def is_demo() -> bool:
    """A tag, not a context processor, so that the error pages can ask too."""
    return bool(settings.DEMO)
