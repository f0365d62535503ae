"""This module guesses which driver will check in. That saves typing, and no rule relies on it."""

from datetime import timedelta

from interlocking.state import Finished, Train
from interlocking.verdict import Scene

_LONGEST_TURN_ROUND = timedelta(hours=3)


def earlier_run(scene: Scene, train: Train) -> Train | Finished | None:
    """Return the run whose driver is likely to take this train: one that ends where this starts."""
    state = scene.state
    if train.continues:
        run = state.last_run(train.continues)
        return run if run and run.driver else None
    driving = [other.driver for other in state.trains]
    resting = {
        run.driver: run for run in state.finished if run.driver and run.driver not in driving
    }
    for run in sorted(resting.values(), key=lambda run: run.at, reverse=True):
        if run.stations[-1] == train.at and scene.now - run.at < _LONGEST_TURN_ROUND:
            return run
    for other in state.trains:
        on_its_last_leg = other.leg and other.leg.to == other.route[-1] == train.at
        if on_its_last_leg and other.driver and driving.count(other.driver) == 1:
            return other
    return None


def likely_driver(scene: Scene, train: Train) -> dict[str, str]:
    """Return the fields of a train's check-in, as far as they can be guessed."""
    run = train if train.driver else earlier_run(scene, train)
    return {"driver": run.driver, "phone": run.phone} if run and run.driver and run.phone else {}
