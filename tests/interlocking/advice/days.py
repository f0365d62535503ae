from datetime import UTC, datetime

from interlocking.times import RAILWAY_TIME
from lines import shipped
from lines.timetable import runs_on
from tests.interlocking.sheet import Sheet


def real_day(at, code="75"):
    sheet, moment = Sheet(shipped.layout(code)), datetime.fromisoformat(at)
    sheet.now = moment.replace(tzinfo=RAILWAY_TIME).astimezone(UTC)
    sheet.wait(0, runs_on(shipped.install(code), moment.date()))
    return sheet
