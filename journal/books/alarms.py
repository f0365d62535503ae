"""These books list a day's detector alarms and give each alarm a sheet (sections 2.6, 3.6)."""

from collections import defaultdict
from collections.abc import Iterable

from interlocking import events as e
from interlocking.detectors.sentences import alarm_facts, figure
from interlocking.state import Finding
from interlocking.times import dated
from journal.books.document import Document, Ref, Row, cell, row
from journal.books.reading import NoSuchPageError, Reading, having
from journal.models import OF_AN_ALARM, Entry

_History = list[tuple[Entry, e.AlarmEvent]]


def alarm_register(reading: Reading) -> Document:
    """List the alarms that were open at any time during the day."""
    rows = []
    for number, history in _histories(reading).items():
        (first, _), (last, latest) = history[0], history[-1]
        ended = isinstance(latest, e.AlarmEnded)
        if first.day <= reading.day and not (ended and last.day < reading.day):
            facts = alarm_facts(reading.layout, latest.alarm)
            rows.append(
                row(
                    cell(number, ref=Ref.to("alarm", item=number, day=first.day)),
                    reading.time(first.happened_at),
                    cell(latest.alarm.train, style="train"),
                    facts["what"],
                    facts["action"],
                    _time_until(reading, history, e.AlarmAcknowledged),
                    _time_until(reading, history, e.AlarmEnded),
                )
            )
    table = reading.table("alarms", (0.6, 0.9, 0.9, 6, 2.4, 2, 2), rows)
    return reading.document("alarms", table, landscape=True)


def alarm_sheet(reading: Reading) -> Document:
    by_number = {str(number): history for number, history in _histories(reading).items()}
    if reading.item not in by_number:
        raise NoSuchPageError
    history = by_number[reading.item]
    alarm = history[-1][1].alarm
    entries = {entry.number: entry for entry, _ in history}.values()
    done = (
        row(dated(x.happened_at), x.text, cell(x.person, x.desk), entry=x.number) for x in entries
    )
    widths = (1, 1.5, 0.8, 1, 2.4, 1.1, 1.3, 1.6, 1.5)
    return reading.document(
        "alarm",
        reading.table("alarm_findings", widths, _findings(reading, alarm.findings)),
        reading.table("alarm_steps", (1.8, 7, 2.2), done),
        of=reading.say("alarm_title", **alarm_facts(reading.layout, alarm)),
    )


def _histories(reading: Reading) -> dict[int, _History]:
    entries = reading.journal.entries.filter(stored_payload__contains=OF_AN_ALARM)
    found = defaultdict(list)
    for entry, event in having(entries, e.AlarmEvent):
        found[event.alarm.number].append((entry, event))
    return found


def _time_until(reading: Reading, history: _History, kind: type[e.AlarmEvent]) -> object:
    entry = next((entry for entry, event in history if isinstance(event, kind)), None)
    ignored = kind is e.AlarmAcknowledged and any(event.alarm.escalated for _, event in history)
    remark = reading.say("alarm_escalated") if ignored else ""
    if entry is None:
        ended = isinstance(history[-1][1], e.AlarmEnded)
        return cell("–" if ended else reading.say("alarm_stands"), remark)
    took = round((entry.written_at - history[0][0].written_at).total_seconds())
    return cell(
        reading.say("duration", minutes=took // 60, seconds=took % 60), entry.person, remark
    )


def _findings(reading: Reading, findings: Iterable[Finding]) -> Iterable[Row]:
    wording = reading.layout.wording
    for finding in findings:
        of = finding.of
        earlier = (f"{reading.time(at)}: {figure(of.measure, x)}" for at, x in finding.earlier)
        yield row(
            reading.time(finding.at),
            wording[f"level.{finding.level}"],
            of.vehicle,
            of.axle,
            wording[f"measure.{of.measure}"],
            figure(of.measure, of.value),
            figure(of.measure, finding.limit),
            cell(*earlier, style="even"),
            cell(finding.waiver and wording[f"waiver.{finding.waiver}"], finding.permit),
        )
