"""This module lists who does what about an alarm, and in which order (2.5, 2.6, 3.5, 3.6)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from interlocking.detectors.classify import HEAT, OVERLOAD
from interlocking.detectors.sentences import alarm_facts, findings_text
from interlocking.layout import AlarmStop, Direction, Layout, direction_of
from interlocking.state import AT_ONCE, Alarm
from interlocking.times import dated
from interlocking.wording import phrase

_UNEVEN = ("R4", "R4T")


@dataclass(frozen=True)
class AlarmStep:
    name: str
    desk: str
    words: str
    section: str
    to: str = ""
    """This names the desk or the e-mail address that is told."""


def direction(alarm: Alarm) -> Direction | None:
    return direction_of(alarm.train) if alarm.train else None


def stops(layout: Layout, alarm: Alarm, *, fallback: bool) -> list[AlarmStop]:
    wanted = (direction(alarm), fallback)
    return [stop for stop in layout.alarm_stops if (stop.direction, stop.fallback) == wanted]


def routed(layout: Layout, alarm: Alarm) -> Alarm:
    """Fill in an alarm's desks and where its train stops: at once, if no station is known."""
    detector = layout.detector(alarm.detector)
    desk = detector.desk_for(direction(alarm)) if detector else layout.dispatcher.code
    first = next(iter(stops(layout, alarm, fallback=False)), None)
    stop = first.station if first and alarm.level != "red" else AT_ONCE
    nearest = (each.desk for each in layout.alarm_stops if not each.fallback)
    return replace(
        alarm,
        desk=desk,
        desks=tuple(dict.fromkeys((desk, *nearest, layout.dispatcher.code, *alarm.desks))),
        stop=stop if alarm.stopping else None,
        stop_desk=first.desk if first else desk,
        too_late=False,
    )


def only_r1(alarm: Alarm) -> bool:
    return {finding.level for finding in alarm.stopping} == {"R1"}


def steps(layout: Layout, alarm: Alarm) -> list[AlarmStep]:
    facts = alarm_facts(layout, alarm) | {"point": alarm.goes_on_to or "–"}

    def say(*keys: str) -> str:
        return " ".join(phrase(layout, f"step.{key}", **facts) for key in keys)

    found = []
    if alarm.stop:
        plan = _at_once(alarm) if alarm.stop == AT_ONCE else _at_a_station(alarm)
        found += [AlarmStep(name, desk, say(*keys), section) for name, desk, section, keys in plan]
        if alarm.desk != alarm.stop_desk:
            to = layout.desk(alarm.stop_desk).name
            found.insert(
                0, AlarmStep("instruct", alarm.desk, say("instruct"), found[0].section, to)
            )
        section = "2.6" if alarm.level in HEAT else "3.6"
        found.append(AlarmStep("tell_controller", alarm.desk, say("tell_controller"), section))
    if alarm.order:
        found.append(AlarmStep("hand_order", alarm.stop_desk, alarm.order, "3.5.1.1"))
    if alarm.goes_on_to:
        found.append(AlarmStep("tell_stations", alarm.stop_desk, say("tell_stations"), "3.5.1"))
    return [*found, *_email(layout, alarm), *_after_the_inspection(layout, alarm)]


def steps_left(layout: Layout, alarm: Alarm) -> list[AlarmStep]:
    return [step for step in steps(layout, alarm) if step.name not in alarm.done]


_Plan = Iterator[tuple[str, str, str, list[str]]]


def _at_once(alarm: Alarm) -> _Plan:
    signals = "stop_coming" if alarm.desk == alarm.stop_desk else "stop_at_once"
    yield "stop", alarm.stop_desk, "2.5.2", [signals]
    yield "tell_crew", alarm.desk, "2.5.2", ["crew_at_once"]


def _at_a_station(alarm: Alarm) -> _Plan:
    levels = {finding.level for finding in alarm.stopping}
    hot, uneven = not levels.isdisjoint(HEAT), not levels.isdisjoint(_UNEVEN)
    section = "2.5.1" if hot else "3.5.2" if uneven else "3.5.3" if "R5" in levels else "3.5.1"
    yield "stop", alarm.stop_desk, section, ["stop", *_entry_terms(alarm)]
    yield "tell_crew", alarm.stop_desk, section, ["crew", *_speeds(alarm)]


def _entry_terms(alarm: Alarm) -> list[str]:
    """Return the wording keys for how the train enters a station, for each kind of finding."""
    levels = {finding.level for finding in alarm.stopping}
    terms = {
        "at_entry_signal": alarm.too_late and not levels.isdisjoint(HEAT),
        "enters_freely": levels.issubset(HEAT) and not alarm.too_late and alarm.stop != AT_ONCE,
        "enters_overloaded": not levels.isdisjoint((*OVERLOAD, "R5")),
        "enters_uneven": not levels.isdisjoint(_UNEVEN),
    }
    return [key for key in terms if terms[key]]


def _speeds(alarm: Alarm) -> list[str]:
    speeds = {"at_entry_signal": "speeds_hot", "enters_uneven": "speeds_uneven"}
    return [speeds[term] for term in _entry_terms(alarm) if term in speeds]


def _email(layout: Layout, alarm: Alarm) -> Iterator[AlarmStep]:
    """3.5.1: an overload that is waived without a permit is reported by e-mail."""
    reported = [f for f in alarm.findings if f.waiver in ("not_freight", "engine")]
    if reported and not any(finding.level in OVERLOAD for finding in alarm.stopping):
        detector = layout.detector("wheel_load")
        facts = {"what": findings_text(layout, reported), "time": dated(reported[0].at)}
        words = phrase(layout, "step.email", **alarm_facts(layout, alarm) | facts, line=layout.code)
        yield AlarmStep("email", alarm.desk, words, "3.5.1", detector.email if detector else "")


def _after_the_inspection(layout: Layout, alarm: Alarm) -> Iterator[AlarmStep]:
    if alarm.inspection:
        facts = alarm_facts(layout, alarm) | {"finding": alarm.inspection}
        desk = alarm.desk if alarm.stop == AT_ONCE else alarm.stop_desk
        section = "2.6" if alarm.level in HEAT else "3.6"
        # A train that was stopped on the open line has yet to enter a station.
        terms = (*_entry_terms(alarm), *_speeds(alarm)) if alarm.stop == AT_ONCE else ()
        words = (phrase(layout, f"step.{key}", **facts) for key in ("tell_result", *terms))
        yield AlarmStep("tell_result", desk, " ".join(words), section)
