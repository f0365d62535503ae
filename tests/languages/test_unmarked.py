"""No text for a screen is written into a template, a script or a module without being marked."""

import ast
import re

import pytest
from django.template.base import Lexer, TokenType

from tests.languages.page_text import PageText
from tests.languages.texts import sources
from tests.paths import ROOT

IN_BOTH_LANGUAGES = {
    "Forgalom",
    "English",
    "Magyar",
    "PDF",
    "XLSX",
    "CSV",
    "km",
    "Page",
    "Up",
    "Down",
}
WORD = r"[^\W\d_]{2,}"
SENTENCE = r"[A-Z][a-z']*,? [a-z]"
# The operator's command line and the log are in English.
FOR_THE_OPERATOR = ("forgalom/management/", "forgalom/backups/", "forgalom/cli.py")


def in_a_template(source):
    source = re.sub(r"\{% (blocktranslate|comment)\b.*?\{% end\1 %\}", " ", source, flags=re.S)
    # These blocks are the body's class and its attributes.
    source = re.sub(
        r"\{% block (page %\}[a-z-]+|body_data.*?)\{% endblock", "{%", source, flags=re.S
    )
    tokens = Lexer(source).tokenize()
    html = " ".join(token.contents for token in tokens if token.token_type == TokenType.TEXT)
    return set(re.findall(WORD, " ".join(PageText(html).texts))) - IN_BOTH_LANGUAGES


def in_a_script(source):
    code = re.sub(r"(?m)/\*[\s\S]*?\*/|(?:^|\s)//.*", "", source)
    strings = [text for _, text in re.findall(r"""(["'`])((?:\\.|(?!\1).)*)\1""", code)]
    shown = r"(?:textContent|innerText|innerHTML|title|placeholder) \+?= |(?:alert|confirm)\("
    written = re.findall(rf"""(?:{shown})["'`]({WORD})""", code)
    return {text for text in strings if re.match(SENTENCE, text) or re.search("[áéőű]", text)} | {
        *written
    }


def in_a_module(source):
    nodes, left_out = list(ast.walk(ast.parse(source))), set()
    for node in nodes:
        match node:
            case ast.Expr(value=docstring):
                left_out.add(docstring)
            case ast.Call(func=ast.Name(id=name)) if name == "_" or "gettext" in name:
                left_out.update(node.args)
            case ast.Call(func=ast.Attribute(value=ast.Name(id="log" | "logger" | "_log"))):
                left_out.update(node.args)
            case ast.Call(func=ast.Name(id="Field")):
                # For the OpenAPI document.
                left_out.update(keyword.value for keyword in node.keywords)
            case ast.keyword(arg="help_text", value=remark):
                # On a model that no page edits. On one that a page does, test_pages finds it.
                left_out.add(remark)
    strings = (x.value for x in nodes if isinstance(x, ast.Constant) and x not in left_out)
    return {x for x in strings if isinstance(x, str) and x.isascii() and re.match(SENTENCE, x)}


def in_a_style_sheet(source):
    return set(re.findall(rf'content: *"[^"]*?({WORD})', source))


FINDERS = {
    "*.html": (in_a_template, '<p title="Late">{% translate "Train" %} {{ x }}</p>', {"Late"}),
    "*.js": (
        in_a_script,
        'p.textContent = "late"; say("No link") // Not this',
        {"late", "No link"},
    ),
    "*.py": (in_a_module, '"""A job."""\nsay(_("A train"), f"No train {x}")', {"No train "}),
    "*.css": (in_a_style_sheet, 'b::before { content: "✓ done"; }', {"done"}),
}


@pytest.mark.parametrize("pattern", FINDERS)
def test_nothing_is_left_unmarked(pattern):
    find, example, in_the_example = FINDERS[pattern]
    assert find(example) == in_the_example
    files = {str(path.relative_to(ROOT)): path.read_text("utf-8") for path in sources(pattern)}
    found = {
        name: find(source)
        for name, source in files.items()
        if not name.startswith(FOR_THE_OPERATOR) and "/migrations/" not in name
    }
    assert {name: texts for name, texts in found.items() if texts} == {}
