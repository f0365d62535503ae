"""In a chain of keys, each frees the next, and they go back in reverse (Lenti, 3.3 and 4.5)."""

from collections.abc import Iterator

from interlocking import events as e
from interlocking.keys.lending import implied_loans, returned
from interlocking.layout import Key, Layout
from interlocking.verdict import Scene


def chain(layout: Layout) -> list[Key]:
    """Return the keys that a consent frees, in the order in which they are taken."""
    keys = [key for key in layout.keys if key.needs_consent]
    for freeing in keys:
        keys += (key for key in layout.keys if key.freed_by == freeing.name and key not in keys)
    return keys


def freeing_chain(scene: Scene, holder: str) -> Iterator[e.Event]:
    for key in chain(scene.layout):
        yield from implied_loans(scene, [key], key.place, holder)


def returning_chain(scene: Scene) -> Iterator[e.Event]:
    out = (key for key in reversed(chain(scene.layout)) if scene.state.key(key.name))
    return (returned(scene, key, key.place) for key in out)
