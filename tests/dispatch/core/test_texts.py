import re

import pytest

from dispatch.core.texts.reasons import TEXTS
from lines import shipped
from tests.paths import ROOT


def source(pattern, *packages):
    files = (path for package in packages for path in (ROOT / package).rglob(pattern))
    return "\n".join(path.read_text() for path in files)


def test_every_reason_has_its_text():
    codes = re.findall(r'because\(\s*"(\w+)"', source("*.py", "interlocking", "dispatch"))
    assert len(codes) > 50
    assert set(codes) <= TEXTS.keys()


@pytest.mark.parametrize("code", shipped.CODES)
def test_a_line_cites_its_rulebook_for_known_reasons_only(code):
    assert shipped.layout(code).citations.keys() <= TEXTS.keys()
