import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.browser.screens import at_the_desk, in_the_admin, reading

pytestmark = pytest.mark.browser

EVERYTHING = {"resultTypes": ["violations"], "preload": False}
COLOURS = EVERYTHING | {"runOnly": ["color-contrast", "link-in-text-block"]}


def serious(page, options):
    for violation in Axe().run(page, options=options).response["violations"]:
        if violation["impact"] in ("serious", "critical"):
            yield violation["id"], [node["html"][:120] for node in violation["nodes"][:3]]


@pytest.mark.parametrize(
    "tour",
    [at_the_desk, *(pytest.param(x, marks=pytest.mark.long) for x in (reading, in_the_admin))],
)
def test_axe_finds_nothing_serious_by_day_or_night(tour, sit_at, server):
    found = []
    for name, page in tour(sit_at, server.url):
        found += [(name, "day", *x) for x in serious(page, EVERYTHING)]
        page.emulate_media(color_scheme="dark")
        page.evaluate("document.getElementById('theme')?.click()")
        found += [(name, "night", *x) for x in serious(page, COLOURS)]
        page.emulate_media(color_scheme="light")
        page.evaluate("document.getElementById('theme')?.click()")
    assert not found, "\n".join(map(str, found))
