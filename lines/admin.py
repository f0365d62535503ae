import lines.timetable.admin  # noqa: F401
