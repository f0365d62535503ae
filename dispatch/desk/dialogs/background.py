"""What a dialog shows above its inputs: words to say, things to read, names to choose from."""

from dataclasses import dataclass, field

from dispatch.core import privacy
from dispatch.core.access import Viewer
from interlocking.times import clock_text
from interlocking.verdict import Action
from journal.models import Entry


@dataclass(frozen=True)
class Suggestion:
    """A value for a field, which may fill in another field too."""

    value: str
    other_field: str = ""
    other_value: str = ""


@dataclass(frozen=True)
class Background:
    words: list[tuple[str, str]] = field(default_factory=list)
    """The passages to say aloud, each after its caption."""
    prompt: str = ""
    lines: tuple[str, ...] = ()
    suggestions: dict[str, list[Suggestion]] = field(default_factory=dict)
    groups: list[tuple[str, tuple[str, ...]]] = field(default_factory=list)
    """The lines of a hand-over, under their headings."""
    other_steps: list[Action] = field(default_factory=list)


def quoted(viewer: Viewer, entry: Entry) -> str:
    """An entry of the journal in one line, with what this post may see of it."""
    return f"{entry.number}. {clock_text(entry.happened_at)} {privacy.words_for(viewer, entry)[0]}"


def serial(action: Action, name: str) -> int:
    """The number that a link gives in one of its fields, or 0 if that is not a number."""
    text = action.fields.get(name, "")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 18 else 0
