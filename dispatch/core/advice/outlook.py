"""Cache each line's advice, so that it is worked out once for each change and each minute."""

from dataclasses import replace

from dispatch.core.cache import Latest
from interlocking.advice import Advice, advise
from interlocking.verdict import Scene

_outlooks = Latest[Advice](most_keys=256)


def outlook(scene: Scene) -> Advice:
    """Return the current advice. The search is slow, so never call this with the line locked."""
    scene = replace(scene, now=scene.now.replace(second=0, microsecond=0))
    return _outlooks.get(id(scene.layout), scene, lambda: advise(scene))
