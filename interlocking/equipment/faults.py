"""These rules record faults (1.3.2.2, 11.2, annex 1.3), some of which restrict later leave."""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.equipment.devices import identify
from interlocking.ground.move import Move
from interlocking.ground.path import only_to_the_signal
from interlocking.ground.whereabouts import section_holders
from interlocking.registry import rule
from interlocking.state import Fault, State
from interlocking.verdict import Decision, InvalidError, Reason, Scene, accept, because, unchanged


def check_signal_works(move: Move) -> Iterator[Reason]:
    """11.2: at a check signal that is dark or at stop, the train stops and asks to be let in."""
    for fault in move.state.faults:
        if (fault.kind, fault.place, fault.direction) == ("check_signal", move.to, move.heading):
            remedy = only_to_the_signal(move)
            yield because("signal_failed", remedy, device=fault.device, place=move.to)


def axle_counters_failed(state: State) -> bool:
    return any(fault.kind == "axle_counter" for fault in state.faults)


@rule(c.ReportFault)
def report_fault(scene: Scene, command: c.ReportFault) -> Decision:
    """Record a fault for each device that the report names."""
    named = identify(scene.layout, command.place, command.device)
    new = [fault for fault in named if not _standing(scene.state, fault)]
    if not new:
        return unchanged()
    reported = (
        e.FaultReported(fault=replace(fault, number=number))
        for number, fault in enumerate(new, start=scene.state.last_item + 1)
    )
    counters = any(fault.kind == "axle_counter" for fault in new)
    return accept(
        *reported,
        *(_holding_again(scene) if counters else ()),
        warnings=[warning for fault in new for warning in _warnings(scene.state, fault)],
    )


def _warnings(state: State, fault: Fault) -> Iterator[Reason]:
    if fault.kind == "other":
        yield because("device_unknown", device=fault.device, place=fault.place)
    for work in state.works if fault.kind == "barrier" else ():
        # Lenti, 4.7: the ban also binds a crew that has its consent already.
        if work.kind == "crossing" and not work.reported_clear:
            yield because("barrier_failed", device=fault.device)
            yield because("warn_holder", holder=work.holder, where=work.where)


@rule(c.ClearFault)
def clear_fault(scene: Scene, command: c.ClearFault) -> Decision:
    """Clear one fault only, so that a device that was merely mentioned is not taken as mended."""
    named = identify(scene.layout, command.place, command.device)
    if len(named) > 1:
        names = ", ".join(fault.device for fault in named)
        raise InvalidError(because("several_devices", field="device", names=names))
    fault = _standing(scene.state, named[0])
    return accept(e.FaultCleared(fault=fault)) if fault else unchanged()


def standing_fault(scene: Scene, place: str, device: str) -> Fault | None:
    return _standing(scene.state, identify(scene.layout, place, device)[0])


def _standing(state: State, like: Fault) -> Fault | None:
    return next((fault for fault in state.faults if _identity(fault) == _identity(like)), None)


def _holding_again(scene: Scene) -> Iterator[e.Event]:
    """Reading: when axle counters fail, the sections they freed behind a train are held again."""
    for train in scene.state.trains:
        if (
            (leg := train.leg)
            and train.under_way
            and not train.stranded
            and not scene.layout.stops_short_at(leg.origin, leg.to)
        ):
            whole = scene.layout.path(leg.origin, leg.to)
            own = tuple(
                s for s in whole if not section_holders(scene.state, s, besides=train.number)
            )
            worked_on = any(
                set(work.closes) & set(own) - set(leg.sections) for work in scene.state.works
            )
            if set(own) > set(leg.sections) and not worked_on:
                yield e.SectionsHeldAgain(
                    train=train.number, origin=leg.origin, to=leg.to, sections=own
                )


def _identity(fault: Fault) -> tuple[str, str]:
    return fault.place, fault.device.casefold()
