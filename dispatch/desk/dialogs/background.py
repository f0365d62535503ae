"""A dialog's background is what it shows above its inputs, such as the words to say."""

from dataclasses import dataclass, field

from dispatch.core import privacy
from dispatch.core.access import Viewer
from interlocking.times import clock_text
from interlocking.verdict import Action
from journal.models import Entry


@dataclass(frozen=True)
class Suggestion:
    """A suggestion is a value for one field. Choosing it may fill in another field too."""

    value: str
    other_field: str = ""
    other_value: str = ""


@dataclass(frozen=True)
class Background:
    words: list[tuple[str, str]] = field(default_factory=list)
    """Each pair is a caption and a passage to say aloud."""
    prompt: str = ""
    lines: tuple[str, ...] = ()
    suggestions: dict[str, list[Suggestion]] = field(default_factory=dict)
    groups: list[tuple[str, tuple[str, ...]]] = field(default_factory=list)
    """Each pair is a heading of the hand-over and the lines under it."""
    other_steps: list[Action] = field(default_factory=list)


def quoted(viewer: Viewer, entry: Entry) -> str:
    """Return a journal entry as one line, masked for the viewer."""
    return f"{entry.number}. {clock_text(entry.happened_at)} {privacy.words_for(viewer, entry)[0]}"


def serial(action: Action, name: str) -> int:
    """Return the number that a link gives in one of its fields, or 0 if that is not a number."""
    text = action.fields.get(name, "")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 18 else 0
