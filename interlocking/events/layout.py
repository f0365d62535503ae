"""What an admin does to a line in service."""

from interlocking.events.base import Event


class LayoutEvent(Event):
    person: str
    revision: str


class LineOpened(LayoutEvent, name="line_opened"):
    pass


class LineChanged(LayoutEvent, name="line_changed"):
    changes: str
