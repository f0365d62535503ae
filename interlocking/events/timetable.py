"""What a changed timetable does to the board."""

from datetime import date

from interlocking.events.base import TrainEvent
from interlocking.events.trains import CrossingEvent


class TrainWithdrawn(TrainEvent, name="train_withdrawn"):
    """Unlike a cancelled train, it opens again if the timetable has it."""

    day: date


class CrossingUnbooked(CrossingEvent, name="crossing_unbooked"):
    """No crew knew of it yet, so no order is owed."""
