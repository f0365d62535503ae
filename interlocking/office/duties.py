"""A duty is something that a desk must do because of an event. This module raises and ends them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.equipment.faults import axle_counters_failed
from interlocking.ground.spots import sections_by
from interlocking.ground.timing import expected_departure
from interlocking.keys.count_back import lent_to
from interlocking.layout import Layout
from interlocking.office.situation import fault_name, work_name
from interlocking.registry import rule
from interlocking.state import Duty, DutyKind, Fault
from interlocking.times import spoken_time
from interlocking.verdict import Action, Decision, Scene, accept, because, refuse, step, unchanged
from interlocking.wording import phrase

_FOR_ONE_LEG = ("tell_halt", "tell_worker", "ask_arrival", "warn_crew")


@rule(c.CompleteDuty)
def complete_duty(scene: Scene, command: c.CompleteDuty) -> Decision:
    duty = scene.state.duty(command.duty)
    if duty and duty.kind == "count_back":
        return refuse(because("count_back_owed", doing(duty), train=duty.train))
    return accept(e.DutyDone(duty=duty)) if duty else unchanged()


def doing(duty: Duty) -> Action:
    """Return the action that completes a duty."""
    if duty.kind == "count_back":
        return step(c.CountBack, train=duty.train)
    return step(c.CompleteDuty, duty=duty.number)


def duties_after(scene: Scene, events: Iterable[e.Event]) -> Iterator[e.Event]:
    """Yield events that end, reword or raise duties. `scene` is the one after the given events."""
    events = tuple(events)
    for duty in scene.state.duties:
        train = scene.state.train(duty.train or "")
        if duty.kind in _FOR_ONE_LEG and not (train and train.leg_from(duty.origin or "")):
            missed = duty.kind != "ask_arrival" and any(
                isinstance(x, e.Arrived) and x.train == duty.train for x in events
            )
            yield e.DutyLapsed(duty=duty, missed=missed)
        elif (
            duty.kind == "warn_crew" and all(f.number != duty.fault for f in scene.state.faults)
        ) or (duty.kind == "tell_desk" and duty.words in _outdated_news(scene, events)):
            yield e.DutyLapsed(duty=duty)
        elif duty.kind == "tell_halt" and any(_leaves(x, duty) for x in events):
            facts = {
                "train": duty.train,
                "origin": duty.origin,
                "now": spoken_time(scene.now, scene.today),
            }
            yield e.DutyRaised(
                duty=replace(duty, words=phrase(scene.layout, "news.departed", **facts))
            )
    raised = (duty for event in events for duty in _following_from(scene, event))
    for number, duty in enumerate(raised, start=scene.state.last_item + 1):
        yield e.DutyRaised(duty=replace(duty, number=number))


def _outdated_news(scene: Scene, events: Iterable[e.Event]) -> Iterator[str]:
    """Yield the news of obstructions that are now cleared, which no neighbour need be told."""
    for gone in (x.obstruction for x in events if isinstance(x, e.ObstructionCleared)):
        yield phrase(scene.layout, "news.obstruction_reported", where=gone.where, note=gone.note)


def _leaves(event: e.Event, duty: Duty) -> bool:
    return isinstance(event, e.Departed) and event.train == duty.train and not event.implied


def _following_from(scene: Scene, event: e.Event) -> Iterator[Duty]:
    match event:
        case e.AuthorityGiven():
            yield from _tell_halts(scene, event)
        case e.TrainFinished() | e.TrainCancelled():
            yield from _count_back(scene, event)
        case e.SetBackAllowed():
            yield from (*_tell_halts(scene, event), *_tell_of_return(scene, event))
        case e.Arrived():
            yield from _line_clear(scene, event)
        case e.FaultReported() if not _taken_out(scene, event.fault):
            yield from (*_pass_fault_on(scene, event), *_warn_crews(scene, event.fault))
        case e.ObstructionEvent():
            yield from _tell_of_obstruction(scene, event)
        case e.ReportRetracted() if event.report == "report_arrival":
            yield from _take_line_clear_back(scene, event)
        case e.WorkEnded() if event.unsecured:
            # 7.3: the dispatcher must ask whether the vehicles have been secured.
            yield _duty(scene, "ask_securing", event.work.place, holder=event.work.holder)
        case e.WorkBegun() | e.WorkEnded() | e.SpeedRestricted() | e.RestrictionLifted():
            yield from _tell_neighbours(scene, event)
        case e.PhoneUsed():
            # 3.1: any use of the sealed telephone must be reported.
            now = spoken_time(scene.now, None)
            yield _duty(scene, "report_seal", event.place, text=event.text, now=now)
        case e.IncidentReported():
            # 11.2, 11.5: the dispatcher must act on an incident.
            yield _duty(scene, "incident", event.place, text=event.text)
    yield from _on_a_remote_line(scene, event)


def _tell_halts(scene: Scene, event: e.AuthorityGiven | e.SetBackAllowed) -> Iterator[Duty]:
    """8.2: the keeper at Nógrád is told when a train will leave toward the halt."""
    layout, train = scene.layout, scene.state[event.train]
    departs = max(scene.now, expected_departure(train, event.origin) or scene.now)
    for halt in halts_to_tell(layout, event.sections):
        facts = {"origin": event.origin, "departs": spoken_time(departs, scene.today)}
        duty = _duty(scene, "tell_halt", halt, train=event.train, **facts)
        if isinstance(event, e.SetBackAllowed):
            words = phrase(layout, "news.set_back_allowed", train=event.train, to=event.to)
            duty = replace(duty, words=words)
        elif event.from_the_line:
            words = phrase(layout, "news.going_on", train=event.train, to=event.to)
            duty = replace(duty, words=words)
        yield replace(duty, train=event.train, origin=event.origin)


def halts_to_tell(layout: Layout, sections: tuple[str, ...]) -> Iterator[str]:
    """Yield the halts in these sections whose keepers are told of each train coming their way."""
    for halt in layout.places:
        if halt.wants_departure_time and layout.section_near(halt.middle).name in sections:
            yield halt.name


def _tell_of_return(scene: Scene, event: e.SetBackAllowed) -> Iterator[Duty]:
    if not scene.layout.is_dispatched(event.to):
        news = phrase(scene.layout, "news.set_back_allowed", train=event.train, to=event.to)
        yield _duty(scene, "tell_desk", event.to, news=news)


def _on_a_remote_line(scene: Scene, event: e.Event) -> Iterator[Duty]:
    """Line 24: workers are told of each train (5.1), and if the interlocking has failed, the
    driver is asked to report arrival (10.8). The leave may come before or after either cause."""
    state = scene.state
    legs = [(t.number, leg.origin, leg.to) for t in state.trains for leg in t.legs if leg.authority]
    workers = [work for work in state.works if work.kind == "booking"]
    unseen = any(fault.kind == "interlocking" for fault in state.faults)
    match event:
        case e.AuthorityGiven() | e.SetBackAllowed():
            legs = [(event.train, event.origin, event.to)]
        case e.WorkBegun() if event.work.kind == "booking":
            workers, unseen = [event.work], False
        case e.FaultReported() if event.fault.kind == "interlocking":
            workers = []
        case _:
            return
    for train, origin, to in legs:
        facts = {"train": train, "origin": origin, "to": to}
        owed = [_duty(scene, "ask_arrival", to, **facts)] if unseen else []
        if scene.layout.switches.tell_workers_of_trains:
            owed[:0] = (
                _duty(scene, "tell_worker", w.place, holder=w.holder, **facts) for w in workers
            )
        yield from (replace(duty, train=train, origin=origin) for duty in owed)


def _count_back(scene: Scene, event: e.TrainFinished | e.TrainCancelled) -> Iterator[Duty]:
    """Have lent keys counted back where a train ended, or where it got them if it was cancelled."""
    lent = lent_to(scene.state, event.train)
    if lent and scene.layout.switches.lends_keys:
        run = scene.state.last_run(event.train) if isinstance(event, e.TrainFinished) else None
        place = run.stations[-1] if run else lent[0].place
        keys = ", ".join(away.key for away in lent)
        duty = _duty(scene, "count_back", place, train=event.train, keys=keys)
        yield replace(duty, train=event.train, desk=scene.layout.desk_at(place))


def _line_clear(scene: Scene, event: e.Arrived) -> Iterator[Duty]:
    """8.3.1: Vác is told of an arrival only while failed axle counters cannot show it."""
    layout, ends = scene.layout, (event.origin, event.to)
    counted = any(layout[place].kind == "junction" for place in layout.between(*ends))
    told_anyway = layout.gives_line_clear(*ends) or event.returned
    if counted and axle_counters_failed(scene.state) and not told_anyway:
        duty = _duty(scene, "line_clear", event.origin, train=event.train, to=event.to)
        yield replace(duty, train=event.train, origin=event.origin)


def _taken_out(scene: Scene, fault: Fault) -> bool:
    return any(watch.detector == fault.kind and watch.out_until for watch in scene.state.watches)


def _pass_fault_on(scene: Scene, event: e.FaultReported) -> Iterator[Duty]:
    """11.2: a fault is told to the desk that records it, which tells the maintenance dispatcher."""
    layout, fault = scene.layout, event.fault
    news = phrase(layout, "news.fault_reported", what=fault_name(layout, fault))
    if fault.desk != layout.dispatcher.code:
        yield _duty(scene, "tell_desk", layout.home_of(fault.desk), news=news)
    duty = _duty(scene, "report_fault", fault.place, news=news)
    yield replace(duty, desk=fault.desk, fault=fault.number)


def _warn_crews(scene: Scene, fault: Fault) -> Iterator[Duty]:
    """Ours: a fault that calls for no written order is told to crews already on their way to it."""
    if fault.order or fault.kind not in ("level_crossing", "barrier", "other"):
        return
    layout, near = scene.layout, sections_by(scene.layout, fault.place)
    for train in scene.state.trains:
        legs = [leg for leg in train.leave if leg.authority]
        if leg := next((x for x in legs if set(x.sections) & set(fault.sections or near)), None):
            facts = {"train": train.number, "what": fault_name(layout, fault)}
            duty = _duty(scene, "warn_crew", fault.place, **facts)
            yield replace(duty, train=train.number, origin=leg.origin, fault=fault.number)


def _tell_of_obstruction(scene: Scene, event: e.ObstructionEvent) -> Iterator[Duty]:
    obstruction = event.obstruction
    stations = (place for place, _ in obstruction.tracks)
    around = (section for place in stations for section in scene.layout.sections_around(place))
    news = phrase(
        scene.layout, f"news.{event.name}", where=obstruction.where, note=obstruction.note
    )
    return _tell_desks_along(scene, (*obstruction.sections, *around), news)


def _take_line_clear_back(scene: Scene, event: e.ReportRetracted) -> Iterator[Duty]:
    """A neighbour who knows of an arrival must hear that it was a mistake."""
    train = scene.state.train(event.train)
    leg = train and train.leg_to(event.where)
    news = phrase(scene.layout, "news.arrival_retracted", train=event.train, to=event.where)
    return _tell_desks_along(scene, scene.layout.path(leg.origin, leg.to) if leg else (), news)


def _tell_desks_along(scene: Scene, sections: Iterable[str], news: str) -> Iterator[Duty]:
    layout, names = scene.layout, set(sections)
    ends = {end for s in layout.sections if s.name in names for end in (s.start, s.end)}
    for desk in sorted({layout.desk_at(end) for end in ends} - {layout.dispatcher.code}):
        yield _duty(scene, "tell_desk", layout.home_of(desk), news=news)


def _tell_neighbours(
    scene: Scene, event: e.WorkEvent | e.SpeedRestricted | e.RestrictionLifted
) -> Iterator[Duty]:
    """9.1–9.3: the desk at the other end of the section is told of work and of restrictions."""
    layout = scene.layout
    if isinstance(event, e.WorkEvent):
        work = event.work
        if work.kind not in ("possession", "booking"):
            return
        sections = work.sections or layout.sections_around(work.place)
        facts = {"work": work_name(layout, work)}
        facts["until"] = spoken_time(work.until, scene.today)
    else:
        sections = event.restriction.sections
        facts = {"where": event.restriction.where, "speed": str(event.restriction.speed_kmh)}
    yield from _tell_desks_along(scene, sections, phrase(layout, f"news.{event.name}", **facts))


def _duty(scene: Scene, kind: DutyKind, place: str, /, **facts: object) -> Duty:
    words = phrase(scene.layout, f"duty.{kind}", place=place, **facts)
    return Duty(0, kind, scene.layout.dispatcher.code, place, words, scene.now)
