"""These rules cover possessions, booked work and speed restrictions (sections 9.1 to 9.3)."""

import re
from collections.abc import Iterable, Iterator

from interlocking import commands as c
from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.ground.whereabouts import sections_of
from interlocking.layout import Layout
from interlocking.moments import future
from interlocking.registry import rule
from interlocking.state import Foreman, Obstruction, Restriction, State, Work, same_person
from interlocking.verdict import (
    Decision,
    InvalidError,
    Reason,
    Scene,
    accept,
    because,
    check,
    grant,
    refuse,
    step,
    unchanged,
)
from interlocking.wording import phrase
from interlocking.works.holding import Request, not_the_holder, nothing_holds_it, wrecks_inside


@rule(c.GrantPossession)
def grant_possession(scene: Scene, command: c.GrantPossession) -> Decision:
    layout, place = scene.layout, command.origin
    until = future(scene, "until", command.until)
    if obstacle := _no_such_stretch(layout, command):
        return refuse(obstacle)
    in_station = place == command.to
    if in_station and layout[place].track(command.track or "") is None:
        raise InvalidError(because("unknown_track", field="track", place=place))
    if command.track and not in_station:
        raise InvalidError(because("track_needs_one_station", field="track"))
    work = Work(
        scene.state.last_item + 1,
        "possession",
        command.foreman,
        until,
        place,
        to=None if in_station else command.to,
        sections=layout.path(place, command.to),
        track=command.track,
        subject=_exactly(layout, command),
        phone=command.phone,
    )
    unnamed = layout.switches.possession_needs_controller and not command.by
    warnings = [because("controller_not_named")] if unnamed else []
    wrecks = wrecks_inside(scene, work)
    warnings += [because("wreck_inside", other=number, holder=work.holder) for number in wrecks]
    begun = accept(e.WorkBegun(work=work), warnings=warnings)
    return grant(check(Request(scene, work), [nothing_holds_it]), begun)


@rule(c.EndPossession)
def end_possession(scene: Scene, command: c.EndPossession) -> Decision:
    """End a possession on the word of its own foreman, who says at what speed trains may pass.

    If a late entry has left the foreman with two possessions on the same ground, both end.
    """
    there = _possessions(scene.state.works, command)
    own = [work for work in there if same_person(work.holder, command.foreman)]
    if there and not own:
        return refuse(not_the_holder(there[0], command.foreman))
    if len({work.track for work in own}) > 1:
        raise InvalidError(because("field_missing", field="track"))
    ended = _possessions(scene.state.ended_works, command)
    work = next(
        iter(own or [w for w in ended[::-1] if same_person(w.holder, command.foreman)]), None
    )
    if work is None:
        ends = {"origin": command.origin, "to": command.to}
        remedy = (
            step(c.RestrictSpeed, **ends, speed_kmh=command.speed_kmh)
            if command.speed_kmh
            else None
        )
        return refuse(because("no_possession", remedy, origin=command.origin, place=command.to))
    # A repeated report may bring the restriction that was forgotten the first time.
    events: list[e.Event] = [e.WorkEnded(work=each) for each in own]
    if command.speed_kmh:
        events += _unless_standing(
            scene, _restricting(scene, command, command.speed_kmh, work.track)
        )
    inside = (t for t in scene.state.trains if set(sections_of(t)) & set(work.sections))
    warnings = [because("section_held", other=t.number, section=work.where) for t in inside]
    blocking = (x for x in scene.state.obstructions if set(x.sections) & set(work.sections))
    warnings += [because("obstruction_stands", where=each.where) for each in blocking]
    return accept(*events, warnings=warnings) if events else unchanged()


def _possessions(works: Iterable[Work], command: c.EndPossession) -> list[Work]:
    return [
        work
        for work in works
        if work.kind == "possession"
        and {work.place, work.to or work.place} == {command.origin, command.to}
        and command.track in (None, work.track)
    ]


def _unless_standing(scene: Scene, restricted: e.SpeedRestricted) -> list[e.Event]:
    standing = (r.order for r in scene.state.restrictions if r.work is None)
    return [] if restricted.restriction.order in standing else [restricted]


@rule(c.BookWork)
def book_work(scene: Scene, command: c.BookWork) -> Decision:
    until = future(scene, "until", command.until)
    if obstacle := _no_such_stretch(scene.layout, command):
        return refuse(obstacle)
    side = "within_gauge" if command.within_gauge or command.speed_kmh else "outside_gauge"
    work = Work(
        scene.state.last_item + 1,
        "booking",
        command.foreman,
        until,
        command.origin,
        to=None if command.origin == command.to else command.to,
        sections=scene.layout.path(command.origin, command.to),
        phone=command.phone,
        subject=" ".join(
            filter(
                None,
                [
                    _exactly(scene.layout, command),
                    phrase(scene.layout, f"work.{side}", subject=command.subject),
                ],
            )
        ),
    )
    events: list[e.Event] = [e.WorkBegun(work=work)]
    if command.speed_kmh:
        events.append(_restricting(scene.after(events), command, command.speed_kmh, work=work))
    rules = [foreman_is_listed, recorder_works] if command.phone else []
    return grant(check((scene.state, command), rules), accept(*events))


