"""The advice for a line as it stands, worked out once for each change and each minute."""

from dataclasses import replace
from functools import lru_cache

from interlocking.advice import Advice, advise
from interlocking.verdict import Scene


class _Seen:
    """A scene as a cache key. Layouts and states are cached, so they can go by identity."""

    def __init__(self, scene: Scene) -> None:
        self.scene = replace(scene, now=scene.now.replace(second=0, microsecond=0))
        self.key = id(scene.layout), id(scene.state), self.scene.now

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Seen) and self.key == other.key


def outlook(scene: Scene) -> Advice:
    """Never call it while the line is locked."""
    return _outlook(_Seen(scene))


@lru_cache(maxsize=256)
def _outlook(seen: _Seen) -> Advice:
    return advise(seen.scene)
