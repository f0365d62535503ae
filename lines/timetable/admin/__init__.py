"""Timetables in Django's admin."""

from lines.timetable.admin import timetables, trains  # noqa: F401 (they register the pages)