def foreman_is_listed(booking: tuple[State, c.BookWork]) -> Iterator[Reason]:
    """9.2: by telephone, only a listed foreman may book, and only from the listed number."""
    state, command = booking
    listed = _listed(state, command.foreman)
    if listed is None:
        remedy = step(c.ListForeman, foreman=command.foreman, phone=command.phone)
        yield because("foreman_not_listed", remedy, name=command.foreman)
    elif _dialled(listed.phone) != _dialled(command.phone or ""):
        yield because("number_not_listed", name=listed.name, phone=command.phone)


def recorder_works(booking: tuple[State, c.BookWork]) -> Iterator[Reason]:
    """9.2: work is booked by telephone only while the call is recorded."""
    if any(fault.kind == "recorder" for fault in booking[0].faults):
        yield because("recorder_failed")


@rule(c.EndWork)
def end_work(scene: Scene, command: c.EndWork) -> Decision:
    """End booked work and lift its restrictions. Work that closes the line has other commands."""
    work = scene.state.work(command.work)
    if work is None:
        return unchanged()
    if work.kind != "booking":
        return refuse(because("no_such_work", number=command.work))
    own = (r for r in scene.state.restrictions if r.work == work.number)
    return accept(e.WorkEnded(work=work), *(e.RestrictionLifted(restriction=r) for r in own))


@rule(c.RestrictSpeed)
def restrict_speed(scene: Scene, command: c.RestrictSpeed) -> Decision:
    if obstacle := _no_such_stretch(scene.layout, command):
        raise InvalidError(because(obstacle.code, field="to", **obstacle.facts))
    events = _unless_standing(scene, _restricting(scene, command, command.speed_kmh))
    return accept(*events) if events else unchanged()


@rule(c.LiftRestriction)
def lift_restriction(scene: Scene, command: c.LiftRestriction) -> Decision:
    for restriction in scene.state.restrictions:
        if restriction.number == command.restriction:
            return accept(e.RestrictionLifted(restriction=restriction))
    return refuse(because("no_such_restriction", number=command.restriction))


@rule(c.ListForeman)
def list_foreman(scene: Scene, command: c.ListForeman) -> Decision:
    foreman = Foreman(command.foreman, command.position, command.phone)
    return (
        unchanged() if foreman in scene.state.foremen else accept(e.ForemanListed(foreman=foreman))
    )


@rule(c.UnlistForeman)
def unlist_foreman(scene: Scene, command: c.UnlistForeman) -> Decision:
    listed = _listed(scene.state, command.foreman)
    return accept(e.ForemanUnlisted(foreman=listed)) if listed else unchanged()


def _restricting(
    scene: Scene,
    stretch: c.OnAStretch,
    speed_kmh: int,
    track: str | None = None,
    work: Work | None = None,
) -> e.SpeedRestricted:
    layout, origin, to = scene.layout, stretch.origin, stretch.to
    if origin == to:
        where, sections = (
            f"{origin} {track}. vágány" if track else origin,
            layout.sections_around(origin),
        )
        form = "order.speed_on_track" if track else "order.speed_in_station"
    else:
        where, sections, form = f"{origin} – {to}", layout.path(origin, to), "order.speed"
    order = phrase(layout, form, origin=origin, to=to, track=track, speed=speed_kmh)
    order = " ".join(filter(None, [order, _exactly(layout, stretch)]))
    number = scene.state.last_item + 1
    belongs_to = work.number if work else None
    return e.SpeedRestricted(
        restriction=Restriction(
            number, where, sections, speed_kmh, order, belongs_to, origin if origin == to else ""
        )
    )


def restricting_ground(scene: Scene, obstruction: Obstruction, speed_kmh: int) -> list[e.Event]:
    """Return the event for the speed restriction that remains where an obstruction was cleared."""
    facts = {"where": obstruction.where, "speed": speed_kmh}
    station = obstruction.tracks[0][0] if obstruction.tracks and not obstruction.sections else ""
    restriction = Restriction(
        scene.state.last_item + 1,
        obstruction.where,
        scene.layout.sections_around(station) if station else obstruction.sections,
        speed_kmh,
        phrase(scene.layout, "order.speed_at_spot", **facts),
        place=station,
    )
    return _unless_standing(scene, e.SpeedRestricted(restriction=restriction))


def _exactly(layout: Layout, stretch: c.OnAStretch) -> str:
    """Return the sentence that gives the work's chainages, if they are known (section 9.2)."""
    given = {name: at for name in ("start", "end") if (at := getattr(stretch, name)) is not None}
    sections = layout.path(stretch.origin, stretch.to) or layout.sections_around(stretch.to)
    for name, chainage in given.items():
        if not any(section.name in sections for section in layout.sections_at(chainage)):
            raise InvalidError(
                because("off_the_stretch", field=name, value=format_chainage(chainage))
            )
    chainages = "–".join(map(format_chainage, sorted(given.values())))
    return phrase(layout, "work.exactly", chainages=chainages) if given else ""


def _no_such_stretch(layout: Layout, stretch: c.OnAStretch) -> Reason | None:
    if stretch.origin == stretch.to:
        return None if layout[stretch.to].is_station else because("not_a_station", place=stretch.to)
    if layout.are_neighbours(stretch.origin, stretch.to):
        return None
    return because("not_neighbours", origin=stretch.origin, place=stretch.to)


def _listed(state: State, name: str) -> Foreman | None:
    return next((foreman for foreman in state.foremen if same_person(foreman.name, name)), None)


def _dialled(phone: str) -> str:
    """Return a telephone number's digits without the prefix, so that +36 30 and 06-30 match."""
    return re.sub(r"^(0036|36|06)", "", re.sub(r"\D", "", phone))
