"""A rescue or a works train may get leave that reaches only onto the open line.

The instruction refers both cases to MÁV's general rulebook F.2 (8, 9.4), so the procedure is the
product's own. Such a train comes out again by `admit` or `set_back`.
"""

from collections.abc import Iterator

from interlocking.ground.move import Move
from interlocking.state import same_person
from interlocking.verdict import Reason, because


def has_business_on_the_line(move: Move) -> Iterator[Reason]:
    """Ours: a train goes only to a failed train, an obstruction, or a possession with consent."""
    possession = move.own_possession
    if possession is None:
        if not (move.casualties or move.obstructions):
            yield because("no_business_on_line", train=move.number)
    elif not same_person(possession.holder, move.foreman or "") and not move.train.leg_to(move.to):
        yield because("no_foremans_consent", holder=possession.holder, where=possession.where)
