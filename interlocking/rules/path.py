"""The way must be clear: the sections, the track, and the entry into the station."""

from collections.abc import Iterator

from interlocking import commands as c
from interlocking.rules.move import Move
from interlocking.state import State
from interlocking.verdict import Reason, Remedy, because, step
from interlocking.whereabouts import section_holders, sections_of, track_holders


def section_free(move: Move) -> Iterator[Reason]:
    """1.3.3: one train in a section, and none follows before the arrival is reported."""
    held: dict[str, list[str]] = {}
    for section in move.sections:
        for holder in section_holders(move.state, section, besides=move.number):
            held.setdefault(holder, []).append(section)
    for casualty in move.casualties:
        if not move.state.stray(casualty.number):
            del held[casualty.number]
    for holder, sections in held.items():
        remedy = clearing(move.state, holder)
        yield because("section_held", remedy, other=holder, section=", ".join(sections))


def way_back_free(move: Move) -> Iterator[Reason]:
    """Ours: as `section_free`, but two trains that were found in one section can draw apart."""
    for reason in section_free(move):
        other = move.state.train(reason.facts["other"])
        known = other is not None and not move.state.stray(other.number)
        stands = other and known and (other.leg is None or other.leg.halted)
        own = set(sections_of(move.state[move.number]))
        together = other and own.issuperset(set(sections_of(other)) & set(move.sections))
        if move.train.failed or not (stands and together):
            yield reason


def track_free(move: Move) -> Iterator[Reason]:
    """8.1.3: a train holds its track until it has reached the next station."""
    if move.track is None:
        return
    for holder in track_holders(move.state, move.to, move.track, besides=move.number):
        if move.joins and move.joins.number == holder and not move.state.stray(holder):
            continue
        remedy = only_to_the_signal(move) or clearing(move.state, holder)
        yield because("track_held", remedy, other=holder, place=move.to, track=move.track)


def enters_alone(move: Move) -> Iterator[Reason]:
    """1.3.3: two trains never enter an unstaffed station at once."""
    for other in move.state.trains:
        leg = other.leg_to(move.to)
        if leg and leg.enters and other.number != move.number:
            remedy = only_to_the_signal(move) or clearing(move.state, other.number)
            yield because("simultaneous_entry", remedy, other=other.number, place=move.to)


def no_stray_in_station(move: Move) -> Iterator[Reason]:
    """Ours: an irregular train that may be in the station may be on any part of it."""
    return strays_in(move.state, move.to, besides=move.number)


def strays_in(state: State, place: str, *, besides: str = "") -> Iterator[Reason]:
    for stray in state.strays:
        if stray.train != besides and any(at == place for at, _ in stray.tracks):
            remedy = step(c.ResolveIrregularity, train=stray.train)
            yield because("stray_in_station", remedy, other=stray.train, place=place)


def only_to_the_signal(move: Move) -> Remedy | None:
    """The same leave with the check signal as its limit, where there is such a choice."""
    if not (issubclass(move.command, c.LeaveForLeg) and move.station.check_signal(move.heading)):
        return None
    return step(move.command, train=move.number, to=move.to, limit="signal")


def clearing(state: State, holder: str) -> Remedy | None:
    """What would make the holder give way: its arrival, or taking back unused leave."""
    if state.stray(holder):
        return step(c.ResolveIrregularity, train=holder)
    leg = state[holder].leg
    if leg is None:
        return None
    if leg.in_force:
        return step(c.ReportArrival, train=holder, place=leg.to) if leg.enters else None
    return step(c.CancelAuthority, train=holder)
