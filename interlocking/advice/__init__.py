"""This package forecasts the traffic, and finds the best crossings and room for trains or work.

It only makes suggestions. Advice that is taken up goes through `decide` like any other command.
"""

from interlocking.advice.advising import Advice, Change, advise
from interlocking.advice.forecast import Forecast, Meeting
from interlocking.advice.questions import room_for
from interlocking.advice.room import Gap, Path

__all__ = ["Advice", "Change", "Forecast", "Gap", "Meeting", "Path", "advise", "room_for"]
