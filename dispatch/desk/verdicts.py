"""A result as a dialog shows it: each condition met or not, and what would clear the way."""

from dataclasses import dataclass

from dispatch.access import Post
from dispatch.desk.links import Link, link
from dispatch.results import Result
from dispatch.texts import labels
from dispatch.texts.reasons import rule_of, text_of
from interlocking.verdict import Reason, Scene

_DANGERS = ("stop_train", "warn_train")


@dataclass(frozen=True)
class Obstacle:
    text: str
    rule: str
    remedy: Link | None


@dataclass(frozen=True)
class Verdict:
    outcome: str
    obstacles: list[Obstacle]
    met: list[str]
    warnings: list[Obstacle]
    endangered: list[Obstacle]
    """The warnings that name a train to stop or to warn."""


def verdict(scene: Scene, post: Post, result: Result) -> Verdict | None:
    """None for input that is not yet a command: its errors belong at the fields."""
    if result.outcome == "invalid":
        return None
    offered: set[str] = set()

    def explain(reason: Reason) -> Obstacle:
        remedy = link(post, scene, reason.remedy)
        if remedy and remedy.url in offered:
            remedy = None
        offered.update([remedy.url] if remedy else [])
        return Obstacle(text_of(reason), rule_of(scene.layout, reason), remedy)

    return Verdict(
        result.outcome,
        [explain(reason) for reason in result.reasons],
        [labels.condition(c.name) for c in result.conditions if not c.obstacles],
        [explain(warning) for warning in result.warnings if warning.code not in _DANGERS],
        [explain(warning) for warning in result.warnings if warning.code in _DANGERS],
    )
