"""A line as data. No rule names a station: all that differs between lines is here."""

from interlocking.layout.detectors import *
from interlocking.layout.line import *
from interlocking.layout.parts import *
