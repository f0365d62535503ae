"""A result is the answer to a command, whether it came from a dialog, the API or a drill."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dispatch.core.texts.reasons import rule_of, text_of
from interlocking.events import DetectorRead, Event
from interlocking.layout import Layout
from interlocking.verdict import Condition, Outcome, Reason


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    reasons: tuple[Reason, ...] = ()
    warnings: tuple[Reason, ...] = ()
    words: str = ""
    text: str = ""
    """This is the text of the journal entry."""
    entry: int | None = None
    conditions: tuple[Condition, ...] = ()
    layout: Layout | None = None
    events: tuple[Event, ...] = ()
    answer: Mapping[str, Any] = field(default_factory=dict)
    """This is filled in only if the command was a question."""

    def as_json(self) -> dict[str, Any]:
        """Return the public form. Its texts are translated, but the words stay Hungarian."""
        optional = {
            "reasons": [self._reason_as_json(reason) for reason in self.reasons],
            "warnings": [self._reason_as_json(warning) for warning in self.warnings],
            "words": self.words,
            "entry": self.entry,
        }
        given = {key: value for key, value in optional.items() if value}
        return {"outcome": self.outcome} | given | self._reading_fields() | dict(self.answer)

    def _reading_fields(self) -> dict[str, Any]:
        for event in self.events:
            if isinstance(event, DetectorRead):
                spots = dict.fromkeys((f.level, f.of.vehicle, f.of.axle) for f in event.findings)
                alarms = [dict(zip(("level", "vehicle", "axle"), x, strict=True)) for x in spots]
                return {"alarms": alarms, "stop": event.stop}
        return {}

    def _reason_as_json(self, reason: Reason) -> dict[str, str]:
        text, rule = text_of(reason), rule_of(self.layout, reason)
        if name := reason.facts.get("field"):
            return {"code": reason.code, "text": f"{name}: {text}", "rule": rule, "field": name}
        return {"code": reason.code, "text": text, "rule": rule}
