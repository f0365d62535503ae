"""Find the line that a command's `--line` option names."""

from django.core.management import CommandError

from forgalom import database
from lines import shipped
from lines.models import Line


def stored_line(code: str) -> Line:
    database.require()
    lines = _stored()
    if code not in lines:
        raise _unknown_line(code, *lines)
    return lines[code]


def stored_or_shipped(code: str) -> Line | None:
    """Return the stored line, or None if it is only a shipped one. This needs no database."""
    lines = _stored()
    if code not in lines and code not in shipped.CODES:
        raise _unknown_line(code, *lines, *shipped.CODES)
    return lines.get(code)


def _stored() -> dict[str, Line]:
    return {line.code: line for line in Line.objects.all()} if database.exists() else {}


def _unknown_line(code: str, *known: str) -> CommandError:
    lines = ", ".join(dict.fromkeys(known))
    return CommandError(f"there is no line {code}; the lines are {lines or 'none'}", returncode=2)
