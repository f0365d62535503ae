"""Read and write a whole line as one TOML file. docs/administration.md describes the format."""

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, fields, is_dataclass
from difflib import get_close_matches
from math import isfinite
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import tomlkit
from django.core.exceptions import ValidationError
from django.db.models import Field, Model
from django.utils.translation import gettext

from interlocking.chainage import format_chainage, parse_chainage
from interlocking.layout import Layout
from interlocking.memo import memoize
from interlocking.spelling import plain
from interlocking.wording import fill
from lines.encodings import marked_encoding
from lines.models import PARTS, Line, Wording
from lines.models.chainage import ChainageField

DATA = Path(__file__).parent / "data"
LARGEST_BYTES = 2_000_000


class LineError(Exception):
    """A line cannot be read or changed. The messages say why, in the user's language."""

    def __init__(self, *messages: str) -> None:
        super().__init__(*messages)
        self.messages = list(messages)


@dataclass(frozen=True)
class OwnText:
    text: str
    section: str = ""


@dataclass(frozen=True)
class LineFile:
    layout: Layout
    own_wording: Mapping[str, OwnText]


@memoize(1)
def general_wording() -> Mapping[str, str]:
    groups = tomllib.loads((DATA / "wording.toml").read_text("utf-8"))
    return {f"{name}.{key}": text for name, group in groups.items() for key, text in group.items()}


def tables(content: bytes) -> dict[str, Any]:
    """Parse a TOML file in UTF-8, UTF-16 or UTF-32, or raise LineError."""
    try:
        return tomllib.loads(_decoded(content))
    except (ValueError, RecursionError) as error:
        message = gettext("This is not a TOML file: {cause}")
        raise LineError(fill(message, {"cause": error})) from None


def read(content: bytes) -> LineFile:
    """Read a line's file, checking only its form. Raise LineError with every key that is wrong."""
    document, reader = tables(content), _Reader()
    own = reader.value(Mapping[str, OwnText], document.pop("wording", {}), "wording", Wording)
    values = reader.table(Layout, document, "", Line)
    if reader.errors:
        raise LineError(*reader.errors)
    wording = {**general_wording(), **{key: entry.text for key, entry in own.items()}}
    return LineFile(Layout(**values, wording=wording), own)


