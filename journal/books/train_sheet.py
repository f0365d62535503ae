"""Build the train data sheet (Vonatadatlap, annex 4.1) and the book where drivers sign for it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

from interlocking import events as e
from journal.books.desk_journal import corrected_time
from journal.books.document import Cell, Column, Document, Ref, Row, Table, Text, cell, row, strike
from journal.books.reading import Reading, having
from journal.books.runs import Run, runs_asked_for, runs_of_the_day
from journal.models import Entry

_TIMES_BEFORE_NAME = ("arrival", "departure")
_TIMES_AFTER_NAME = ("to_signal", "to_enter", "stop_reported", "arrival_reported")
_REMARKS = (
    *(e.TrainShunted, e.InstructionGiven, e.SetBackAllowed, e.StopOrdered, e.LeaveEnded),
    *(e.TrainFailed, e.FailedInStation, e.TrainRepaired),
    *(e.TrainsCoupled, e.TrainsJoined, e.WagonsCoupled),
)
_BLANK_REMARKS = 6


def train_sheet(reading: Reading) -> Document:
    tables = [table for run in runs_asked_for(reading) for table in _sheet(reading, run)]
    subtitle = reading.say("train_sheet_for", day=f"{reading.day:%Y. %m. %d.}", train=reading.item)
    return Document(reading.say("train_sheet"), subtitle, tables, landscape=True)


def hand_over_book(reading: Reading) -> Document:
    """List who handed over each sheet, which goes with the first authority's read-back (8.1.2)."""
    rows = []
    for run in runs_of_the_day(reading):
        number, route = run.opened.train, run.opened.route
        own = [entry for entry in run.entries if entry.train == number]
        handed = next((entry for entry, _ in having(own, e.ReadBackConfirmed)), None)
        drivers = [event.driver for _, event in having(own, e.CheckedIn)]
        sheet = cell(number, ref=Ref.to("train_sheet", day=reading.day, item=number), style="train")
        time = giver = driver = ""
        if handed:
            time, driver = reading.time(handed.happened_at), next(iter(drivers), "")
            giver = handed.payload.command.get("by") or handed.person
        rows.append(row(sheet, route[0], route[-1], time, giver, driver, ""))
    table = reading.table("train_sheets", (1, 1.6, 1.6, 0.9, 2.6, 2.6, 2), rows)
    return reading.document("train_sheets", table)


def _sheet(reading: Reading, run: Run) -> Iterator[Table]:
    number = run.opened.train
    times: dict[tuple[str, str], list[Text]] = defaultdict(list)
    meetings: dict[str, list[Text]] = defaultdict(list)
    for entry in run.entries:
        for event in entry.events:
            if isinstance(event, e.CrossingEvent) and number in (event.first, event.second):
                _note_meeting(meetings[event.place], event, number)
            elif isinstance(event, e.LegEvent) and event.train == number:
                _note_times(reading, times, entry, event)
    rows = []
    for place in run.opened.route:
        before = _time_cells(times[place, key] for key in _TIMES_BEFORE_NAME)
        after = _time_cells(times[place, key] for key in _TIMES_AFTER_NAME)
        rows.append(row(*before, cell(place, style="train"), *after, Cell(meetings[place]), "", ""))
    yield Table(list(_columns(reading)), rows, style="form")
    remarks = reading.table("train_sheet_remarks", (1, 14), _remarks(reading, run))
    remarks.blank_rows = max(_BLANK_REMARKS - len(remarks.rows), 1)
    yield remarks


def _note_meeting(texts: list[Text], event: e.CrossingEvent, number: str) -> None:
    other, turn = (event.second, 1) if event.first == number else (event.first, 2)
    if not isinstance(event, e.CrossingDone):
        strike(text for text in texts if text.text.startswith(f"{other} "))
    if isinstance(event, e.CrossingBooked | e.CrossingPlanned):
        texts.append(Text(f"{other} ({turn}.)"))


def _note_times(
    reading: Reading, times: dict[tuple[str, str], list[Text]], entry: Entry, event: e.LegEvent
) -> None:
    retracted = entry.number in reading.retracted
    if isinstance(event, e.LeaveCancelled | e.LeaveCutBack | e.TrainFailed) and not retracted:
        strike(times[event.to, "to_enter"])
        if not isinstance(event, e.LeaveCutBack):
            strike(times[event.to, "to_signal"])
    for place, key in _cells_of(reading, event):
        times[place, key].append(
            Text(reading.time(entry.happened_at), entry.number in reading.corrections)
        )
        if not retracted and (new_time := corrected_time(reading, entry)):
            times[place, key].append(Text(new_time))


def _cells_of(reading: Reading, event: e.LegEvent) -> Iterator[tuple[str, str]]:
    match event:
        case e.AuthorityGiven() if event.limit != "line":
            yield event.to, "to_enter" if event.limit == "station" else "to_signal"
        case e.Admitted():
            yield event.to, "to_enter"
        case e.Departed() if not event.implied:
            yield event.origin, "departure"
        case e.StoppedAtSignal():
            yield event.to, "stop_reported"
        case e.Arrived():
            yield event.to, "arrival"
            station = reading.layout.by_name.get(event.to)
            if station and station.unstaffed:
                yield event.to, "arrival_reported"


def _time_cells(columns: Iterable[list[Text]]) -> Iterator[Cell]:
    """Yield a cell of hours and a cell of minutes for each list of times."""
    for times, half in product(columns, (0, 1)):
        yield Cell([Text(time.text.split(":")[half], time.struck) for time in times])


def _columns(reading: Reading) -> Iterator[Column]:
    hour, minute, name, meeting, guard, driver = reading.say("train_sheet_columns").split("|")

    def pair(key: str) -> list[tuple[str, float, str]]:
        return [(half, 1, reading.say(f"train_sheet_{key}")) for half in (hour, minute)]

    headings = [
        *(column for key in _TIMES_BEFORE_NAME for column in pair(key)),
        (name, 2.8, ""),
        *(column for key in _TIMES_AFTER_NAME for column in pair(key)),
        *((heading, 2.8, "") for heading in (meeting, guard, driver)),
    ]
    for number, (heading, width, group) in enumerate(headings, start=1):
        yield Column(heading, width, number, group)


def _is_a_remark_for(train: str, event: e.Event) -> bool:
    if isinstance(event, e.WorkBegun | e.WorkEnded):
        return event.work.train == train
    if isinstance(event, e.TrainsCoupled | e.TrainsJoined) and event.other == train:
        return True
    has_no_column = isinstance(event, e.AuthorityGiven) and (
        event.limit == "line" or event.from_the_line
    )
    return (
        isinstance(event, e.TrainEvent)
        and event.train == train
        and (has_no_column or isinstance(event, _REMARKS))
    )


def _remarks(reading: Reading, run: Run) -> Iterator[Row]:
    """Yield the remark rows. A retracted report gets one too, so that its reason is shown."""
    number = run.opened.train
    for entry in run.entries:
        retracted = entry.number in reading.retracted and entry.train == number
        if retracted or any(_is_a_remark_for(number, event) for event in entry.events):
            yield row(reading.time(entry.happened_at), entry.text, entry=entry.number)
        for _, order in having([entry], e.OrderDelivered):
            if order.train == number:
                text = reading.say("order_remark", number=order.number, text=order.text)
                yield row(reading.time(entry.happened_at), text, entry=entry.number)
