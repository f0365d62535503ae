from lines.models.layout import *
from lines.models.timetable import *
