"""The forecast and the advice, carried on from where each train was last reported."""

from collections.abc import Iterator
from dataclasses import replace

from dispatch.advice.sentences import headline
from dispatch.graph.sheet import Mark, MarkKind, Point, Sheet, Source, Trace, points_of
from interlocking.advice import Advice, Forecast


def with_advice(sheet: Sheet, advice: Advice) -> Sheet:
    """An advised path or crossing is drawn only where it differs from the forecast's."""
    traces = tuple(_looking_ahead(sheet, trace, advice) for trace in sheet.traces)
    marks = (*sheet.marks, *_meetings(sheet, advice))
    return replace(sheet, traces=traces, marks=marks, advice=headline(advice))


def _looking_ahead(sheet: Sheet, trace: Trace, advice: Advice) -> Trace:
    if not trace.on_board:
        return trace
    standing, number = advice.standing, trace.number
    differs = standing is None or standing.paths.get(number) != advice.best.paths.get(number)
    return replace(
        trace,
        forecast=_path(sheet, trace, standing, "forecast") if standing else (),
        advised=_path(sheet, trace, advice.best, "advised") if differs and advice.changes else (),
    )


def _path(sheet: Sheet, trace: Trace, forecast: Forecast, source: Source) -> tuple[Point, ...]:
    """A forecast is in whole minutes, so it is kept from starting before the last report."""
    ahead = list(points_of(sheet.axis, forecast.paths.get(trace.number, ()), source))
    if not (ahead and trace.actual):
        return tuple(ahead)
    last = replace(trace.actual[-1], event="")
    return (last, *(replace(point, at=max(point.at, last.at)) for point in ahead))


def _meetings(sheet: Sheet, advice: Advice) -> Iterator[Mark]:
    """Two trains that both stand there already have met, and are marked so."""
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
            kind: MarkKind = "advised-meeting" if x in advised else "meets"
            yield Mark(kind, x.at, spot, x.place, (x.first, x.second))
