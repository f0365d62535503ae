"""Plot the timetable's paths. A run that the journal opened keeps the times that it had then."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from dispatch.graph.sheet import Trace
from interlocking.timetable import LAPSES_AFTER
from interlocking.verdict import Scene
from journal.models import Journal
from lines.timetable import runs_on


def with_timetable(
    journal: Journal, scene: Scene, day: date, traces: Sequence[Trace]
) -> Iterator[Trace]:
    """Yield the recorded runs, and then the timetable's runs that are not on record."""
    days = (day + timedelta(days=offset) for offset in (-1, 0, 1))
    runs = {(run.number, run.day): run for each in days for run in runs_on(journal.line, each)}
    on_record = {trace.day for trace in traces if trace.calls}
    for trace in traces:
        run = runs.pop((trace.number, trace.day), None)
        # A drill opens its trains by hand, and they are still the timetable's trains.
        by_hand = run and not (trace.calls or journal.uses_timetable)
        yield replace(trace, calls=run.calls) if run and by_hand else trace
    if not journal.uses_timetable:
        return
    began = scene.state.timetable_from or scene.now
    for run in runs.values():
        added_since = run.day in on_record and began <= run.departure < scene.now - LAPSES_AFTER
        if not added_since:
            yield Trace(run.number, run.day, run.calls)
