import re

from dispatch.core.parsing import VOCABULARY
from interlocking.commands import Command
from tests.paths import ROOT

DOCS = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def test_every_command_is_documented_with_all_its_fields():
    rows = (ROOT / "docs/commands.md").read_text().splitlines()
    for do, command in VOCABULARY.items():
        (row,) = (row for row in rows if row.startswith("|") and f"`{do}`" in row.split("|")[1])
        own = (
            command.model_fields.keys() - Command.model_fields.keys() - {"username", "start", "end"}
        )
        assert {command.model_fields[name].alias or name for name in own} <= set(
            re.findall(r"\w+", row)
        ), do


def test_every_link_leads_to_a_file():
    links = [
        (page, link) for page in DOCS for link in re.findall(r"\]\(([^)#]+)", page.read_text())
    ]
    assert links
    assert [link for page, link in links if not (page.parent / link).exists()] == []
