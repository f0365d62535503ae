"""Sheets and drawings in the terms in which a dispatcher would read them off."""

from datetime import date, datetime

from dispatch.core import service
from dispatch.drills.runner import Drill
from dispatch.graph.day import sheet_of
from dispatch.graph.drawing import draw
from dispatch.graph.frame import Frame
from dispatch.graph.shapes import Text
from interlocking.times import RAILWAY_TIME, clock_text
from tests.paths import DRILLS


def run(path):
    drill = Drill()
    for number, text in enumerate((DRILLS / path).read_text().splitlines()):
        assert drill.run(number, text).as_expected
    return drill


def moment(text):
    return datetime.fromisoformat(text).replace(tzinfo=RAILWAY_TIME)


def sheet(drill, day=None, now=None):
    journal = drill.journal
    journal.refresh_from_db()
    journal.line.refresh_from_db()
    scene = service.scene_of(journal, moment(now) if now else drill.now)
    return sheet_of(journal, scene, date.fromisoformat(day) if day else scene.today)


def trace(sheet, number, day=None):
    (found,) = (t for t in sheet.traces if (t.number, t.day) == (number, day or sheet.day))
    return found


def told(points):
    """Each point's time, with its place or else its chainage in metres."""
    return [(clock_text(point.at), point.place or point.spot.chainage) for point in points]


def marks(sheet, kind):
    return [(clock_text(m.at), m.place, *m.trains) for m in sheet.marks if m.kind == kind]


def drawing(sheet, hours=None, size=(1348, 610)):
    return draw(sheet, Frame(sheet.axis, *(hours or sheet.working_hours), *size))


def words(shapes):
    return [shape.text for shape in shapes if isinstance(shape, Text)]
