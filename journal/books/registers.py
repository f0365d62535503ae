"""These are the small books: the registers of keys, faults, check-ins and shifts."""

from collections import Counter
from collections.abc import Iterator

from interlocking import events as e
from interlocking.keys.lending import lies_at
from interlocking.office.situation import fault_name
from interlocking.spelling import fold
from interlocking.times import dated
from journal.books.document import Document, Row, cell, row
from journal.books.reading import Reading, having
from journal.models import OF_A_FAULT, Entry

_KEY_COMMANDS = (
    "give_narrow_gauge_consent",
    "count_back",
    "report_serving",
    "lend_key",
    "pass_key",
    "return_key",
    "confirm_keys",
    "release_lock",
    "report_shunting_ended",
    "hand_over_work",
)


def key_register(reading: Reading) -> Document:
    """Show where every key is now, each station's stock (2.3) and the day's handovers."""
    scene, wording = reading.scene, reading.layout.wording
    belongs = Counter((key.place, key.kind) for key in reading.layout.keys)
    present = Counter((lies_at(scene, key), key.kind) for key in reading.layout.keys)
    stock = [
        row(
            place,
            wording[f"key.{kind}"],
            count,
            present[place, kind],
            style="short" if present[place, kind] < count else "",
        )
        for (place, kind), count in belongs.items()
    ]
    moves = [
        row(
            reading.time(entry.happened_at),
            event.away.key,
            *_handover_cells(reading, entry, event),
            "",
            entry=entry.number,
        )
        for entry, event in having(reading.entries(), e.KeyEvent)
        if not isinstance(event, e.KeyOverdue)
    ]
    now = dated(scene.now)
    return reading.document(
        "keys",
        reading.table(
            "key_moves", (1.1, 3, 2.4, 2.4, 2.8, 2.4), moves, caption=reading.say("key_moves")
        ),
        reading.table(
            "keys",
            (3, 1.7, 2.8, 1.9, 2.8),
            _key_rows(reading),
            caption=reading.say("keys_now", now=now),
        ),
        reading.table("key_stock", (2, 2, 1, 1), stock, caption=reading.say("key_stock", now=now)),
    )


def _handover_cells(reading: Reading, entry: Entry, event: e.KeyEvent) -> tuple[object, ...]:
    """Return the cells that say who gave the key, who took it and who acknowledged that."""
    source = event.previous if isinstance(event, e.KeyPassed | e.KeyReturned) else event.away.place
    implied = isinstance(event, e.KeyLent) and event.implied
    witness = reading.say("key_implied") if implied else entry.payload.command.get("by")
    return (
        source,
        cell(event.away.holder or event.away.place, event.away.train),
        cell(entry.person, witness),
    )


def _key_rows(reading: Reading) -> Iterator[Row]:
    for key in reading.layout.keys:
        away = reading.scene.state.key(key.name)
        if away is None:
            yield row(key.name, key.place, reading.say("key_home"), "", "")
            continue
        moved = reading.journal.entries.filter(
            kind__in=_KEY_COMMANDS, happened_at=away.since
        ).last()
        holder = cell(away.holder or away.place, away.train)
        yield row(
            key.name, key.place, holder, dated(away.since), moved and moved.person, style="short"
        )


def fault_book(reading: Reading) -> Document:
    """List this desk's faults that were open at any time during the day (section 11.2)."""
    entries = reading.journal.entries
    history = list(entries.filter(stored_payload__contains=OF_A_FAULT))
    cleared = {event.fault.number: entry for entry, event in having(history, e.FaultCleared)}
    rows = []
    own = (pair for pair in having(history, e.FaultReported) if pair[1].fault.desk == reading.desk)
    for serial, (entry, event) in enumerate(own, start=1):
        fault, end = event.fault, cleared.get(event.fault.number)
        if entry.day > reading.day or (end and end.day < reading.day):
            continue
        later = entries.filter(
            number__gt=entry.number, kind="complete_duty", folded_text__contains=fold(fault.device)
        )
        duties = having(later.iterator(), e.DutyDone)
        passed_on = next((x for x, done in duties if done.duty.fault == fault.number), None)
        told = entry.payload.command.get("note") if entry.kind == "report_fault" else entry.text
        what = cell(fault_name(reading.layout, fault), told)
        cells = (serial, _signature(entry), what, _signature(passed_on), _signature(end))
        rows.append(row(*cells, entry=entry.number))
    table = reading.table("faults", (0.8, 2.6, 3.4, 2.6, 2.6), rows)
    return reading.document("faults", table, of=reading.layout.desk(reading.desk).name)


def check_in_register(reading: Reading) -> Document:
    """List the crews that checked in during the day (section 3.2)."""
    rows = [
        row(
            reading.time(entry.happened_at),
            cell(event.train, style="train"),
            cell(event.driver, event.shunting_leader),
            event.phone,
            cell(entry.person, *(warning.text for warning in entry.payload.warnings)),
            entry=entry.number,
        )
        for entry, event in having(reading.entries(kind="check_in"), e.CheckedIn)
    ]
    return reading.document("check_ins", reading.table("check_ins", (0.9, 0.9, 3, 2, 3.4), rows))


def shift_book(reading: Reading) -> Document:
    entries = reading.entries(kind__in=("take_desk", "offer_desk"))
    rows = [
        row(
            reading.time(entry.happened_at),
            entry.text,
            cell(*event.situation or ["–"], style="even"),
            entry=entry.number,
        )
        for entry, event in having(entries, e.ShiftEvent)
        if event.shift.desk == reading.desk
    ]
    table = reading.table("shifts", (0.9, 3.4, 7), rows)
    return reading.document("shifts", table, of=reading.layout.desk(reading.desk).name)


def _signature(entry: Entry | None) -> object:
    if entry is None:
        return ""
    return cell(dated(entry.happened_at), entry.payload.command.get("by"), entry.person)
