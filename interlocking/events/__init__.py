"""The journal stores events. Each carries all that its effect needs, so replay needs no layout.

The names and fields are a stored format: add fields with defaults, and rename nothing.
"""

from interlocking.events.base import *
from interlocking.events.crossings import *
from interlocking.events.detectors import *
from interlocking.events.equipment import *
from interlocking.events.irregularities import *
from interlocking.events.keys import *
from interlocking.events.leave import *
from interlocking.events.office import *
from interlocking.events.orders import *
from interlocking.events.reports import *
from interlocking.events.trains import *
from interlocking.events.works import *
