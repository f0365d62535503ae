"""These are the graph's texts: its legend, its labels and its tooltips."""

from collections.abc import Sequence
from datetime import date, datetime

from django.utils.translation import gettext, pgettext, pgettext_lazy

from dispatch.core.texts import labels
from dispatch.graph.sheet import Closure, Point, Symbol, Trace
from interlocking.state import Obstruction
from interlocking.times import clock_text, local
from interlocking.wording import fill

LEGEND = {
    "booked": pgettext_lazy("graph", "booked"),
    "actual": pgettext_lazy("graph", "actual"),
    "assumed": pgettext_lazy("graph", "departure not reported"),
    "irregular": pgettext_lazy("graph", "irregular"),
    "forecast": pgettext_lazy("graph", "forecast"),
    "advised": pgettext_lazy("graph", "advised"),
    "met": pgettext_lazy("graph", "crossing"),
    "meets": pgettext_lazy("graph", "expected crossing"),
    "advised-meeting": pgettext_lazy("graph", "advised crossing"),
    "irregular-report": pgettext_lazy("graph", "irregular report"),
    "corrected": pgettext_lazy("graph", "corrected entry"),
    "closed": pgettext_lazy("graph", "closed"),
    "obstruction": pgettext_lazy("graph", "obstruction"),
    "granted": pgettext_lazy("graph", "granted until"),
    "overrun": pgettext_lazy("graph", "overrun"),
    "open-work": pgettext_lazy("graph", "work, line open"),
}


def minutes(moment: datetime) -> str:
    return f"{local(moment).minute:02}"


def booked_name(trace: Trace) -> str:
    if trace.cancelled:
        return fill(pgettext("graph", "{train} cancelled"), {"train": trace.number})
    return trace.number


def train_title(trace: Trace, booked: Sequence[Point]) -> str:
    """Return a tooltip that lists each arrival and departure, with its source and its delay."""
    events = {"arrival": pgettext("graph", "arr."), "departure": pgettext("graph", "dep.")}
    lines = [booked_name(trace)]
    for point in (*trace.actual, *trace.forecast) or booked:
        if point.event:
            late = trace.minutes_late(point)
            words = (
                *(point.place, events[point.event], clock_text(point.at, trace.day)),
                f"({late:+})" if late else "",
                "" if point.source == "actual" else f"· {LEGEND[point.source]}",
            )
            lines.append(" ".join(filter(None, words)))
    return "\n".join(dict.fromkeys(lines))


def symbol_title(symbol: Symbol, day: date) -> str:
    trains = " × ".join(symbol.trains)
    return f"{LEGEND[symbol.kind]}: {trains}, {symbol.place} {clock_text(symbol.at, day)}"


def closure_names(closure: Closure, day: date) -> tuple[str, str]:
    """Return a closure's label with its times, and a shorter one without them."""
    start = clock_text(closure.start, day) if closure.start else "…"
    if isinstance(closure.work, Obstruction):
        name, cleared = gettext("Obstruction"), clock_text(closure.end, day)
        return f"{name} {start}–{'' if closure.stands else cleared}", name
    end = closure.until if closure.stands else closure.end
    kind = labels.work(closure.work.kind)
    return f"{kind} {start}–{clock_text(end, day)}", kind


def closure_title(closure: Closure, day: date) -> str:
    work = closure.work
    if isinstance(work, Obstruction):
        return "\n".join((closure_names(closure, day)[0], work.where, work.note))
    until = fill(gettext("Granted until {time}"), {"time": clock_text(work.until, day)})
    lines = (closure_names(closure, day)[0], work.where, work.holder, work.subject, until)
    return "\n".join(filter(None, lines))


def now(moment: datetime) -> str:
    return f"{gettext('now')} {clock_text(moment)}"
