"""This package reads, checks and stores timetables, and lists the runs of an operating day."""

from lines.timetable.days import is_working_day
from lines.timetable.runs import runs_on

__all__ = ["is_working_day", "runs_on"]
