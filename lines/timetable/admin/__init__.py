"""Importing these modules registers the timetable pages in Django's admin."""

from lines.timetable.admin import timetables, trains  # noqa: F401
