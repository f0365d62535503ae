"""Readings for tests, and line 75 with line 30a's detectors."""

from dataclasses import replace

from interlocking.layout import AlarmStop
from lines import shipped

RED, ORANGE, R1 = {"bearing_c": [70, 104]}, {"brake_c": 340}, {"load_t": 22.5}


def wagon(*axles, kind="wagon", **more):
    return {"kind": kind, "axles": list(axles), **more}


def reading(*vehicles, **more):
    hot = any("_c" in name for vehicle in vehicles for axle in vehicle["axles"] for name in axle)
    return {"detector": "hot_box" if hot else "wheel_load", "vehicles": list(vehicles), **more}


def line_75_with_detectors():
    model, desks = shipped.layout("30a"), {"even_desk": "diosjeno", "odd_desk": "diosjeno"}
    return replace(
        shipped.layout("75"),
        detectors=tuple(replace(each, chainage=9000, **desks) for each in model.detectors),
        alarm_limits=model.alarm_limits,
        alarm_stops=(AlarmStop("Szokolya", "even", "diosjeno"), AlarmStop("Vác", "odd", "vac")),
    )
