"""When two states count as one: they differ only in train numbers, or in what gives no leave.

A field that is not named here counts, so a new one is explored without a thought.
"""

from collections.abc import Callable, Hashable
from dataclasses import fields
from hashlib import blake2b
from operator import attrgetter
from typing import Any

from interlocking.memo import memoize
from interlocking.state import Leg, Obstruction, State, Train, Work
from proof.world import Slip, World


def _all_but(kind: type, ignored: str) -> Callable[[Any], Hashable]:
    names = [field.name for field in fields(kind)]
    assert set(ignored.split()) <= set(names)
    return attrgetter(*(name for name in names if name not in ignored.split()))


_OF_STATE = _all_but(
    State,
    "trains crossings works strays obstructions faults"
    "  finished ended_works duties keys last_order last_item",
)
_OF_TRAIN = _all_but(
    Train,
    "number legs faces left_tracks"
    "  must_wait continues alighted told arrived_at passed_at uncrossed",
)
_OF_LEG = _all_but(Leg, "permission authority admitted  due given_at")
_OF_WORK = _all_but(Work, "number train")
_OF_OBSTRUCTION = _all_but(Obstruction, "number note left_of one_of_several")


def key(world: World) -> bytes:
    """A 128-bit digest, the same in every process."""
    state, railway = world.state, world.railway
    numbers = {crew.number for crew in railway.crews}
    numbers.update(train.number for train in state.trains)
    numbers.update(stray.train for stray in state.strays)
    parts = {number: _digest(_about(world, number)) for number in numbers}
    order = sorted(sorted(numbers), key=parts.__getitem__)
    crossings = [(x.place, order.index(x.first), order.index(x.second)) for x in state.crossings]
    rest = (
        _OF_STATE(state),
        *(_OF_WORK(work) for work in sorted(state.works, key=attrgetter("kind", "place"))),
        *sorted(closure._replace(train="") for closure in railway.closures),
        *sorted((fault.place, fault.device) for fault in state.faults),
        *sorted((repr(_OF_OBSTRUCTION(x)), x.left_of is None) for x in state.obstructions),
        *sorted(each._replace(number=0) for each in railway.obstacles),
        world.mishaps,
        world.slipped,
    )
    whole = (*map(parts.__getitem__, order), _digest(rest), _digest(tuple(sorted(crossings))))
    return blake2b(b"".join(whole), digest_size=16).digest()


def _about(world: World, number: str) -> Hashable:
    """All that the rules and the railway know under one number."""
    state, crew = world.state, world.railway.crew(number)
    train, stray = state.train(number), state.stray(number)
    run = None if train else state.last_run(number)
    return (
        train and _train(train),
        train and _tracks_it_may_go_back_to(world, train),
        crew and crew[1:],
        stray
        and (
            stray.sections,
            stray.tracks,
            bool(stray.heirs),
            bool(stray.found_as),
            *map(stray.says_failed, (True, False)),
        ),
        crew and run and (run.stations, run.track, run.returned, run.joined is None),
        any(work.train == number for work in state.works),
        world.slip and _slip(world.slip, number),
    )


def _tracks_it_may_go_back_to(world: World, train: Train) -> Hashable:
    """Tracks that it gave up at an earlier station count only while a slip may have freed them."""
    has_slipped = world.slip is not None and train.number in (
        world.slip.train,
        world.slip.misjudged,
    )
    return tuple(sorted(x for x in train.left_tracks if has_slipped or x[0] not in train.behind))


def _slip(slip: Slip, number: str) -> Hashable:
    """Of the state before a slip, only the trains that taking it back restores count."""
    if number not in (slip.train, slip.misjudged):
        return None
    old, said = slip.before.train(number), slip.command.model_dump(exclude={"train"})
    later = tuple(command.do for command, _ in slip.later)
    return repr(said), old and _train(old), number == slip.misjudged, later


@memoize(1_000_000)
def _digest(part: Hashable) -> bytes:
    return blake2b(repr(part).encode(), digest_size=16).digest()


def _train(train: Train) -> Hashable:
    """How a leg came by its reach does not count, once it has its authority."""
    legs = ((_OF_LEG(leg), leg.limit, bool(leg.authority)) for leg in train.legs)
    return _OF_TRAIN(train), train.faces is None, *legs
