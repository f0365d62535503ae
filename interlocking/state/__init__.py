"""This package defines what is known of a line at one moment, in immutable, hashable values."""

from interlocking.state.alarms import *
from interlocking.state.line import *
from interlocking.state.office import *
from interlocking.state.trains import *
from interlocking.state.works import *
