"""Looking ahead: the forecast, the best crossings, and room for an extra train or for work.

It only suggests. Whatever is taken up goes through `decide` like any other command.
"""

from interlocking.advice.advising import Advice, Change, advise
from interlocking.advice.forecast import Forecast, Meeting
from interlocking.advice.questions import room_for
from interlocking.advice.room import Gap, Path

__all__ = ["Advice", "Change", "Forecast", "Gap", "Meeting", "Path", "advise", "room_for"]
