"""What the journal stores. Each event carries all that `evolve` needs, so replay needs no layout.

The names and fields are a stored format: add fields with defaults, and rename nothing.
"""

from interlocking.events.alarms import *
from interlocking.events.base import *
from interlocking.events.layout import *
from interlocking.events.line_specific import *
from interlocking.events.office import *
from interlocking.events.timetable import *
from interlocking.events.trains import *
from interlocking.events.works import *
