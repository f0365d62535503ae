"""Where an entry goes in each desk's Fejrovatos előjegyzési napló (3.3, 8.3).

Marks are worked out when the entry is written and stored in it, so that old pages stay as they
were when the layout changes.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from interlocking import events as e
from interlocking.layout import Layout, direction_of
from interlocking.verdict import Scene
from journal.clock import clock_text
from journal.codec import Mark
from journal.narration import gives_line_clear, sentence

STRIKE = "strike"
"""Not a column: strikes through the leave that stands in the row for that leg."""

_IN_COLUMNS = (
    e.PermissionRequested,
    e.PermissionGiven,
    e.AuthorityGiven,
    e.ReadBackConfirmed,
    e.Admitted,
    e.Departed,
    e.StoppedAtSignal,
    e.Arrived,
)
_IN_OTHER_BOOKS = (e.CheckedIn, e.KeysConfirmed, e.OrderDrafted)


@dataclass(frozen=True)
class Writing:
    """The circumstances of an entry. The scene is the one before its events."""

    scene: Scene
    page: date
    desks: frozenset[str]
    """The desk that wrote it, and the desk that it was written for."""
    by: str = ""
    note: str = ""


def marks(writing: Writing, events: Iterable[e.Event]) -> Iterator[Mark]:
    layout = writing.scene.layout
    rows: dict[str, list[str]] = {}
    for event in events:
        desks = _desks(layout, event) | writing.desks
        if isinstance(event, e.LegEvent):
            for desk in sorted(_desks(layout, event)):
                yield from _cells(writing, event, desk)
        if _takes_a_free_row(event) and (text := sentence(layout, event)):
            for desk in desks:
                rows.setdefault(desk, []).append(text)
    if writing.note:
        for desk in rows.keys() or writing.desks:
            rows.setdefault(desk, []).append(writing.note)
    for desk, texts in sorted(rows.items()):
        yield Mark(desk, text=" ".join(texts))


def _desks(layout: Layout, event: e.Event) -> frozenset[str]:
    if isinstance(event, e.LegEvent):
        return frozenset((layout.desk_at(event.origin), layout.desk_at(event.to)))
    if isinstance(event, e.IrregularReport | e.TrainFound | e.NoSuchTrain):
        return frozenset(desk.code for desk in layout.desks)
    return frozenset() if isinstance(event, e.Noted) else frozenset([layout.dispatcher.code])


def _takes_a_free_row(event: e.Event) -> bool:
    if isinstance(event, e.Arrived):
        return event.no_coverage or event.returned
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
    layout, time = writing.scene.layout, clock_text(writing.scene.now, writing.page)
    sends = layout.desk_at(event.origin) == desk
    match event:
        case e.PermissionRequested():
            yield "request", time
        case e.PermissionGiven():
            yield "permission", time + _limit(layout, event)
            yield from _crossings(writing.scene, event)
        case e.AuthorityGiven() if sends:
            column = "unstaffed_authority" if layout[event.origin].unstaffed else "authority"
            yield column, time + _limit(layout, event)
            yield from _crossings(writing.scene, event)
        case e.Admitted() if layout.desk_at(event.to) == desk:
            yield "admission", time
        case e.LeaveCancelled():
            yield STRIKE, ""


def _report_cells(
    writing: Writing, event: e.LegEvent, desk: str, departing: bool
) -> Iterator[tuple[str, str]]:
    layout, time = writing.scene.layout, clock_text(writing.scene.now, writing.page)
    dispatches = layout.desk(desk).dispatcher
    match event:
        case e.Departed() if not event.implied:
            unstaffed = dispatches and layout[event.origin].unstaffed
            yield "unstaffed_departure" if unstaffed else "departure", time
        case e.StoppedAtSignal() if dispatches:
            yield "signal_stop", time
        case e.Arrived() if not event.returned:
            if event.to == layout.home_of(desk):
                yield "arrival", time
                if event.track:
                    yield "track", event.track
            if dispatches and departing:
                half = "upper" if layout[event.to].unstaffed else "lower"
                yield f"line_clear_{half}", time
            elif gives_line_clear(layout, event) or (dispatches and layout[event.to].unstaffed):
                yield "line_clear", time


def _limit(layout: Layout, event: e.PermissionGiven | e.AuthorityGiven) -> str:
    signal = layout[event.to].check_signal(direction_of(event.train))
    return f" {signal.name}" if signal and event.limit == "signal" else ""


def _crossings(scene: Scene, event: e.LegEvent) -> Iterator[tuple[str, str]]:
    for crossing in scene.state.crossings_of(event.train, event.to):
        turn = 1 if crossing.first == event.train else 2
        yield "crossing", f"{crossing.partner_of(event.train)} {crossing.place} ({turn}.)"
