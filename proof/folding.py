"""Two states count as one if they differ only in train numbers, or in what lets no train move.

Every field counts unless it is named here, so a new field is explored by default.
"""

from collections.abc import Callable, Hashable
from dataclasses import fields
from hashlib import blake2b
from operator import attrgetter
from typing import Any

from interlocking.memo import memoize
from interlocking.state import Leg, Obstruction, State, Train, Work
from proof.moves import Bounds
from proof.railway import Crew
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
_OF_CREW = attrgetter(*(name for name in Crew._fields if name != "number"))
_OF_WORK = _all_but(Work, "number train")
_OF_OBSTRUCTION = _all_but(Obstruction, "number note left_of one_of_several")


def key(world: World, bounds: Bounds) -> bytes:
    """Return a 128-bit digest of the state, which is the same in every process."""
    state, railway = world.state, world.railway
    numbers = {crew.number for crew in railway.crews}
    numbers.update(train.number for train in state.trains)
    numbers.update(stray.train for stray in state.strays)
    parts = {number: _digest(_train_facts(world, number, bounds)) for number in numbers}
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


def _train_facts(world: World, number: str, bounds: Bounds) -> Hashable:
    """Return all that the rules and the railway know about one train number."""
    state, crew = world.state, world.railway.crew(number)
    train, stray = state.train(number), state.stray(number)
    run = None if train else state.last_run(number)
    return (
        train and _train(train),
        train and bounds.mishaps and _left_tracks(world, train),
        crew and _OF_CREW(crew),
        stray
        and (
            stray.sections,
            stray.tracks,
            bool(stray.heirs),
            bool(stray.found_as),
            *map(stray.says_failed, (True, False)),
        ),
        crew and run and (run.stations, run.track, run.returned, run.joined is None),
        world.slip and run and run.when_coupled and run.when_coupled.failed,
        any(work.train == number for work in state.works),
        world.slip and _slip(world.slip, number),
    )


def _left_tracks(world: World, train: Train) -> Hashable:
    """Return the tracks that a train has given up, as far as it may still be on one of them."""
    has_slipped = world.slip and train.number in (world.slip.train, world.slip.misjudged)
    return tuple(sorted(x for x in train.left_tracks if has_slipped or x[0] == train.at))


def _slip(slip: Slip, number: str) -> Hashable:
    """Return what a slip means for this train, including what a retraction would restore."""
    if number not in (slip.train, slip.misjudged):
        return None
    old, said = slip.before.train(number), slip.command.model_dump(exclude={"train"})
    later = tuple(command.do for command, _ in slip.later)
    return repr(said), old and _train(old), number == slip.misjudged, later


@memoize(1_000_000)
def _digest(part: Hashable) -> bytes:
    return blake2b(repr(part).encode(), digest_size=16).digest()


def _train(train: Train) -> Hashable:
    """Return the parts of a train that count. How a leg's authority came about does not."""
    legs = ((_OF_LEG(leg), leg.limit, bool(leg.authority)) for leg in train.legs)
    return _OF_TRAIN(train), train.faces is None, *legs
