"""Find what a change did to a line, and describe it in the reader's language."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext

from dispatch.core.line_changes.texts import switch_label
from interlocking.chainage import format_chainage
from interlocking.wording import fill
from lines.linefile import LineFile, column, general_wording
from lines.models import PARTS, KeyKind, Line, LineCitations, Wording
from lines.models.chainage import ChainageField

_MODELS: dict[str, type[Model]] = {
    **PARTS,
    "line": Line,
    "wording": Wording,
    "citations": LineCitations,
}
_Inventory = dict[tuple[str, str], dict[str, Any]]


@dataclass(frozen=True)
class Difference:
    """One field changed from `old` to `new`. With no `field`, a whole part came or went."""

    part: str
    name: str
    field: str
    old: Any
    new: Any


def differences(before: LineFile | None, after: LineFile) -> list[Difference]:
    new = _inventory(after)
    if before is None:
        return [Difference("line", after.layout.code, "", None, new["line", ""])]
    old, found = _inventory(before), []
    for key in old | new:
        was, now = old.get(key), new.get(key)
        if key[0] == "wording":
            general = {"text": general_wording().get(key[1]), "section": ""}
            was, now = was or general, now or general
        if was is None or now is None:
            found.append(Difference(*key, "", was, now))
        else:
            changed = (name for name in was | now if was.get(name) != now.get(name))
            found += [Difference(*key, name, was.get(name), now.get(name)) for name in changed]
    found += _reordered_directory(before, after)
    return found or list(_reordered(before, after))


def describe(difference: Difference) -> str:
    model = _MODELS.get(difference.part)
    part = capfirst(model._meta.verbose_name) if model else gettext("Rule switches")
    what = f"{part} ({difference.name})" if difference.name else str(part)
    if difference.field:
        values = (_shown(model, difference.field, x) for x in (difference.old, difference.new))
        return f"{what}, {_label(model, difference.field)}: {' → '.join(values)}"
    if difference.new is None:
        return fill(gettext("{what} removed"), {"what": what})
    details = ", ".join(
        f"{_label(model, name)}: {_shown(model, name, value)}"
        for name, value in difference.new.items()
        if value and value != difference.name
    )
    return fill(gettext("{what} added"), {"what": what}) + (f" – {details}" if details else "")


def _inventory(file: LineFile) -> _Inventory:
    layout = file.layout
    line = {name: getattr(layout, name) for name in ("code", "name", "rulebook", "outbound")}
    found: _Inventory = {
        ("line", ""): line,
        ("switches", ""): asdict(layout.switches),
        ("citations", ""): dict(layout.citations),
    }
    found |= {("wording", key): asdict(own) for key, own in file.own_wording.items()}
    owners = [(layout, ""), *((place, f"{place.name} ") for place in layout.places)]
    for owner, lead in owners:
        for part in PARTS:
            for item in getattr(owner, part, ()):
                name = item.code if part == "desks" else item.name
                own = {k: v for k, v in asdict(item).items() if k not in PARTS}
                if part == "sections":
                    del own["start"], own["end"]
                found[part, lead + name] = {k: v for k, v in own.items() if not lead or k != "name"}
    return found


def _reordered(before: LineFile, after: LineFile) -> Iterator[Difference]:
    """Yield the lists whose order changed. Tracks are drawn and offered in their order."""
    pairs: list[tuple[object, object, str]] = [(before.layout, after.layout, "")]
    pairs += [(place, after.layout[place.name], place.name) for place in before.layout.places]
    for was, now, where in pairs:
        for part in PARTS:
            old, new = (", ".join(item.name for item in getattr(x, part, ())) for x in (was, now))
            if old != new:
                yield Difference(part, where, "order", old, new)


def _reordered_directory(before: LineFile, after: LineFile) -> Iterator[Difference]:
    """Yield any change in the directory's order, which decides whom the desk rings first."""
    old, new = ([contact.name for contact in file.layout.directory] for file in (before, after))
    kept = [name for name in old if name in new]
    if kept != [name for name in new if name in old]:
        yield Difference("directory", "", "order", ", ".join(old), ", ".join(new))


def _label(model: type[Model] | None, name: str) -> str:
    if stored := column(model, name):
        return str(stored.verbose_name).lower()
    if name == "order":
        return gettext("in the order")
    return name if model else switch_label(name)


def _shown(model: type[Model] | None, name: str, value: Any) -> str:
    stored = column(model, name)
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    if isinstance(value, list | tuple):
        return ", ".join(str(dict(KeyKind.choices).get(item, item)) for item in value) or "–"
    if value in (None, ""):
        return "–"
    if isinstance(stored, ChainageField):
        return format_chainage(value)
    return str(dict(stored.flatchoices).get(value, value) if stored else value)
