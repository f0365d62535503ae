"""Crews do what the desk's words tell them, whatever the rules meant.

Of an event, a crew takes only what is spoken: the train, the stations, the limit and the track.
"""

from interlocking import events as e
from proof.railway import Crew, Ground, Railway


class MisfitError(Exception):
    """The words do not fit where the train is, so its crew would protest."""


def hear(ground: Ground, railway: Railway, events: tuple[e.Event, ...]) -> Railway:
    for event in events:
        if isinstance(event, e.TrainCancelled | e.TrainStabled):
            railway = railway.having(event.train)
        elif isinstance(event, e.TrainEvent) and (crew := railway.crew(event.train)):
            heard = _leave(ground, crew, event) or _withdrawal(crew, event)
            railway = railway.having(crew.number, heard) if heard else railway
    return railway


def _leave(ground: Ground, crew: Crew, event: e.TrainEvent) -> Crew | None:
    match event:
        case e.AuthorityGiven():
            sent = _extend_way(ground, crew, event, event.limit, event.track)
            waits = crew.unconfirmed + len(sent.way) - len(crew.way)
            return sent._replace(unconfirmed=waits, on_sight=event.limit == "line")
        case e.ReadBackConfirmed():
            return crew._replace(unconfirmed=0)
        case e.Admitted():
            going = crew._replace(failed=False, told_to_stop=False, on_sight=False)
            if any(spot.kind == "station" and spot.place == event.to for spot in crew.way[1:]):
                return going
            return _extend_way(ground, going, event, "station", event.track)
        case e.SetBackAllowed():
            if crew.here.leg != (event.to, event.origin):
                raise MisfitError
            turned = crew.stopped()._replace(returning=True, failed=False, halted=False)
            return _extend_way(ground, turned, event, event.limit, event.track)
        case e.RunShortened() if event.to in crew.run:
            return crew._replace(run=crew.run[: crew.run.index(event.to) + 1])
    return None


def _extend_way(
    ground: Ground, crew: Crew, event: e.LegEvent, limit: str, track: str | None
) -> Crew:
    end = crew.way[-1]
    follows_on = end.place == event.origin if end.kind == "station" else event.to in end.leg
    if not follows_on:
        raise MisfitError
    run = crew.run if event.to in crew.run else (*crew.run, event.to)
    way = (*crew.way, *ground.onward(crew, event.origin, event.to, limit, track))
    return crew._replace(way=way, run=run)


def _withdrawal(crew: Crew, event: e.TrainEvent) -> Crew | None:
    match event:
        case e.StopOrdered() | e.IrregularReport():
            return crew._replace(told_to_stop=len(crew.way) > 1)
        case e.LeaveEnded() | e.TrainFailed():
            return crew.stopped()
        case e.LeaveKept():
            return crew._replace(told_to_stop=False)
        case e.LeaveCancelled():
            stations = [x.place if x.kind == "station" else "" for x in crew.way]
            if event.origin not in stations:
                return None
            cut = crew._replace(way=crew.way[: stations.index(event.origin) + 1], unconfirmed=0)
            return cut if len(cut.way) > 1 else cut.stopped()
        case e.LeaveCutBack():
            inside = [x.place == event.to and x.kind in ("entering", "station") for x in crew.way]
            return crew._replace(way=crew.way[: inside.index(True) or 1]) if any(inside) else None
    return None
