"""This filter renders the text in a book's cells."""

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from journal.books.document import Text

register = template.Library()


@register.filter
def written(texts: list[Text], desk_url: str) -> SafeString:
    """Render a cell's lines. A page has thousands, so a template for each would be too slow."""
    return format_html_join("", "{}", ((_line(text, desk_url),) for text in texts))


def _line(text: Text, desk_url: str) -> SafeString:
    html = format_html("<s>{}</s>" if text.struck else "{}", text.text)
    if text.ref:
        html = format_html(
            '<a href="{}books/{}/?{}">{}</a>', desk_url, text.ref.book, text.ref.query, html
        )
    return format_html("<small>{}</small>" if text.minor else "<span>{}</span>", html)
