"""This package has one class for each command. docs/commands.md describes them for API users."""

from interlocking.commands.advice import *
from interlocking.commands.base import *
from interlocking.commands.crossings import *
from interlocking.commands.detectors import *
from interlocking.commands.equipment import *
from interlocking.commands.keys import *
from interlocking.commands.leave import *
from interlocking.commands.office import *
from interlocking.commands.orders import *
from interlocking.commands.reports import *
from interlocking.commands.trains import *
from interlocking.commands.works import *
