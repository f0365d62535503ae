"""This module tracks detectors that fall silent or are taken out for track work (2.7, 3.7).

Both cases are entered in the fault book, and end when that fault is cleared.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.equipment.devices import detector_fault
from interlocking.layout import Detector, DetectorKind, Layout
from interlocking.moments import future, moment
from interlocking.registry import rule
from interlocking.state import Fault, State, Watch
from interlocking.times import dated
from interlocking.verdict import Decision, InvalidError, Scene, accept, because, refuse, unchanged


def detector_named(layout: Layout, kind: DetectorKind) -> Detector:
    if detector := layout.detector(kind):
        return detector
    raise InvalidError(because("no_such_detector", field="detector", value=kind))


def fault_of(state: State, kind: DetectorKind) -> Fault | None:
    return next((fault for fault in state.faults if fault.kind == kind), None)


def hearing(scene: Scene, reading: c.DetectorReading) -> list[e.Event]:
    """Record that a device has sent a reading, which clears its fault only if that was silence."""
    watch, fault = scene.state.watch(reading.detector), fault_of(scene.state, reading.detector)
    if not reading.from_device:
        return []
    heard_at = max(scene.now, watch.heard_at or scene.now)
    heard = e.DetectorHeard(watch=replace(watch, heard_at=heard_at, silent=False))
    return [heard, e.FaultCleared(fault=fault)] if watch.silent and fault else [heard]


@rule(c.TakeDetectorOut)
def take_out(scene: Scene, command: c.TakeDetectorOut) -> Decision:
    """Take a detector out for a possession, or keep it out for the next if it is out already."""
    detector, watch = (
        detector_named(scene.layout, command.detector),
        scene.state.watch(command.detector),
    )
    starts, ends = moment("starts", command.starts), future(scene, "ends", command.ends)
    margin = timedelta(hours=detector.margin_h)
    if ends <= starts:
        raise InvalidError(because("ends_before_start", field="ends"))
    if ends == watch.out_until:
        return unchanged()
    if watch.out_until and starts - watch.out_until >= timedelta(hours=detector.gap_h):
        time = dated(watch.out_until + margin)
        return refuse(because(f"refit_{detector.kind}", hours=detector.gap_h, time=time))
    if not watch.out_until and starts - scene.now > margin:
        facts = {"hours": detector.margin_h, "time": dated(starts - margin)}
        return refuse(because(f"too_early_{detector.kind}", **facts))
    out = e.DetectorTakenOut(
        watch=Watch(detector.kind, watch.heard_at, out_until=ends),
        person=command.person,
        starts=starts,
        back_by=ends + margin,
    )
    return accept(out, *_booking(scene, detector))


def newly_missed(scene: Scene) -> Iterator[e.Event]:
    """Yield the events for each detector that has fallen silent or was not put back in time."""
    for detector in scene.layout.detectors:
        watch = scene.state.watch(detector.kind)
        if watch.out_until:
            late = scene.now - watch.out_until > timedelta(hours=detector.margin_h)
            if late and not watch.overdue:
                yield e.DetectorOverdue(watch=replace(watch, overdue=True))
        elif (
            watch.heard_at
            and scene.now - watch.heard_at > timedelta(minutes=detector.silent_after_min)
            and not fault_of(scene.state, detector.kind)
        ):
            silent = [
                e.DetectorSilent(watch=replace(watch, silent=True)),
                *_booking(scene, detector),
            ]
            scene = scene.after(silent)
            yield from silent


def back_in_service(scene: Scene, events: tuple[e.Event, ...]) -> Iterator[e.Event]:
    """Once its fault is cleared, a detector's silence is counted afresh."""
    cleared = {event.fault.kind for event in events if isinstance(event, e.FaultCleared)}
    for watch in scene.state.watches:
        if watch.detector in cleared:
            yield e.DetectorHeard(watch=Watch(watch.detector, watch.heard_at and scene.now))


def _booking(scene: Scene, detector: Detector) -> Iterator[e.Event]:
    if not fault_of(scene.state, detector.kind):
        fault = detector_fault(scene.layout, detector)
        yield e.FaultReported(fault=replace(fault, number=scene.state.last_item + 1))
