"""Describe a proof in words, and write the way to its danger as a drill."""

import json
from collections.abc import Iterator

from interlocking.commands import RetractReport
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
HOLDS_WITH_MISHAPS = (
    "whenever every slip has been exposed:",
    "no leave is given over a vehicle, an obstruction or work",
    "anyone already in danger is named in an alarm",
    "the board holds all the ground that a vehicle may be on",
    "no true report is refused, and only a slip makes one irregular",
    "true statements and lawful leave can still clear the line",
)


def bounds_text(layout: Layout, bounds: Bounds) -> Iterator[str]:
    runs = (f"{walk[0]} → {walk[-1]}" for _, walk in Moves(layout, bounds).runs)
    yield f"trains on the board at once: {bounds.trains}"
    yield f"runs: {', '.join(runs)}"
    yield (
        "steps: single; permission, authority, read-back and each report in any order"
        if bounds.single_steps
        else "steps: joined; permission, authority and read-back are one step"
    )
    yield f"possessions, lock releases and narrow-gauge crossings at once: {bounds.closures}"
    yield f"running through: {'yes' if bounds.running_through else 'no'}"
    yield f"trains longer than the tracks: {'yes' if bounds.long_trains else 'no'}"
    yield f"mishaps between one empty line and the next: {bounds.mishaps}"
    yield "crews obey, and check-ins, keys and written orders are seen to at once"


def as_drill(proof: Proof, start: dict[str, str]) -> Iterator[str]:
    """Yield a drill that expects today's answers, so it passes for as long as the fault remains."""
    first = {"do": "start", **start, "at": NOW.isoformat(), "note": proof.danger}
    yield json.dumps(first, ensure_ascii=False)
    slip = 0
    for entry, (command, outcome, is_slip) in enumerate(proof.way, start=1):
        slip = entry if is_slip else slip
        fields = command.model_dump(mode="json", exclude_unset=True)
        if isinstance(command, RetractReport):
            fields["entry"] = slip
        fields |= {"note": "This report is false."} if is_slip else {}
        yield json.dumps({"do": command.do, **fields, "expect": outcome}, ensure_ascii=False)
