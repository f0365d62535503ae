"""Finding the line that a command's `--line` names."""

from django.core.management import CommandError

from forgalom import database
from lines import shipped
from lines.models import Line


def stored_line(code: str) -> Line:
    database.require()
    lines = _stored()
    if code not in lines:
        raise _no_such(code, *lines)
    return lines[code]


def stored_or_shipped(code: str) -> Line | None:
    """None for a shipped line that is not stored. It needs no set-up, and makes no database."""
    lines = _stored()
    if code not in lines and code not in shipped.CODES:
        raise _no_such(code, *lines, *shipped.CODES)
    return lines.get(code)


def _stored() -> dict[str, Line]:
    return {line.code: line for line in Line.objects.all()} if database.exists() else {}


def _no_such(code: str, *known: str) -> CommandError:
    lines = ", ".join(dict.fromkeys(known))
    return CommandError(f"there is no line {code}; the lines are {lines or 'none'}", returncode=2)
