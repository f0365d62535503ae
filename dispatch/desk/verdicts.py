"""A verdict is a result as a dialog shows it: the conditions, and what would clear the way."""

from dataclasses import dataclass

from dispatch.core.access import Viewer
from dispatch.core.results import Result
from dispatch.core.texts import labels
from dispatch.core.texts.reasons import rule_of, text_of
from dispatch.desk import contacts
from dispatch.desk.challenges import DOUBTS, Challenge
from dispatch.desk.links import Link, link
from interlocking import commands as c
from interlocking.verdict import Reason, Scene

_DANGERS = ("stop_train", "warn_train")
_TO_BE_TOLD = ("warn_holder", "wreck_inside", "tell_of_meeting")


@dataclass(frozen=True)
class Obstacle:
    text: str
    rule: str
    remedy: Link | None
    callees: list[contacts.Callee]


@dataclass(frozen=True)
class Verdict:
    outcome: str
    obstacles: list[Obstacle]
    met: list[str]
    warnings: list[Obstacle]
    endangered: list[Obstacle]
    """These warnings name a train to stop or to warn."""
    challenge: Challenge | None


def verdict(
    scene: Scene, viewer: Viewer, result: Result, challenge: Challenge | None = None
) -> Verdict | None:
    """Return the verdict, or None for invalid input, whose errors are shown at the fields."""
    if result.outcome == "invalid":
        return None
    offered: set[object] = set()

    def explain(reason: Reason) -> Obstacle:
        action = reason.remedy
        if result.outcome == "refused" and action and c.BY_NAME[action.do].is_statement():
            # Only somebody who can see may say that the way is clear, so they are to be asked.
            action = None
        remedy = link(viewer, scene, action)
        if remedy and remedy.url in offered:
            remedy = None
        offered.update([remedy.url] if remedy else [])
        to_ring = reason in result.reasons or reason.code in (*_DANGERS, *_TO_BE_TOLD)
        callees = contacts.for_reason(scene, viewer, reason) if to_ring else []
        callees = [callee for callee in callees if callee not in offered]
        offered.update(callees)
        return Obstacle(text_of(reason), rule_of(scene.layout, reason), remedy, callees)

    told_apart = (*_DANGERS, *(DOUBTS if challenge else ()))
    return Verdict(
        result.outcome,
        [explain(reason) for reason in result.reasons],
        [labels.condition(each.name) for each in result.conditions if not each.obstacles],
        [explain(warning) for warning in result.warnings if warning.code not in told_apart],
        [explain(warning) for warning in result.warnings if warning.code in _DANGERS],
        challenge,
    )
