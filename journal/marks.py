"""Decide what an entry writes in each desk's journal (Fejrovatos előjegyzési napló; 3.3, 8.3).

Marks are worked out when the entry is written and stored in it, so that old pages stay as they
were when the layout changes.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from interlocking import events as e
from interlocking.layout import Layout, direction_of
from interlocking.state import Crossing, Duty
from interlocking.times import clock_text
from interlocking.verdict import Scene
from journal.codec import Mark
from journal.narration import sentence

STRIKE = "strike"
"""A mark with this column strikes out the permissions and authorities written for its leg."""
STRIKE_CROSSING = "strike_crossing"
"""A mark with this column strikes out the crossing with the train that its text names."""

_IN_COLUMNS = (
    e.PermissionRequested,
    e.PermissionGiven,
    e.AuthorityGiven,
    e.ReadBackConfirmed,
    e.Departed,
    e.StoppedAtSignal,
    e.Arrived,
)
_IN_OTHER_BOOKS = (e.KeysConfirmed, e.OrderDrafted, e.OrderWithdrawn, e.DetectorRead)
_FOR_EVERY_DESK = (
    *(e.IrregularReport, e.TrainFound, e.NoSuchTrain, e.JournalRestored, e.LineConfirmed),
)
_OUT_OF_COURSE = (e.StopOrdered, e.LeaveEnded, e.TrainRepaired, e.WagonsCoupled, e.TrainsJoined)


@dataclass(frozen=True)
class Writing:
    """This holds the circumstances of an entry. `scene` is the one before the entry's events."""

    scene: Scene
    page: date
    desks: frozenset[str]
    """These are the desk that wrote the entry and the desk that it was written for."""
    by: str = ""
    note: str = ""
    late: bool = False
    names: Mapping[str, str] = field(default_factory=dict)

    @property
    def time(self) -> str:
        late_mark = f" {self.scene.layout.wording['book.late_mark']}" if self.late else ""
        return clock_text(self.scene.now, self.page) + late_mark


def marks(writing: Writing, events: Iterable[e.Event]) -> Iterator[Mark]:
    layout = writing.scene.layout
    rows: dict[str, list[str]] = {}
    for event in events:
        desks = _desks(layout, event) | _desks_beside(writing.scene, event) | writing.desks
        if isinstance(event, e.LegEvent):
            for desk in sorted(_desks(layout, event)):
                yield from _cells(writing, event, desk)
        if isinstance(event, e.DutyDone) and event.duty.kind == "line_clear":
            yield from _line_clear_given(writing, event.duty)
        if isinstance(event, e.CrossingCancelled | e.CrossingPlanned):
            yield from _crossing_struck(layout, event)
        if _takes_a_free_row(layout, event) and (
            text := sentence(writing.scene, event, writing.names)
        ):
            for desk in desks:
                rows.setdefault(desk, []).append(text)
    if writing.note:
        for desk in rows.keys() or writing.desks:
            rows.setdefault(desk, []).append(writing.note)
    for desk, texts in sorted(rows.items()):
        lead = [layout.wording["record.late"]] if writing.late else []
        yield Mark(desk, text=" ".join([*lead, *texts]))


def _desks(layout: Layout, event: e.Event) -> frozenset[str]:
    if isinstance(event, e.LegEvent):
        return frozenset((layout.desk_at(event.origin), layout.desk_at(event.to)))
    if isinstance(event, e.AlarmEvent):
        return frozenset(event.alarm.desks)
    if isinstance(event, e.WatchEvent) and (detector := layout.detector(event.watch.detector)):
        return frozenset((detector.even_desk, detector.odd_desk))
    if isinstance(event, _FOR_EVERY_DESK):
        return frozenset(desk.code for desk in layout.desks)
    return frozenset(map(layout.desk_at, _stations(layout, event)))


def _desks_beside(scene: Scene, event: e.Event) -> frozenset[str]:
    """Return the desks at the ends of a train's legs, for an event that names no leg itself."""
    train = scene.state.train(event.train) if isinstance(event, _OUT_OF_COURSE) else None
    ends = (end for leg in train.legs for end in (leg.origin, leg.to)) if train else ()
    return frozenset(map(scene.layout.desk_at, (train.at, *ends) if train else ()))


def _stations(layout: Layout, event: e.Event) -> Iterator[str]:
    """Yield the stations whose desks note the event, besides the desk that writes it."""
    match event:
        case e.Noted() | e.ShiftEvent() | e.EntryCorrected() | e.DaySignedOff():
            return
        case e.KeyEvent():
            # The station that hands the key over notes it (section 4.3).
            yield event.away.place
            return
        case e.WorkEvent():
            yield from filter(None, (event.work.place, event.work.to))
        case e.FailedInStation() | e.StandsInStation() | e.StationCleared() | e.StationNotCleared():
            yield event.place
        case e.ObstructionEvent():
            held = (s for s in layout.sections if s.name in event.obstruction.sections)
            yield from (end for section in held for end in (section.start, section.end))
            yield from (place for place, _ in event.obstruction.tracks)
        case e.FaultReported() | e.FaultCleared():
            yield layout.home_of(event.fault.desk)
        case e.DutyEvent():
            duty = event.duty
            yield duty.place if duty.kind == "tell_desk" else layout.home_of(duty.desk)
    yield layout.home_of(layout.dispatcher.code)


