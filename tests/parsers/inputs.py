"""Input that is nearly right, which gets further into a parser than noise does."""

import os
import re
from contextlib import contextmanager

from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

EFFORT = int(os.environ.get("PARSER_EFFORT", "1"))


def seeded(examples):
    """The same examples on every run."""
    return settings(
        max_examples=examples * EFFORT,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.explicit, Phase.generate],  # the inputs are small, and shrinking is slow
        suppress_health_check=list(HealthCheck),
    )


@contextmanager
def undone():
    """So that each example meets the same database."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


AWKWARD = [
    *("", " ", "\0", "\n", "\ufeff", "²", "٣", "ő" * 300, "{x}", "%s", "<b>", "=1+1", '"', "\\"),
    *("0", "-1", "0.5", "1e999", "nan", "inf", "9" * 20, "9" * 5000, "true", "[]", "{}"),
    *("24:00", "99:99", "25:61:00", "0+00", "9999+99", "00000000", "99991231", "00010101"),
    *("0001-01-01", "9999-12-31", "2024-02-30", "2000-01-01T00:00+23:59", "2199-12-31T23:59"),
    *("2024-03-31T02:30", "2024-10-27T02:30", "2024-12-17T11:10", "2024-12-17T12:00"),
]
texts = st.sampled_from(AWKWARD) | st.text(max_size=12)
_scalars = (
    texts | st.sampled_from([None, True, "\ud800", 2**63, 10**400]) | st.integers() | st.floats()
)
json_values = (
    _scalars | st.lists(_scalars, max_size=3) | st.dictionaries(texts, _scalars, max_size=2)
)


@st.composite
def edited(draw, text):
    """The text with a few words replaced, or lines dropped, doubled or exchanged."""
    lines = text.splitlines()
    words = sorted(set(re.findall(r"[\w:+.-]+", text)))
    rows = st.sampled_from([n for n, line in enumerate(lines) if line and line[0] != "#"])
    for _ in range(draw(st.integers(1, 3))):
        row, how = draw(rows), draw(st.sampled_from(["word"] * 5 + ["drop", "double", "exchange"]))
        parts = re.split(r"([\w:+.-]+)", lines[row])
        if how == "word" and len(parts) > 1:
            parts[draw(st.sampled_from(range(1, len(parts), 2)[::-1]))] = draw(
                texts | st.sampled_from(words)
            )
            lines[row] = "".join(parts)
        elif how == "exchange":
            other = draw(rows)
            lines[row], lines[other] = lines[other], lines[row]
        else:
            lines[row] = "" if how == "drop" else f"{lines[row]}\n{lines[row]}"
    return "\n".join(lines) + "\n"


@st.composite
def damaged(draw, content):
    """The bytes with a few overwritten, often near the end where a ZIP's index is; or cut short."""
    data, last = bytearray(content), len(content) - 1
    places = st.integers(0, last) | st.integers(max(0, last - 300), last)
    for place, byte in draw(
        st.lists(st.tuples(places, st.integers(0, 255)), min_size=1, max_size=4)
    ):
        data[place] = byte
    return bytes(data[: draw(st.sampled_from([None] * 4) | places)])


def saved(source):
    """A text as an editor might save it."""
    encodings = st.sampled_from(["utf-8"] * 6 + ["utf-8-sig", "utf-16", "utf-16-be", "cp1250"])
    return st.builds(lambda text, encoding: text.encode(encoding, "replace"), source, encodings)
