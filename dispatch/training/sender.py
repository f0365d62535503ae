"""Send invented trains through the real API, as a detector would send them."""

import json
import uuid
from dataclasses import dataclass
from random import Random
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from django.utils.translation import gettext_lazy as _

from interlocking.layout import DetectorKind

_WAGONS, _AXLES, _FAULTY = 11, 4, 7
_TIMEOUT_S = 10


@dataclass(frozen=True)
class Play:
    title: Any
    detector: DetectorKind
    train: str | None
    faults: tuple[dict[str, Any], ...]
    """Each item is one wagon's readings at one passing. Any heat is on one axle only."""


PLAYS = {
    "sound": Play(_("a sound train"), "hot_box", "45510", ({},)),
    "rising": Play(
        _("a bearing that heats up"),
        "hot_box",
        "45512",
        ({"bearing_c": [36, 58]}, {"bearing_c": [38, 74]}, {"bearing_c": [41, 104]}),
    ),
    "warm": Play(_("a warm brake"), "hot_box", "45514", ({"brake_c": 345},)),
    "overloaded": Play(_("an overloaded wagon"), "wheel_load", "45516", ({"load_t": 22.6},)),
    "flat": Play(_("a wheel flat, with no number"), "wheel_load", None, ({"peak_ratio": 240},)),
}


def readings(play: Play, train: str | None = None) -> list[dict[str, Any]]:
    dice = Random(play.train)
    return [
        {
            "id": str(uuid.uuid4()),
            "train": train or play.train,
            "train_kind": "freight",
            "vehicles": [
                {
                    "kind": "wagon" if number else "engine",
                    "axles": _axles(dice, play, number, fault),
                }
                for number in range(1 + _WAGONS)
            ],
        }
        for fault in play.faults
    ]


def send(server: str, line: str, token: str, reading: dict[str, Any]) -> str:
    """Post a reading and return the server's answer. Raise OSError if it is not taken."""
    request = Request(
        f"{server.rstrip('/')}/api/v1/lines/{line}/readings",
        json.dumps(reading).encode(),
        {"Authorization": f"Bearer {token}", "Content-Type": "application/json"},
    )
    with build_opener(ProxyHandler({})).open(request, timeout=_TIMEOUT_S) as answer:
        return str(answer.read().decode())


def _axles(dice: Random, play: Play, vehicle: int, fault: dict[str, Any]) -> list[dict[str, Any]]:
    axles: list[dict[str, Any]] = [
        {
            "bearing_c": [dice.randint(28, 44), dice.randint(28, 44)],
            "brake_c": dice.randint(40, 140),
        }
        if play.detector == "hot_box"
        else {"load_t": dice.randint(170, 205) / 10, "peak_ratio": dice.randint(104, 135)}
        for _axle in range(_AXLES)
    ]
    if vehicle == _FAULTY:
        for axle in axles if "load_t" in fault else axles[2:3]:
            axle |= fault
    return axles