def write(file: LineFile) -> str:
    """Return the line as TOML, leaving out every value that equals its default."""
    layout, whole = file.layout, _as_table(file.layout, Line)
    # PostgreSQL keeps a table's keys in an order of its own, and the file must not depend on that.
    whole["citations"] = dict(sorted(layout.citations.items()))
    own_tables = ("switches", "citations")
    apart = ("places", "wording", *own_tables)
    blocks = [_pairs({key: value for key, value in whole.items() if key not in apart})]
    blocks += [] if layout.places else ["places = []"]
    blocks += [f"[{key}]\n{_pairs(whole[key])}" for key in own_tables if whole.get(key)]
    for key, entry in file.own_wording.items():
        blocks.append(f"[wording.{_inline(key)}]\n{_pairs(_as_table(entry, Wording))}")
    blocks += [f"[[places]]\n{_pairs(place)}" for place in whole["places"]]
    return "\n\n".join(blocks) + "\n"


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a "Did you mean" sentence if a known name is close to the unknown one."""
    near = get_close_matches(name, list(known), n=1)
    return " " + fill(gettext("Did you mean {name}?"), {"name": near[0]}) if near else ""


def column(model: type[Model] | None, name: str) -> "Field[Any, Any] | None":
    columns = model._meta.concrete_fields if model else ()
    return next((field for field in columns if field.name == name), None)


def _decoded(content: bytes) -> str:
    if len(content) > LARGEST_BYTES:
        raise LineError(gettext("The file is larger than 2 MB, so it is not a line's file."))
    encoding = marked_encoding(content) or "utf-8-sig"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        message = gettext("Row {row} is not in UTF-8. Save the file in the UTF-8 encoding.")
        raise LineError(fill(message, {"row": content.count(b"\n", 0, error.start) + 1})) from None
    if "\0" in text:
        raise LineError(gettext("This is not a text file in UTF-8."))
    return text.replace("\r\n", "\n").replace("\r", "\n")


class _Reader:
    """This checks values against the layout's types and the limits of the database columns."""

    def __init__(self) -> None:
        self.errors: list[str] = []

    def table(
        self, kind: Any, given: dict[str, Any], path: str, model: type[Model] | None
    ) -> dict[str, Any]:
        hints, values, lead = get_type_hints(kind), {}, f"{path}." if path else ""
        for key in sorted(given.keys() - hints.keys()):
            self._add_error(
                lead + key, gettext("There is no such key here.") + suggestion(key, hints)
            )
        for field in fields(kind):
            name = field.name
            if name in given:
                values[name] = self._field(hints[name], given[name], lead + name, model, name)
            elif field.default is MISSING and field.default_factory is MISSING:
                self._add_error(lead + name, gettext("This is required."))
        return values

    def value(self, kind: Any, given: Any, path: str, model: type[Model] | None) -> Any:
        origin, arguments = get_origin(kind), get_args(kind)
        if origin in (Union, UnionType):
            return self.value(next(x for x in arguments if x is not NoneType), given, path, model)
        if origin is Literal:
            if given not in arguments:
                message = gettext("{value} is not one of: {choices}.")
                self._add_error(path, message, value=_shown(given), choices=", ".join(arguments))
            return given
        shape: Any = list if origin is tuple else dict if origin or is_dataclass(kind) else kind
        if shape is float and type(given) is int and abs(given) < 2**53:
            return float(given)
        if type(given) is not shape or (shape is float and not isfinite(given)):
            return self._add_error(path, _expected(shape), value=_shown(given))
        if origin is tuple:
            return tuple(
                self.value(arguments[0], item, f"{path}[{_name_of(item) or number}]", model)
                for number, item in enumerate(given, 1)
            )
        if origin:
            return {k: self.value(arguments[1], v, f"{path}.{k}", model) for k, v in given.items()}
        if shape is not dict:
            return plain(given) if shape is str else given
        values = self.table(kind, given, path, model)
        return None if self.errors else kind(**values)

    def _field(self, kind: Any, given: Any, path: str, model: type[Model] | None, name: str) -> Any:
        stored = column(model, name)
        if isinstance(stored, ChainageField):
            try:
                return parse_chainage(str(given))
            except ValueError:
                message = gettext("{value} is not a chainage such as 140+70.")
                return self._add_error(path, message, value=_shown(given))
        errors = len(self.errors)
        value = self.value(kind, given, path, PARTS.get(name))
        if stored and not stored.is_relation and type(value) in (str, int, float):
            try:
                if len(self.errors) == errors:
                    stored.clean(value, None)
            except ValidationError as error:
                self.errors.append(f"{path}: {' '.join(error.messages)}")
        return value

    def _add_error(self, path: str, message: str, **facts: object) -> Any:
        self.errors.append(f"{path}: {fill(message, facts) if facts else message}")


def _expected(shape: type) -> str:
    return {
        str: gettext("{value} must be text in quotation marks."),
        int: gettext("{value} must be a whole number, with no quotation marks."),
        float: gettext("{value} must be a number, with no quotation marks."),
        bool: gettext("{value} must be true or false, with no quotation marks."),
        list: gettext("{value} must be a list in square brackets."),
        dict: gettext("{value} must be a table of keys and values."),
    }[shape]


def _shown(value: object) -> str:
    return repr(value)[:60]


def _name_of(item: object) -> object:
    return item.get("name") if isinstance(item, dict) else None


def _as_table(part: Any, model: type[Model] | None) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for field in fields(part):
        name, value = field.name, getattr(part, field.name)
        if value == field.default:
            continue
        if isinstance(column(model, name), ChainageField):
            value = format_chainage(value)
        elif name in PARTS:
            value = [_as_table(item, PARTS[name]) for item in value]
        values[name] = _as_table(value, None) if is_dataclass(value) else value
    return values


def _pairs(table: Mapping[str, Any]) -> str:
    lines = []
    for key, value in table.items():
        rows = "".join(f"    {_inline(item)},\n" for item in value) if key in PARTS else ""
        written = f"[\n{rows}]" if rows else _inline(value)
        lines.append(f"{tomlkit.key(key).as_string()} = {written}")
    return "\n".join(lines)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_inline(item)}' for key, item in value.items())} }}"
    return str(tomlkit.item(value).as_string())
