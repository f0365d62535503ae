"""Reports about the part of a run that is over: repeats, and reports that came late."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from interlocking import commands as c
from interlocking.state import Train
from interlocking.verdict import Scene

_REMEMBERED_FOR = timedelta(hours=2)


@dataclass(frozen=True)
class _Past:
    stations: tuple[str, ...]
    arrived_at: datetime | None
    stops: tuple[str | int, ...]


def is_history(scene: Scene, command: c.Report) -> bool:
    train, run = scene.state.train(command.train), scene.state.last_run(command.train)
    if train and not train.waiting_to_start:
        if train.leg and train.passed_at and isinstance(command, c.ReportStop):
            leg = _Past((train.at, train.leg.to), train.passed_at, ())
            if _accounts_for(scene, leg, command):
                return True
        past = _Past((*train.behind, train.at), train.arrived_at, train.stops)
        return _accounts_for(scene, past, command)
    # A train that an alarm has stopped need not be on the board.
    measured = any(passage.train == command.train for passage in scene.state.passages)
    if train is None and measured and isinstance(command, c.ReportReady):
        return True
    if run is None or scene.now - run.at > _REMEMBERED_FOR:
        return False
    # Once the number's next run is on the board, only the old run's arrival can be told from it.
    if train and (train.driver or not isinstance(command, c.ReportArrival)):
        return False
    if isinstance(
        command, c.ReportAlightingDone | c.ReportDelay | c.ReportDepartureTime | c.ReportReady
    ):
        return True
    return _accounts_for(scene, _Past(run.stations, run.at, run.stops), command)


def led_up_to_failure(scene: Scene, command: c.Report, train: Train) -> bool:
    """A report of the way by which a failed train came to where it stands."""
    layout, leg = scene.layout, train.legs[0]
    if isinstance(command, c.ReportFromTheLine):
        return command.chainage in train.stops
    if not isinstance(command, c.ReportDeparture | c.ReportPassed):
        return False
    if command.place not in layout.between(leg.origin, leg.to):
        return False
    came_over = layout.path(leg.origin, command.place)
    return not any(s.name in came_over for s in layout.sections_at(leg.stopped_at or 0))


def _accounts_for(scene: Scene, past: _Past, command: c.Report) -> bool:
    """A stop behind the train is history only if it is on record, or dated before the arrival.

    Otherwise it may be the one sign that the arrival was another train's.
    """
    layout, first, last = scene.layout, past.stations[0], past.stations[-1]
    earlier = past.arrived_at is not None and scene.now <= past.arrived_at
    if isinstance(command, c.ReportFromTheLine):
        return command.chainage in past.stops or (earlier and _over(scene, past, command.chainage))
    name: str | None = getattr(command, "place", None)
    if name is None:
        return False
    if layout[name].kind == "halt":
        return earlier and _over(scene, past, layout[name].middle)
    if name not in layout.between(first, last):
        return False
    if isinstance(command, c.ReportStopAtSignal):
        return name in past.stops or (earlier and name != first)
    if isinstance(command, c.ReportArrival):
        return name != first or first == last
    return name != last


def _over(scene: Scene, past: _Past, chainage: int) -> bool:
    run = scene.layout.path(past.stations[0], past.stations[-1])
    return any(section.name in run for section in scene.layout.sections_at(chainage))
