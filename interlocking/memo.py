"""This module is the program's one way to cache a result. docs/architecture.md explains it."""

from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from functools import _lru_cache_wrapper

_Result = TypeVar("_Result")


def memoize(most: int) -> "Callable[[Callable[..., _Result]], _lru_cache_wrapper[_Result]]":
    """Keep a function's newest `most` results in this process.

    The arguments must decide the result, so nothing ever has to be cleared. A function that reads
    the database therefore takes the revision or the hash of what it reads.
    """
    return lru_cache(maxsize=most)
