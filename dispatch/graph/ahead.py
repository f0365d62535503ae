"""Plot the forecast and the advice, starting from where each train was last reported."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from dispatch.core.advice.sentences import headline
from dispatch.graph.axis import Axis
from dispatch.graph.sheet import Point, Sheet, Source, Symbol, SymbolKind, Trace, points_of
from interlocking.advice import Advice
from interlocking.ground.timing import ENTRY_TIME, running_time
from interlocking.state import Call, Train
from interlocking.verdict import Scene


def with_advice(sheet: Sheet, scene: Scene, advice: Advice) -> Sheet:
    """Add the forecast, and the advised paths and crossings that differ from it."""
    traces = tuple(_with_forecast(sheet.axis, scene, trace, advice) for trace in sheet.traces)
    marks = (*sheet.marks, *_meetings(sheet, advice))
    return replace(sheet, traces=traces, marks=marks, advice=headline(advice))


def _with_forecast(axis: Axis, scene: Scene, trace: Trace, advice: Advice) -> Trace:
    if not trace.on_board:
        return trace
    standing = advice.standing.paths.get(trace.number, ()) if advice.standing else ()
    best = advice.best.paths.get(trace.number, ())
    advised = best if advice.changes and best != standing else ()
    return replace(
        trace,
        forecast=_path(axis, scene, trace, standing, "forecast"),
        advised=_path(axis, scene, trace, advised, "advised"),
    )


def _path(
    axis: Axis, scene: Scene, trace: Trace, calls: Sequence[Call], source: Source
) -> tuple[Point, ...]:
    """Return the calls as points. Being in whole minutes, they are kept after the last report."""
    points = [replace(point, event="") for point in trace.actual[-1:] if calls]
    origins = {call.place: before.place for before, call in pairwise(calls)}
    for point in points_of(axis, calls, source):
        if points:
            point = replace(point, at=max(point.at, points[-1].at))
            if point.event == "arrival" and (origin := origins.get(point.place)):
                train = scene.state[trace.number]
                points += _wait_at_signal(axis, scene, train, origin, points[-1], point)
        points.append(point)
    return tuple(points)


def _wait_at_signal(
    axis: Axis, scene: Scene, train: Train, origin: str, last: Point, arrival: Point
) -> list[Point]:
    """Return the points of a wait at the signal, for a train that is let into a station late."""
    layout, signal = scene.layout, axis.signal(origin, arrival.place)
    length = abs(layout[arrival.place].middle - layout[origin].middle)
    if signal is None or not length:
        return []
    whole = running_time(layout, train, origin, arrival.place)
    to_signal, onward = (
        whole * abs(point.spot.chainage - signal.chainage) / length for point in (last, arrival)
    )
    stops, goes = max(last.at + to_signal, scene.now), arrival.at - max(onward, ENTRY_TIME)
    return [Point(at, signal, arrival.source) for at in (stops, goes) if stops < goes]


def _meetings(sheet: Sheet, advice: Advice) -> Iterator[Symbol]:
    """Yield the expected and advised crossings, except those where both trains already stand."""
    stands_at = {
        trace.number: trace.actual[-1].place
        for trace in sheet.traces
        if trace.on_board and trace.actual
    }
    expected = advice.standing.meetings if advice.standing else ()
    kept = {(x.place, x.first, x.second) for x in expected}
    advised = [x for x in advice.best.meetings if (x.place, x.first, x.second) not in kept]
    for x in (*expected, *advised):
        spot = sheet.axis.spot(x.place)
        if spot and any(stands_at.get(train) != x.place for train in x.trains):
            kind: SymbolKind = "advised-meeting" if x in advised else "meets"
            yield Symbol(kind, x.at, spot, x.place, (x.first, x.second))
