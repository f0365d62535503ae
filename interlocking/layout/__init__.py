"""This package describes a line as data. It holds all that differs, so no rule names a station."""

from interlocking.layout.detectors import *
from interlocking.layout.line import *
from interlocking.layout.parts import *
