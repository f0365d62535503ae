"""What a command comes to, for a dialog, the API or a drill."""

from dataclasses import dataclass
from typing import Any

from dispatch.texts.reasons import rule_of, text_of
from interlocking.layout import Layout
from interlocking.verdict import Condition, Outcome, Reason


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    reasons: tuple[Reason, ...] = ()
    warnings: tuple[Reason, ...] = ()
    words: str = ""
    text: str = ""
    """What the journal says."""
    entry: int | None = None
    conditions: tuple[Condition, ...] = ()
    layout: Layout | None = None

    def as_json(self) -> dict[str, Any]:
        """The public form. Texts are in the active language; the words are always Hungarian."""
        optional = {
            "reasons": [self._explained(reason) for reason in self.reasons],
            "warnings": [self._explained(warning) for warning in self.warnings],
            "words": self.words,
            "entry": self.entry,
        }
        return {"outcome": self.outcome} | {key: value for key, value in optional.items() if value}

    def _explained(self, reason: Reason) -> dict[str, str]:
        text, rule = text_of(reason), rule_of(self.layout, reason)
        if field := reason.facts.get("field"):
            return {"code": reason.code, "text": f"{field}: {text}", "rule": rule, "field": field}
        return {"code": reason.code, "text": text, "rule": rule}
