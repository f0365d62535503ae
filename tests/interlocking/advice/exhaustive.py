"""Every order of trains in every section and at every entry, worked out with nothing of the search.

For passenger trains on line 75 that have not started, and have no crossing planned.
"""

from itertools import combinations, pairwise, permutations, product

UNSTAFFED = ("Szokolya", "Nagyoroszi")
ENTRY, STOP, CHANGE = 2, 1, 5


def least_cost(trains):
    """`trains` maps a number to its calls, as (place, arrival, departure), and its delay."""
    legs = {}
    for number, (calls, _) in trains.items():
        for (origin, *_), (to, *_) in pairwise(calls):
            legs.setdefault(frozenset((origin, to)), []).append((number, origin, to))
    entries = [
        [(n, s) for users in legs.values() for n, _, to in users if to == s] for s in UNSTAFFED
    ]
    orders = product(*map(permutations, legs.values()), *map(permutations, entries))
    costs = (_cost(trains, order[: len(legs)], order[len(legs) :]) for order in orders)
    return min(cost for cost in costs if cost is not None)


def _cost(trains, sections, entries):
    times, waits, onward = {}, [], {}
    for n, (calls, delay) in trains.items():
        for i, ((origin, _, leaves), (to, arrives, _)) in enumerate(pairwise(calls)):
            times["dep", n, origin], times["arr", n, to] = leaves + (0 if i else delay), 0
            waits.append((("dep", n, origin), ("arr", n, to), arrives - leaves))
            waits += [(("arr", n, origin), ("dep", n, origin), STOP)] if i else []
            onward[n, origin] = to
    for order in sections:
        waits += [(("arr", a, to), ("dep", b, at), 0) for (a, _, to), (b, at, _) in pairwise(order)]
    for order in entries:
        for (a, place), (b, _) in combinations(order, 2):
            same_track = int(a) % 2 == int(b) % 2
            waits.append(
                (("arr", a, onward[a, place] if same_track else place), ("arr", b, place), ENTRY)
            )
    for _ in range(len(times) + 1):
        broken = [(b, times[a] + gap) for a, b, gap in waits if times[b] < times[a] + gap]
        if not broken:
            break
        for moment, time in broken:
            times[moment] = max(times[moment], time)
    else:
        return None
    late = sum(max(times["arr", n, c[-1][0]] - c[-1][1], 0) for n, (c, _) in trains.items())
    crossings = sum(
        int(a) % 2 != int(b) % 2 and times["dep", a, place] >= times["arr", b, place]
        for order in entries
        for (a, place), (b, _) in combinations(order, 2)
    )
    return late + CHANGE * crossings
