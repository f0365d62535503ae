"""When two states count as one: they differ only in train numbers, or in what gives no leave.

A field that is not named here counts, so a new one is explored without a thought.
"""

from collections.abc import Callable, Hashable
from dataclasses import fields
from functools import cache
from hashlib import blake2b
from operator import attrgetter
from typing import Any

from interlocking.state import Leg, State, Train, Work
from proof.railway import Railway


def _all_but(kind: type, ignored: str) -> Callable[[Any], Hashable]:
    names = [field.name for field in fields(kind)]
    assert set(ignored.split()) <= set(names)
    return attrgetter(*(name for name in names if name not in ignored.split()))


_OF_STATE = _all_but(
    State, "trains crossings works  finished ended_works duties keys last_order last_item"
)
_OF_TRAIN = _all_but(
    Train,
    "number legs  must_wait continues alighted told arrived_at passed_at stops uncrossed",
)
_OF_LEG = _all_but(Leg, "permission authority admitted  due")
_OF_WORK = _all_but(Work, "number")


def key(state: State, railway: Railway) -> bytes:
    """A 128-bit digest, the same in every process."""
    crews = {crew.number: crew[1:] for crew in railway.crews}
    parts = {t.number: _digest((_train(t), crews.pop(t.number, None))) for t in state.trains}
    order = sorted(parts, key=parts.__getitem__)
    crossings = [(x.place, order.index(x.first), order.index(x.second)) for x in state.crossings]
    works = tuple(_OF_WORK(work) for work in sorted(state.works, key=attrgetter("kind")))
    rest = (_OF_STATE(state), works, *sorted(railway.closures), *crews.values())
    whole = (*map(parts.__getitem__, order), _digest(rest), _digest(tuple(sorted(crossings))))
    return blake2b(b"".join(whole), digest_size=16).digest()


@cache
def _digest(part: Hashable) -> bytes:
    return blake2b(repr(part).encode(), digest_size=16).digest()


def _train(train: Train) -> Hashable:
    """How a leg came by its reach does not count, once it has its authority."""
    legs = ((_OF_LEG(leg), leg.limit, bool(leg.authority)) for leg in train.legs)
    return _OF_TRAIN(train), *legs
