"""The lines that come with the product: reading their files, and storing them."""

import tomllib
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import Model
from pydantic import TypeAdapter

from interlocking.chainage import parse_chainage
from interlocking.layout import Layout
from lines import models
from lines.timetable import install_timetable

DATA = Path(__file__).parent / "data"
CODES = ("75", "24", "112", "23")


@cache
def general_wording() -> Mapping[str, str]:
    groups = tomllib.loads((DATA / "wording.toml").read_text("utf-8"))
    return {f"{name}.{key}": text for name, group in groups.items() for key, text in group.items()}


@cache
def layout(code: str) -> Layout:
    """A shipped line as the rules see it, with no database."""
    document = _document(code)
    for place in document["places"]:
        for key in ("start", "end"):
            place[key] = parse_chainage(place[key])
    signals = (signal for place in document["places"] for signal in place.get("signals", ()))
    for device in (
        *signals,
        *document.get("level_crossings", ()),
        *document.get("flat_crossings", ()),
    ):
        device["chainage"] = parse_chainage(device["chainage"])
    own = {key: entry["text"] for key, entry in document.pop("wording", {}).items()}
    read = TypeAdapter(Layout).validate_python(document)
    return replace(read, wording={**general_wording(), **own})


@transaction.atomic
def install(code: str) -> models.Line:
    """Store a shipped line with its timetable, unless a line has that code already."""
    if line := models.Line.objects.filter(code=code).first():
        return line
    source = layout(code)
    line = models.Line.objects.create(
        code=source.code,
        name=source.name,
        rulebook=source.rulebook,
        outbound=source.outbound,
        switches=asdict(source.switches),
        citations=source.citations,
        revision=uuid.uuid4(),
    )
    _store_layout(line, source)
    for key, entry in _document(code).get("wording", {}).items():
        line.wordings.create(key=key, **entry)
    install_timetable(line, DATA / f"{code}.csv")
    return line


def _document(code: str) -> dict[str, Any]:
    return tomllib.loads((DATA / f"{code}.toml").read_text("utf-8"))


def _store_layout(line: models.Line, source: Layout) -> dict[str, models.Place]:
    desks = {desk.code: line.desks.create(**asdict(desk)) for desk in source.desks}
    places: dict[str, models.Place] = {}
    keys: dict[str, models.Key] = {}
    by_name: dict[Any, Mapping[str, Model]] = {
        models.Desk: desks,
        models.Place: places,
        models.Key: keys,
    }

    def store(model: type[Model], value: Any, **parent: Model) -> Any:
        """Names become the rows that they name, and None becomes the column's own blank."""
        columns = {}
        for field in model._meta.concrete_fields:
            if (given := getattr(value, field.name, None)) is not None:
                rows = by_name[field.related_model] if field.is_relation else None
                columns[field.name] = rows[given] if rows else given
        return model._default_manager.create(**columns, **parent)

    for place in sorted(
        source.places, key=lambda place: bool(place.keys_from or place.diverges_to)
    ):
        row = places[place.name] = store(models.Place, place, line=line)
        for track in place.tracks:
            store(models.Track, track, place=row)
        for signal in place.signals:
            store(models.Signal, signal, place=row)
        for points in place.points:
            store(models.Points, points, place=row)
    parts: dict[type[Model], Iterable[object]] = {
        models.Section: source.sections,
        models.LevelCrossing: source.level_crossings,
        models.FlatCrossing: source.flat_crossings,
    }
    for model, values in parts.items():
        for value in values:
            store(model, value, line=line)
    for key in source.keys:
        keys[key.name] = store(models.Key, key, line=line)
    return places
