"""Commands as JSON fields, and values for them."""

from datetime import timedelta

from interlocking.commands import BY_NAME
from tests.interlocking.physical.geography import DCM, NEIGHBOURS, STATIONS

WHY = "próba"
CREW = {"driver": "Mozdonyvezető", "phone": "+36 30 000 0000"}

PEOPLE = ("Kiss", "Nagy", "Tóth")
KEYS = ("Főkulcs Vác 1", "Főkulcs Diósjenő 1", "Főkulcs Drégelypalánk 1", "Másodkulcs Szokolya")
DEVICES = ("axle_counter", "recorder", "K", "AE", "BE", "VE", "AS15", "Sr1", "lámpa")
KINDS = ("passenger", "freight", "engine", "works", "light_vehicle", "rescue")


def command(do, **fields):
    return {"do": do} | fields


def parse(fields):
    return BY_NAME[fields["do"]].model_validate(fields)


def fields_of(do):
    return [(field.alias or name, field) for name, field in BY_NAME[do].model_fields.items()]


def is_report(fields):
    return fields["do"].startswith("report_")


def is_work(fields):
    return BY_NAME[fields["do"]].__module__.endswith(("works", "equipment"))


def resolution(number, spot):
    where = {"place": spot and spot.place, "at_signal": bool(spot) and not spot.in_station}
    return command("resolve_irregularity", train=number, note=WHY, **where)


def any_values(dice, scene, numbers):
    """A value for every field of every command, with no regard for sense."""
    pick, state = dice.choice, scene.state
    places = [*STATIONS * 3, DCM, DCM, "Nógrád", "Kisvác", "Drégely", "Sehol"]
    items = [0, *(item.number for item in (*state.works, *state.restrictions, *state.duties))]
    flags = ("standing", "no_coverage", "at_signal", "secured", "emergency", "neighbour_consent")
    moment = (scene.now + timedelta(minutes=pick([-5, 3, 20, 20, 90]))).isoformat()
    origin, to = pick(NEIGHBOURS) if dice.random() < 0.5 else (pick(places), pick(STATIONS))
    return {
        **{name: pick(numbers) for name in ("train", "first", "second", "continues")},
        **dict.fromkeys(("place", "from"), origin),
        **dict.fromkeys(("to", "toward"), to),
        **{name: dice.random() < 0.5 for name in (*flags, "handed", "dictated", "within_gauge")},
        **dict.fromkeys(("holder", "leader", "foreman", "person", "by"), pick(PEOPLE)),
        **dict.fromkeys(("work", "restriction", "duty"), pick(items)),
        **dict.fromkeys(("up_to", "order", "entry", "scotches"), dice.randint(0, 9)),
        **dict.fromkeys(("until", "departs", "time"), moment),
        **dict.fromkeys(("note", "text", "subject", "position", "wagons", "reference"), WHY),
        **CREW,
        "heard_train": pick(numbers),
        "limit": pick(["station", "signal", "line"]),
        "track": pick("12345"),
        "kind": pick(KINDS),
        "length_m": pick([1, 150, 200, 2000]),
        "chainage": dice.randrange(50_000),
        "minutes": dice.randint(-60, 1440),
        "speed_kmh": dice.randint(5, 49),
        "key": pick([*KEYS, "Kamrakulcs"]),
        "device": pick(DEVICES),
        "form": pick(["free", "shunting", "scotches"]),
        "desk": pick(["diosjeno", "vac", "sehol"]),
        **dict.fromkeys(("day", "requested_on"), pick(["2025-03-03", "2025-03-04", "2025-03-05"])),
        **dict.fromkeys(("starts", "ends"), moment),
        **dict.fromkeys(("finding", "step", "station"), WHY),
        "number": numbers[0],
        "detector": "hot_box",
        "vehicles": [{"kind": "wagon"}],
        "nothing_else": True,
        "other": pick(numbers),
        "whole": dice.random() < 0.7,
        "poor": dice.random() < 0.5,
    }


def nonsense(dice, do, values):
    """A well-formed command made of `values`, with some of its optional fields."""
    if dice.random() < 0.2:
        values = values | {"to": values["place"]}
    if do == "resolve_irregularity" and dice.random() < 0.3:
        values = values | {"place": None}
    chosen = (
        name
        for name, field in fields_of(do)
        if field.is_required() or (name in values and dice.random() < 0.3)
    )
    return command(do, **{name: values[name] for name in chosen})
