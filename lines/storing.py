"""Write a layout into a line's database rows. Nothing here checks that the layout is valid."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.db.models import Model

from lines.linefile import LineFile
from lines.models import DETECTOR_PARTS, PARTS, Contact, Desk, Key, Line, Place, PlaceKind

_Rows = Mapping[Any, Mapping[str, Model]]


def store(line: Line, file: LineFile) -> None:
    """Save a line's file. Desks and places keep their rows, as postings and stops refer to them."""
    layout = file.layout
    for name in ("code", "name", "rulebook", "outbound", "citations"):
        setattr(line, name, getattr(layout, name))
    line.switches = asdict(layout.switches)
    line.save()
    desks = {
        desk.code: line.desks.update_or_create(code=desk.code, defaults=asdict(desk))[0]
        for desk in layout.desks
    }
    places = {
        place.name: line.places.get_or_create(
            name=place.name, defaults={"start": place.start, "end": place.end}
        )[0]
        for place in layout.places
    }
    rows: dict[Any, Mapping[str, Model]] = {Desk: desks, Place: places}
    for place in layout.places:
        row = places[place.name]
        _fill(row, place, rows)
        for part in ("tracks", "signals", "points"):
            _replace(row, "place", part, place, rows)
    for part in ("sections", "level_crossings", "flat_crossings", *DETECTOR_PARTS):
        _replace(line, "line", part, layout, rows)
    line.directory.all().delete()
    for position, contact in enumerate(layout.directory, 1):
        _fill(Contact(line=line, position=position), contact, rows)
    line.keys.all().delete()
    keys = {k.name: line.keys.create(name=k.name, place=places[k.place]) for k in layout.keys}
    for key in layout.keys:
        _fill(keys[key.name], key, rows | {Key: keys})
    line.places.exclude(name__in=places).delete()
    line.desks.exclude(code__in=desks).delete()
    line.wordings.all().delete()
    for name, own in file.own_wording.items():
        line.wordings.create(key=name, **asdict(own))


def join(place: Place, branches_from: Place | None = None) -> None:
    """Connect a station or junction that has no sections to its neighbours by chainage."""
    line, sections = place.line, place.line.sections
    if sections.filter(start=place).exists() or sections.filter(end=place).exists():
        return
    if branches_from:
        sections.create(start=branches_from, end=place, branch=True)
        return
    on_branches = sections.filter(branch=True).values("end")
    main = line.places.exclude(kind=PlaceKind.HALT).exclude(pk=place.pk).exclude(pk__in=on_branches)
    before = main.filter(start__lte=place.start).last()
    after = main.filter(start__gt=place.start).first()
    if after and (split := sections.filter(start=before, end=after).first()):
        split.end = place
        split.save()
        split.pk, split.start, split.end = None, place, after
        split.save()
        return
    if before:
        sections.create(start=before, end=place)
    if after:
        sections.create(start=place, end=after)


def unjoin(place: Place) -> None:
    """Take a place out of the sections, so that its neighbours are joined to each other."""
    sections = place.line.sections
    inward = sections.filter(end=place).first()
    onward = sections.filter(start=place).order_by("branch").first()
    if inward and onward:
        inward.end = onward.end
        inward.save()
    sections.filter(start=place).delete()
    sections.filter(end=place).delete()


def _replace(owner: Model, link: str, part: str, source: object, rows: _Rows) -> None:
    getattr(owner, part).all().delete()
    for value in getattr(source, part):
        _fill(PARTS[part](**{link: owner}), value, rows)


def _fill(row: Model, value: object, rows: _Rows) -> None:
    """Copy a value into a row and save it. Names become related rows, and None the default."""
    for field in row._meta.concrete_fields:
        if hasattr(value, field.name):
            given = getattr(value, field.name)
            if given is None:
                given = field.get_default()
            elif field.is_relation:
                given = rows[field.related_model][given]
            setattr(row, field.name, given)
    row.save()
