"""Put a day's sheet together from the record, the timetable and the forecast."""

from datetime import date, timedelta

from dispatch.core.advice.outlook import outlook
from dispatch.graph.actual import Plotter, meetings
from dispatch.graph.ahead import with_advice
from dispatch.graph.axis import Axis
from dispatch.graph.booked import with_timetable
from dispatch.graph.closures import closures
from dispatch.graph.record import record_around
from dispatch.graph.sheet import Sheet
from interlocking.verdict import Scene
from journal.models import Journal
from journal.revisions import layout_on


def sheet_of(journal: Journal, scene: Scene, day: date) -> Sheet:
    """Return a day's sheet, with the line as it was at the end of that day."""
    axis = Axis(
        layout_on(journal, day) or scene.layout, layout_on(journal, day - timedelta(days=1))
    )
    record = record_around(journal, day)
    plotter = Plotter(axis, record)
    traces = list(plotter.traces(scene.state, scene.now))
    sheet = Sheet(
        axis,
        day,
        scene.now,
        tuple(with_timetable(journal, scene, day, traces)),
        tuple(closures(axis, record, scene.state, scene.now)),
        (*meetings(axis, traces), *plotter.symbols),
    )
    first, last = sheet.limits
    return with_advice(sheet, scene, outlook(scene)) if first <= scene.now <= last else sheet
