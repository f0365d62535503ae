"""The railway as data: places, sections, tracks, signals, desks, wording and timetables."""
