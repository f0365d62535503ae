import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest

from dispatch.core.line_changes.texts import FLAWS
from interlocking.ground.in_use import clashes
from interlocking.layout import checks
from interlocking.state import Duty, Restriction, State, Work
from lines import linefile, shipped
from lines.wording import faults_in

NOON = datetime(2025, 1, 1, 12, tzinfo=UTC)
SECTION = ("Szokolya – Diósjenő",)
HOT_BOX = (
    'detectors = [{ kind = "hot_box", chainage = "90+00", even_desk = "vac", odd_desk = "vac" }]'
)
ANOTHER_FLAT = 'name = "Másik", chainage = "850+00", place = "Lenti", toward = "Csömödér-Páka"'
MISTAKES = {
    "name_twice": ("75", 'name = "Kisvác"', 'name = "Berkenye"'),
    "bad_name": ("75", 'name = "Kisvác"', 'name = "Kis\\u0007vác"'),
    "unknown_place": ("75", 'keys_from = "Diósjenő"', 'keys_from = "Jenő"'),
    "unknown_desk": ("75", 'desk = "ddc"', 'desk = "gyar"'),
    "unknown_key": ("23", 'freed_by = "GVS1/GVS2 kulcs"', 'freed_by = "X"'),
    "contact_twice": ("75", "Vác állomás mobil", "Vác forgalmi iroda"),
    "bad_phone": ("75", "+36-1/512-3113", "02/31-13"),
    "no_dispatcher": ("75", ", dispatcher = true", ""),
    "two_dispatchers": ("75", 'name = "DDC" }', 'name = "DDC", dispatcher = true }'),
    "no_home": ("75", 'kind = "staffed"\nstart', 'kind = "unstaffed"\nstart'),
    "key_frees_itself": ("23", 'freed_by = "GVS1/GVS2 kulcs"', 'freed_by = "GVS2 kulcs"'),
    "no_flat_crossing": ("75", 'kind = "door"', 'kind = "door", needs_consent = true'),
    "no_limits": ("75", "[switches]", f"{HOT_BOX}\n[switches]"),
    "no_first_stop": ("30a", 'desk = "polgardi", fallback = true', 'desk = "polgardi"'),
    "out_of_range": ("23", "average_speed_kmh = 40", "average_speed_kmh = 0"),
    "ends_before_start": ("75", 'end = "20+40"', 'end = "10+40"'),
    "no_running_track": ("75", '190, direction = "odd"', '190, direction = "even"'),
    "keys_from_unstaffed": ("75", 'keys_from = "Diósjenő"', 'keys_from = "Nógrád"'),
    "signal_far_away": ("75", '"141+69"', '"14+69"'),
    "signal_faces_away": ("75", 'chainage = "140+70"', 'chainage = "144+70"'),
    "two_check_signals": ("75", '"141+69", kind = "cover"', '"144+69", kind = "check"'),
    "section_at_halt": ("75", 'end = "Szokolya"', 'end = "Berkenye"'),
    "section_backwards": ("75", 'start = "Szokolya"', 'start = "Nagyoroszi"'),
    "too_few_stations": ("24", 'kind = "unstaffed"', 'kind = "junction"'),
    "two_ways_in": ("75", 'end = "DDC"', 'end = "Diósjenő"'),
    "two_main_lines": ("75", "branch = true, ", ""),
    "main_after_branch": ("75", 'end = "Szokolya"', 'end = "Szokolya", branch = true'),
    "not_joined": ("75", '{ start = "Szokolya", end = "Diósjenő" },', ""),
    "junction_at_end": ("75", '"DDC"\nkind = "staffed"', '"DDC"\nkind = "junction"'),
    "overlap": ("75", 'end = "20+40"', 'end = "27+40"'),
    "bad_divergence": ("112", 'diverges_to = "Nyíradony"', 'diverges_to = "Nagykálló"'),
    "off_the_line": ("75", '"458+71"', '"958+71"'),
    "not_neighbours": ("23", 'toward = "Csömödér-Páka"', 'toward = "Iklódbördőce"'),
    "two_flat_crossings": ("23", "flat_crossings = [", f"flat_crossings = [{{ {ANOTHER_FLAT} }},"),
    "unprotected": ("23", 'chainage = "854+91"', 'chainage = "880+00"'),
}


def altered(code, old, new):
    text = linefile.write(shipped.file(code))
    assert old in text
    return linefile.read(text.replace(old, new, 1).encode()).layout


@pytest.mark.parametrize("code", shipped.CODES)
def test_a_shipped_line_is_sound(code):
    assert checks.flaws(shipped.layout(code)) == []
    own = shipped.file(code).own_wording
    assert [fault for key in own for fault in faults_in(key, own[key].text)] == []


@pytest.mark.parametrize("flaw", MISTAKES)
def test_each_mistake_is_found_with_the_facts_for_its_sentence(flaw):
    found = {each.code: each for each in checks.flaws(altered(*MISTAKES[flaw]))}
    assert set(re.findall(r"\{(\w+)\}", FLAWS[flaw])) <= found[flaw].facts.keys()


def test_every_flaw_has_a_sentence_and_a_test():
    raised = re.findall(r'flaw\("(\w+)"', Path(checks.__file__).read_text())
    assert set(raised) <= FLAWS.keys() == MISTAKES.keys()


@pytest.mark.parametrize(
    "state",
    [
        State(works=(Work(1, "possession", "Pályamester", NOON, "Szokolya", "Diósjenő", SECTION),)),
        State(restrictions=(Restriction(1, SECTION[0], SECTION, 20, ""),)),
        State(duties=(Duty(1, "incident", "diosjeno", "Szokolya", "", NOON),)),
    ],
)
def test_work_restrictions_and_duties_hold_their_own_parts_only(state):
    old = shipped.layout("75")
    text = linefile.write(shipped.file("75")).replace("Szokolya", "Sokolya")
    assert clashes(state, old, linefile.read(text.encode()).layout)
    assert clashes(state, old, replace(altered("75", "= 277", "= 270"), name="Más")) == []
