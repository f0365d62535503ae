"""Clearing the line. This is a search over the rules' own states: the model has no part in it."""

import heapq
from datetime import timedelta
from itertools import count, permutations

from interlocking.decide import decide
from tests.interlocking.physical.geography import SIDINGS, STATIONS, UNSTAFFED
from tests.interlocking.physical.vocabulary import CREW, PEOPLE, WHY, command, parse


def ways_forward(scene, found_at):
    """Short runs of commands, the likeliest to help first."""
    state = scene.state
    for stray in state.strays:
        # A number that was opened for vehicles that never came is found nowhere.
        nowhere = command("resolve_irregularity", train=stray.train, place=None, note=WHY)
        yield [found_at.get(stray.train, nowhere)]
    if state.works or any(duty.kind == "ask_securing" for duty in state.duties):
        yield list(giving_back(state))
        return
    # A train that has not started is in nobody's way, so it waits until the line is empty.
    started = [train for train in state.trains if not train.waiting_to_start]
    for train in started or state.trains[:1]:
        if not state.stray(train.number):
            yield from ways_on(scene, train)
    for crossing in state.crossings:
        pair = {"first": crossing.first, "second": crossing.second}
        yield [command("cancel_crossing", place=crossing.place, **pair)]
    for first, second in permutations(started, 2):
        for place in UNSTAFFED:
            if all(place in (train.at, *train.ahead[:1]) for train in (first, second)):
                pair = {"first": first.number, "second": second.number}
                yield [command("plan_crossing", place=place, **pair)]


def giving_back(state):
    for work in state.works:
        if work.kind == "possession":
            ends = {"from": work.place, "to": work.to or work.place, "track": work.track}
            yield command("end_possession", **ends, foreman=work.holder, speed_kmh=None)
        elif work.kind == "shunting":
            yield end_of_shunting(work.place, work.holder)
        elif work.kind == "release":
            yield command("report_lock_restored", place=work.place, holder=work.holder)
        else:
            yield command("end_work", work=work.number)
    for duty in state.duties:
        if duty.kind == "ask_securing":
            yield end_of_shunting(duty.place, PEOPLE[0])


def end_of_shunting(place, leader):
    return command("report_shunting_ended", place=place, leader=leader, secured=True)


def ways_on(scene, train):
    about, leg = {"train": train.number}, train.leg
    if train.failed:
        yield from rescues(scene, train)
        return
    if train.ended:
        yield [command("stable_train", **about, note=WHY)]
    elif leg and leg.authority:
        ready = [command("deliver_order", **about), command("confirm_read_back", **about)]
        if leg.limit == "line" and train.kind == "rescue":
            for other in (other for other in scene.state.trains if other.failed):
                yield [*ready, command("report_coupled", **about, other=other.number)]
        yield [
            *ready,
            *([] if leg.enters else [command("admit", **about, place=leg.to)]),
            command("report_arrival", **about, place=leg.to),
        ]
    else:
        yield from ways_out_of_a_station(scene, train)
    if not train.under_way and train.at in UNSTAFFED:
        yield [command("report_alighting_done", **about)]
    if leg:
        yield [command("cancel_authority", **about, standing=True)]


def ways_out_of_a_station(scene, train):
    about = {"train": train.number, "place": train.at}
    timed = about | {"until": scene.now + timedelta(hours=1)}
    release = command("release_lock", **timed, holder=PEOPLE[0])
    restore = command("report_lock_restored", place=train.at, holder=PEOPLE[0])
    if train.track and train.track in SIDINGS.get(train.at, ""):
        why = {"leader": PEOPLE[0], "emergency": True, "note": WHY}
        for name in "23":
            shunt = command("permit_shunting", **timed, **why, track=name)
            yield [release, shunt, end_of_shunting(train.at, PEOPLE[0]), restore]
        return
    for limit in ("station", "signal"):
        leave = sending_on(scene, train.number, train.at, train.ahead[0], limit)
        if train.kind == "light_vehicle" and train.at in UNSTAFFED:
            leave = [release, *leave, command("report_departure", **about), restore]
        yield leave


def rescues(scene, failed):
    """A failed train is never taken to mend itself, and engines come only from staffed stations."""
    for origin, to in permutations((failed.leg.origin, failed.leg.to)):
        if origin not in UNSTAFFED:
            odd = STATIONS.index(to) < STATIONS.index(origin)
            number = next(str(n) for n in count(9000 + odd, 2) if not scene.state.in_use(str(n)))
            yield [
                command("open_train", train=number, kind="rescue", to=to, **{"from": origin}),
                *sending_on(scene, number, origin, to, "line"),
                command("report_coupled", train=number),
            ]


def sending_on(scene, number, origin, to, limit):
    about = {"train": number}
    permit = scene.layout.needs_permission(origin, to)
    return [
        command("check_in", **about, **CREW),
        command("confirm_keys", **about),
        command("deliver_order", **about),
        *([command("give_permission", **about, to=to, limit=limit)] if permit else []),
        command("deliver_order", **about),
        command("give_authority", **about, to=to, limit=limit),
        command("confirm_read_back", **about),
    ]


def ways_forward_or_back(scene, found_at):
    for train in scene.state.trains:
        about = {"train": train.number, "note": WHY}
        if train.failed:
            continue
        yield [command("cut_short", **about, to=train.at)]
        yield [command("deliver_order", **about), command("set_back", **about, standing=True)]
        # This search names no chainage, so it could not bring a train back from near a failed one.
        if train.leg and train.leg.in_force and train.leg.limit != "line" and not train.under_way:
            yield [command("report_departure", train=train.number, place=train.at)]
    yield from ways_forward(scene, found_at)


def after(scene, commands):
    """The scene once all the commands are accepted, or None."""
    for fields in commands:
        decision = decide(scene, parse(fields))
        if decision.outcome != "accepted":
            return None
        scene = scene.after(decision.events)
    return scene


def work_left(state):
    legs = (leg for train in state.trains for leg in train.legs)
    started = sum(leg.in_force and not leg.returning for leg in legs)
    trains = sum(1 + 2 * len(train.ahead) + 4 * train.failed for train in state.trains)
    return trains + len(state.strays) + len(state.works) - started


def can_be_cleared(scene, ways, found_at):
    """Best first. A scene's other ways are tried only when the first that helps leads nowhere."""
    order, seen = count(0, -1), set()
    frontier = [(work_left(scene.state), next(order), scene, ways(scene, found_at))]
    while frontier and len(seen) < 5000:
        left, _, scene, untried = frontier[0]
        if left == 0:
            return True
        commands = next(untried, None)
        if commands is None:
            heapq.heappop(frontier)
        elif following := after(scene, commands):
            state = following.state
            unsecured = sum(duty.kind == "ask_securing" for duty in state.duties)
            key = state.trains, frozenset(state.crossings), state.strays, state.works, unsecured
            if key not in seen:
                seen.add(key)
                entry = (work_left(state), next(order), following, ways(following, found_at))
                heapq.heappush(frontier, entry)
    return False


def dead_ends(snapshots, ways):
    """The story of each snapshot from which the line cannot be cleared."""
    return (s.story for s in snapshots if not can_be_cleared(s.scene, ways, s.found_at))
