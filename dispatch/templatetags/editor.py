"""This tag fills the admin's first page with where to begin, and how each line stands."""

from typing import Any

from django import template
from django.db.models import Count, Q
from django.utils import timezone

from dispatch.core.access import WORKING_ROLES
from lines.models import Line
from lines.timetable.runs import in_force

register = template.Library()


@register.inclusion_tag("editor/start.html")
def admin_start() -> dict[str, Any]:
    working = Q(desks__postings__role__in=WORKING_ROLES, desks__postings__user__is_active=True)
    staff = Count("desks__postings__user", filter=working, distinct=True)
    lines = Line.objects.annotate(staff=staff).order_by("pk")
    return {
        "rows": [(line, in_force(line.pk, timezone.localdate())) for line in lines],
        "is_staffed": any(line.staff for line in lines),
    }
