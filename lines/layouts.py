"""A stored line as the value that the rules read, built once for each revision."""

from functools import lru_cache
from typing import Any
from uuid import UUID

from django.db.models import Model
from pydantic import TypeAdapter

from interlocking.layout import Layout
from lines.models import Line
from lines.shipped import general_wording

_LAYOUT = TypeAdapter(Layout)


def layout_of(line: Line) -> Layout:
    return _layout(line.pk, line.revision)


@lru_cache(maxsize=256)
def _layout(pk: int, revision: UUID) -> Layout:
    line = Line.objects.get(pk=pk)
    places = line.places.select_related("desk").prefetch_related("tracks", "signals")
    return _LAYOUT.validate_python(
        _fields(line)
        | {
            "desks": [_fields(desk) for desk in line.desks.all()],
            "places": [
                _fields(place)
                | {
                    "desk": place.desk and place.desk.code,
                    "tracks": [_fields(track) for track in place.tracks.all()],
                    "signals": [_fields(signal) for signal in place.signals.all()],
                }
                for place in places
            ],
            "sections": [
                {"start": section.start.name, "end": section.end.name, "branch": section.branch}
                for section in line.sections.select_related("start", "end")
            ],
            "wording": {**general_wording(), **dict(line.wordings.values_list("key", "text"))},
        }
    )


def _fields(row: Model) -> dict[str, Any]:
    """A row's columns. A blank is left out, so that the layout's own default applies."""
    values = ((field.attname, getattr(row, field.attname)) for field in row._meta.concrete_fields)
    return {name: value for name, value in values if value != ""}
