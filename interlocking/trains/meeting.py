"""These conditions govern the two trains of a crossing (8.1.3, 8.6)."""

from collections.abc import Iterator

from interlocking import commands as c
from interlocking.ground.move import Move
from interlocking.ground.path import only_to_the_signal
from interlocking.layout import Layout
from interlocking.state import Crossing, State, Train
from interlocking.verdict import Action, Reason, because, step


def crossing_arranged(move: Move) -> Iterator[Reason]:
    """8.6.2: trains meet at an unstaffed station only as booked, or with written orders."""
    for other in move.state.trains:
        if (
            other.direction == move.train.direction
            or other.leg_from(move.to)
            or other in move.joins
        ):
            continue
        leg = other.leg_to(move.to)
        stands_there = other.at == move.to and not move.station.is_siding(other.track)
        if not stands_there and (leg is None or leg.limit == "line"):
            continue
        crossing = move.state.crossing_between(move.number, other.number)
        if crossing is None or crossing.place != move.to:
            remedy = step(c.PlanCrossing, place=move.to, first=other.number, second=move.number)
            if other.stands_at(move.to) and other.track == move.track:
                yield because("same_track", train=move.number, other=other.number, track=move.track)
                continue
            yield because(
                "crossing_not_planned", remedy, train=move.number, other=other.number, place=move.to
            )


def second_stops_at_signal(move: Move) -> Iterator[Reason]:
    """8.1.3: the second train gets leave only to the check signal, even if the first is in."""
    for crossing in _as_second(move):
        yield because(
            "second_to_signal",
            only_to_the_signal(move),
            train=move.number,
            other=crossing.first,
            place=move.to,
        )


def first_has_arrived(move: Move) -> Iterator[Reason]:
    """8.6.1: the second train is admitted only after the first train's arrival is reported."""
    for crossing in _as_second(move):
        first = move.state[crossing.first]
        if not first.has_reached(move.to):
            yield because("first_not_arrived", _bringing_in(first, crossing), **_facts(crossing))


def alighting_over(move: Move) -> Iterator[Reason]:
    """8.6.2: off the timetable, passengers must be off the near track before the second enters."""
    for crossing in _as_second(move):
        if awaits_alighting(move.layout, move.state, crossing):
            remedy = step(c.ReportAlightingDone, train=crossing.first)
            yield because("alighting_not_done", remedy, **_facts(crossing))


def first_fits_its_track(move: Move) -> Iterator[Reason]:
    """Reading: a train that is longer than its track cannot be the first to enter at a crossing."""
    for crossing in move.state.crossings_of(move.number, move.to):
        if crossing.first == move.number:
            yield from too_long_to_be_first(move.layout, move.train, crossing)


def partner_has_arrived(move: Move) -> Iterator[Reason]:
    """Reading: neither train leaves a crossing before the other arrives, unless it is cancelled."""
    for crossing in move.state.crossings_of(move.number, move.origin):
        partner = move.state[crossing.partner_of(move.number)]
        yield because(
            "crossing_pending",
            _bringing_in(partner, crossing),
            train=move.number,
            other=partner.number,
            place=crossing.place,
        )


def awaits_alighting(layout: Layout, state: State, crossing: Crossing) -> bool:
    first = state[crossing.first]
    if crossing.as_booked or first.kind != "passenger" or first.at != crossing.place:
        return False
    track = layout[crossing.place].track(first.track or "")
    return track is not None and track.far and not first.alighted


def too_long_to_be_first(layout: Layout, first: Train, crossing: Crossing) -> Iterator[Reason]:
    if layout[crossing.place].too_short_for(first.length_m, first.direction):
        swap = step(
            c.PlanCrossing, place=crossing.place, first=crossing.second, second=first.number
        )
        yield because(
            "too_long_for_first",
            swap,
            train=first.number,
            place=crossing.place,
            length=first.length_m,
        )


def cancelling(crossing: Crossing) -> Action:
    return step(
        c.CancelCrossing, place=crossing.place, first=crossing.first, second=crossing.second
    )


def _as_second(move: Move) -> Iterator[Crossing]:
    return (x for x in move.state.crossings_of(move.number, move.to) if x.second == move.number)


def _facts(crossing: Crossing) -> dict[str, str]:
    return {"train": crossing.second, "other": crossing.first, "place": crossing.place}


def _bringing_in(train: Train, crossing: Crossing) -> Action | None:
    leg = train.leg_to(crossing.place)
    if leg is None:
        return cancelling(crossing)
    if not leg.in_force:
        return None
    command = c.ReportArrival if leg.enters else c.Admit
    return step(command, train=train.number, place=crossing.place)
