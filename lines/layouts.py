"""Turn a stored line into the `Layout` that the rules read, once for each revision."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db.models import Manager, Model
from pydantic import TypeAdapter

from interlocking.layout import Layout
from interlocking.memo import memoize
from lines.linefile import LineFile, OwnText, general_wording
from lines.models import DETECTOR_PARTS, Desk, Key, Line, Place

_LAYOUT = TypeAdapter(Layout)


def layout_of(line: Line) -> Layout:
    return _layout(line.pk, line.revision)


def file_of(line: Line) -> LineFile:
    own = {row.key: OwnText(row.text, row.section) for row in line.wordings.order_by("id")}
    return LineFile(layout_of(line), own)


def freeze(layout: Layout) -> str:
    return _LAYOUT.dump_json(layout).decode()


@memoize(16)
def thaw(frozen: str) -> Layout:
    """Read a layout that `freeze` wrote. Wording that it lacks comes from today's defaults."""
    layout = _LAYOUT.validate_json(frozen)
    return replace(layout, wording={**general_wording(), **layout.wording})


@memoize(256)
def _layout(pk: int, revision: UUID) -> Layout:
    line = Line.objects.get(pk=pk)
    names = {
        Desk: dict(line.desks.values_list("pk", "code")),
        Place: dict(line.places.values_list("pk", "name")),
        Key: dict(line.keys.values_list("pk", "name")),
    }

    def plain(row: Model) -> dict[str, Any]:
        """Return a row's columns, with related rows by name. Blank columns are left out."""
        values = {}
        for field in row._meta.concrete_fields:
            value = getattr(row, field.attname)
            if value not in ("", None):
                named = next(
                    (n for model, n in names.items() if field.related_model is model), None
                )
                values[field.name] = named[value] if named else value
        return values

    def listed(rows: Manager[Any]) -> list[dict[str, Any]]:
        return [plain(row) for row in rows.all()]

    in_a_place = ("tracks", "signals", "points")
    places = [
        plain(place) | {part: listed(getattr(place, part)) for part in in_a_place}
        for place in line.places.prefetch_related(*in_a_place)
    ]
    parts = ("desks", "sections", "level_crossings", "flat_crossings", "keys", "directory")
    return _LAYOUT.validate_python(
        plain(line)
        | {part: listed(getattr(line, part)) for part in (*parts, *DETECTOR_PARTS)}
        | {"places": places}
        | {"wording": {**general_wording(), **dict(line.wordings.values_list("key", "text"))}}
    )