def _crossing_struck(layout: Layout, event: e.CrossingEvent) -> Iterator[Mark]:
    for desk in layout.desks:
        for train, other in ((event.first, event.second), (event.second, event.first)):
            yield Mark(desk.code, STRIKE_CROSSING, other, train)


def _line_clear_given(writing: Writing, duty: Duty) -> Iterator[Mark]:
    """Mark the time of a line-clear report at the desk that receives it (section 8.3.1)."""
    desk = writing.scene.layout.desk_at(duty.place)
    yield Mark(desk, "line_clear", writing.time, duty.train or "", "departing")


def _takes_a_free_row(layout: Layout, event: e.Event) -> bool:
    if isinstance(event, e.CheckedIn):
        return layout.switches.check_in_in_journal
    if isinstance(event, e.Admitted):
        return bool(event.junction)
    if isinstance(event, e.AuthorityGiven):
        return event.from_the_line or bool(event.warned_of)
    if isinstance(event, e.Arrived):
        return event.no_coverage or event.returned
    if isinstance(event, e.DutyDone) and event.duty.kind == "tell_halt":
        return False
    return not isinstance(event, _IN_COLUMNS + _IN_OTHER_BOOKS)


def _cells(writing: Writing, event: e.LegEvent, desk: str) -> Iterator[Mark]:
    layout = writing.scene.layout
    home = layout.home_of(desk)
    departing = layout.walk(home, event.origin, direction_of(event.train)) is not None
    cells = [*_leave_cells(writing, event, desk), *_report_cells(writing, event, desk, departing)]
    if not cells:
        return
    route = writing.scene.state[event.train].route
    way = f"{home} – {route[-1]}" if departing else f"{route[0]} – {home}"
    if home not in route:
        way = f"{route[0]} – {route[-1]}"
    if writing.by:
        cells.append(("remark", writing.by))
    for column, text in [("way", way), *cells]:
        yield Mark(
            desk, column, text, event.train, "departing" if departing else "arriving", event.to
        )


def _leave_cells(writing: Writing, event: e.LegEvent, desk: str) -> Iterator[tuple[str, str]]:
    layout, time = writing.scene.layout, writing.time
    sends = layout.desk_at(event.origin) == desk
    match event:
        case e.PermissionRequested():
            yield "request", time
        case e.PermissionGiven():
            yield "permission", time + _limit(layout, event)
            yield from _crossings(writing.scene, event)
        case e.AuthorityGiven() if sends:
            apart = layout[event.origin].unstaffed and layout.switches.numbered_columns
            column = "unstaffed_authority" if apart else "authority"
            yield column, time + _limit(layout, event)
            yield from _crossings(writing.scene, event)
        case e.Admitted() if layout.desk_at(event.to) == desk:
            yield "admission", time
        case e.LeaveCancelled():
            yield STRIKE, ""


def _report_cells(
    writing: Writing, event: e.LegEvent, desk: str, departing: bool
) -> Iterator[tuple[str, str]]:
    layout, time = writing.scene.layout, writing.time
    dispatches = layout.desk(desk).dispatcher
    match event:
        case e.Departed() if not event.implied:
            apart = layout[event.origin].unstaffed and layout.switches.numbered_columns
            yield "unstaffed_departure" if dispatches and apart else "departure", time
        case e.StoppedAtSignal() if dispatches:
            yield "signal_stop", time
        case e.Arrived() if not event.returned:
            if event.to == layout.home_of(desk):
                yield "arrival", time
                if event.track:
                    yield "track", event.track
            if dispatches and departing and layout.switches.numbered_columns:
                half = "upper" if layout[event.to].unstaffed else "lower"
                yield f"line_clear_{half}", time
            elif layout.gives_line_clear(event.origin, event.to) or (
                dispatches and layout[event.to].unstaffed
            ):
                yield "line_clear", time


def _limit(layout: Layout, event: e.PermissionGiven | e.AuthorityGiven) -> str:
    if event.limit == "line":
        return f" {layout.wording['column.onto_the_line']}"
    found = layout.limit_signal(event.origin, event.to, direction_of(event.train))
    return f" {found[1].name}" if found and event.limit == "signal" else ""


def _crossings(scene: Scene, event: e.LegEvent) -> Iterator[tuple[str, str]]:
    for crossing in scene.state.crossings_of(event.train, event.to):
        yield "crossing", crossing_cell(crossing, event.train)


def crossing_cell(crossing: Crossing, train: str) -> str:
    """Name the other train, the place and this train's turn to enter: `32227 Szokolya (2.)`."""
    turn = 1 if crossing.first == train else 2
    return f"{crossing.partner_of(train)} {crossing.place} ({turn}.)"
