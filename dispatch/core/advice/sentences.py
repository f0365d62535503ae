"""Put advice into words."""

from django.utils.translation import gettext as _

from interlocking.advice import Advice, Change, Forecast
from interlocking.wording import fill


def headline(advice: Advice) -> str:
    """Sum up any advice, as in `Cross at Diósjenő: 32224 on time, 32215 +2; 41 minutes saved`."""
    if not advice.changes:
        return ""
    told, more = change_text(advice.best, advice.changes[0]), len(advice.changes) - 1
    others = [fill(_("with {count} more to change"), {"count": more})] if more else []
    return "; ".join([told, gain(advice), *others])


def change_text(forecast: Forecast, change: Change) -> str:
    old, new = change.old, change.new
    crossing = new or old
    assert crossing is not None
    if new is None:
        text = _("No crossing at {place}: {first}, {second}")
    elif old and old.place == new.place:
        text = _("Change the order at {place}: first {first}, then {second}")
    else:
        text = _("Cross at {place}: {first}, {second}")
    first, second = crossing.first, crossing.second
    if new:
        first = _wait_text(forecast, first, new.waits[0])
        second = _wait_text(forecast, second, new.waits[1])
    return fill(text, {"place": crossing.place, "first": first, "second": second})


def gain(advice: Advice) -> str:
    if advice.standing is None:
        return _("the trains cannot get through without it")
    saved = sum(advice.standing.delays.values()) - sum(advice.best.delays.values())
    if saved <= 0:
        return _("passenger trains gain at the others' cost")
    return fill(_("{minutes} minutes saved"), {"minutes": saved})


def lateness(minutes: int) -> str:
    return f"+{minutes}" if minutes else _("on time")


def _wait_text(forecast: Forecast, train: str, wait: int) -> str:
    """Say how many minutes the train loses at a crossing."""
    late_anyway = forecast.delays[train] and not wait
    price = _("does not wait") if late_anyway else lateness(wait)
    return f"{train} {price}"
