"""The command vocabulary: one class for each `do`. A public interface; see docs/commands.md."""

from interlocking.commands.advice import *
from interlocking.commands.alarms import *
from interlocking.commands.base import *
from interlocking.commands.line_specific import *
from interlocking.commands.office import *
from interlocking.commands.trains import *
from interlocking.commands.works import *
