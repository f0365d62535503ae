"""Cache the work that many screens need, or that a new entry leaves unchanged."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from threading import Lock
from typing import Generic, TypeVar

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from interlocking.memo import memoize

_Value = TypeVar("_Value")


@dataclass
class _Slot(Generic[_Value]):
    lock: Lock = field(default_factory=Lock)
    held: tuple[object, _Value] | None = None


class Latest(Generic[_Value]):
    """This cache holds one value for each key. A new version of a value replaces the old one."""

    def __init__(self, most_keys: int) -> None:
        self._slot = memoize(most_keys)(lambda key: _Slot[_Value]())
        self._finding = Lock()

    def get(self, key: Hashable, version: object, make: Callable[[], _Value]) -> _Value:
        """Return the value, making it if it is stale. Other threads wait for that result."""
        with self._finding:
            slot = self._slot(key)
        with slot.lock:
            if slot.held is None or (slot.held[0] is not version and slot.held[0] != version):
                slot.held = version, make()
            return slot.held[1]

    def clear(self) -> None:
        self._slot.cache_clear()


def render_each(template: str, items: Iterable[Hashable]) -> SafeString:
    """Render a template for each item, from a cache. The template may use only `item`."""
    language = get_language()
    return SafeString("".join([_rendered(template, item, language) for item in items]))


@memoize(16384)
def _rendered(template: str, item: Hashable, language: str) -> str:
    return render_to_string(template, {"item": item})
