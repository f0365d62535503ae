"""This module puts an alarm into Hungarian words."""

from collections.abc import Iterable

from interlocking.layout import Layout, Measure
from interlocking.state import AT_ONCE, Alarm, Finding
from interlocking.wording import phrase

_UNITS = {"c": "°C", "t": "t", "pct": "%"}
_MAX_LISTED = 6


def figure(measure: Measure, value: float, decimal: str = ",") -> str:
    return f"{round(value, 3):g} {unit(measure)}".replace(".", decimal).strip()


def unit(measure: str) -> str:
    return _UNITS.get(measure.rpartition("_")[2], "")


def finding_text(layout: Layout, finding: Finding) -> str:
    of = finding.of
    text = phrase(
        layout,
        "alarm.of_axle" if of.axle else "alarm.of_vehicle",
        level=layout.wording[f"level.{finding.level}"],
        vehicle=of.vehicle,
        axle=of.axle,
        measure=layout.wording[f"measure.{of.measure}"],
        value=figure(of.measure, of.value),
        limit=figure(of.measure, finding.limit),
    )
    return f"{text}, {layout.wording[f'waiver.{finding.waiver}']}" if finding.waiver else text


def findings_text(layout: Layout, findings: Iterable[Finding]) -> str:
    texts = [finding_text(layout, finding) for finding in findings]
    if more := len(texts[_MAX_LISTED:]):
        texts[_MAX_LISTED:] = [phrase(layout, "alarm.more", count=more)]
    return "; ".join(texts)


def train_text(layout: Layout, train: str | None) -> str:
    return phrase(layout, "alarm.train" if train else "alarm.no_train", train=train)


def alarm_facts(layout: Layout, alarm: Alarm) -> dict[str, str]:
    """Return the values that fill the blanks of every text about an alarm."""
    key = {None: "goes_on", AT_ONCE: "stop_now"}.get(alarm.stop, "stop_at")
    return {
        "number": str(alarm.number),
        "who": train_text(layout, alarm.train),
        "what": findings_text(layout, alarm.findings),
        "action": phrase(layout, f"alarm.{key}", stop=alarm.stop),
        "device": layout.wording[f"device.{alarm.detector}"],
        "stop": alarm.stop or "",
    }
