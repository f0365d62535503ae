from datetime import timedelta

from interlocking.ground.whereabouts import whereabouts
from tests.interlocking.sheet import DIOSJENO, NAGYOROSZI

SECTION = "Diósjenő – Nagyoroszi"
STANDS = {"standing": True, "note": "Próba"}
CLEARED = {"person": "Pályamester", "speed_kmh": None}


def held(sheet):
    """All the sections and tracks that trains and obstructions hold."""
    return {ground for each in whereabouts(sheet.state) for ground in each.ground}


def warnings(decision):
    return [warning.code for warning in decision.warnings]


def in_an_hour(sheet):
    return sheet.now + timedelta(hours=1)


def send_rescue(sheet, number="4", origin=DIOSJENO, to=NAGYOROSZI):
    sheet.ready(number, origin, to, kind="rescue", length_m=20)
    sheet.send_off(number, to, "line")
