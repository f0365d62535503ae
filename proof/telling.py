"""A proof in words, and its bad sequence as a drill."""

import json
from collections.abc import Iterator

from interlocking.layout import Layout
from proof.exploring import Proof
from proof.moves import NOW, Bounds, Moves

HOLDS = (
    "no two trains in a section or on a track",
    "no two trains enter an unstaffed station at once",
    "no train goes into work, or moves at a released lock",
    "every true report is accepted",
    "every train can still finish",
)


def bounds_text(layout: Layout, bounds: Bounds) -> Iterator[str]:
    runs = (f"{walk[0]} → {walk[-1]}" for _, walk in Moves(layout, bounds).runs)
    yield f"trains on the board at once: {bounds.trains}"
    yield f"runs: {', '.join(runs)}"
    yield (
        "steps: single; permission, authority, read-back and each report in any order"
        if bounds.single_steps
        else "steps: joined; permission, authority and read-back are one, and no departure is told"
    )
    yield f"possessions, lock releases and narrow-gauge crossings at once: {bounds.closures}"
    yield f"running through: {'yes' if bounds.running_through else 'no'}"
    yield f"trains longer than the tracks: {'yes' if bounds.long_trains else 'no'}"
    yield "crews obey, and check-ins, keys and written orders are seen to at once"


def as_drill(proof: Proof, start: dict[str, str]) -> Iterator[str]:
    """It passes for as long as the fault is there, since it expects what the rules now answer."""
    first = {"do": "start", **start, "at": NOW.isoformat(), "note": proof.danger}
    yield json.dumps(first, ensure_ascii=False)
    for command, outcome in proof.way:
        fields = command.model_dump(mode="json", exclude_unset=True)
        yield json.dumps({"do": command.do, **fields, "expect": outcome}, ensure_ascii=False)
