"""This app stores each line's places, sections, tracks, signals, desks, wording and timetables."""
