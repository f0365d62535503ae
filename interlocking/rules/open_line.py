"""Leave only onto the open line: a rescue to a failed train, a works train into a possession.

The instruction leaves both to F.2 (8, 9.4), so the procedure is the product's own. Such a train
comes out again by `admit` or `set_back`.
"""

from collections.abc import Iterator

from interlocking import events as e
from interlocking.rules.move import Move
from interlocking.state import State, Train, same_person
from interlocking.verdict import Reason, because


def has_business_on_the_line(move: Move) -> Iterator[Reason]:
    """Ours: only to a failed train, or into a possession with its foreman's consent."""
    if move.casualties:
        return
    possession = move.own_possession
    if possession is None:
        yield because("no_business_on_line", train=move.number)
    elif not same_person(possession.holder, move.foreman or "") and not move.train.leg_to(move.to):
        yield because("no_foremans_consent", holder=possession.holder, where=possession.where)


def coupling(state: State, rescue: Train) -> e.TrainsCoupled | None:
    """The rescue and the failed train in its section become one, under the rescue's number."""
    leg = rescue.leg
    if leg is None or not leg.in_force or leg.limit != "line":
        return None
    for other in state.trains:
        if other.failed and other != rescue and set(other.legs[0].sections) & set(leg.sections):
            return e.TrainsCoupled(
                train=rescue.number,
                origin=leg.origin,
                to=leg.to,
                other=other.number,
                chainage=other.legs[0].stopped_at,
                length_m=_together(rescue, other),
            )
    return None


def joining(state: State, rescue: Train) -> e.TrainsJoined | None:
    """The same in a station, where the rescue has run onto the other train's track."""
    if rescue.kind != "rescue" or rescue.legs or rescue.track is None:
        return None
    for other in state.trains:
        if other != rescue and (other.at, other.track, other.legs) == (rescue.at, rescue.track, ()):
            length_m = _together(rescue, other)
            return e.TrainsJoined(train=rescue.number, other=other.number, length_m=length_m)
    return None


def _together(one: Train, other: Train) -> int | None:
    return sum(train.length_m or 0 for train in (one, other)) or None
