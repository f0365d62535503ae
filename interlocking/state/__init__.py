"""What is known of a line at one moment. Every value is immutable and hashable."""

from interlocking.state.alarms import *
from interlocking.state.line import *
from interlocking.state.office import *
from interlocking.state.trains import *
from interlocking.state.works import *
