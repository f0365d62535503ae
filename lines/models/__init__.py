from django.db.models import Model

from lines.models import detectors, directory, layout
from lines.models.detectors import *
from lines.models.directory import *
from lines.models.layout import *
from lines.models.timetable import *

PARTS: dict[str, type[Model]] = {
    "desks": layout.Desk,
    "places": layout.Place,
    "tracks": layout.Track,
    "signals": layout.Signal,
    "points": layout.Points,
    "sections": layout.Section,
    "level_crossings": layout.LevelCrossing,
    "flat_crossings": layout.FlatCrossing,
    "keys": layout.Key,
    "detectors": detectors.Detector,
    "alarm_limits": detectors.AlarmLimit,
    "alarm_stops": detectors.AlarmStop,
    "directory": directory.Contact,
}
"""This gives the model for each list of parts, by the list's name in a layout or a line file."""
DETECTOR_PARTS = ("detectors", "alarm_limits", "alarm_stops")
