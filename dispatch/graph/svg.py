"""Render the shapes as SVG elements. Their styles are in graph.css."""

from collections.abc import Iterable

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from dispatch.graph.shapes import SIGNS, TEXT_SIZES, XY, Shape, Sign, Stroke, Text

_TEXT = '<text class="{} {}" font-size="{}" font-weight="{}" transform="rotate({})">{}</text>'


def elements(shapes: Iterable[Shape]) -> SafeString:
    return mark_safe("".join(map(_element, shapes)))


def outline(shapes: Iterable[Shape]) -> str:
    """Join all the strokes into one path, which is drawn wide for a pointer to hit."""
    return "".join(_path(shape.lines) for shape in shapes if isinstance(shape, Stroke))


def _element(shape: Shape) -> SafeString:
    if isinstance(shape, Text):
        size, bold = TEXT_SIZES[shape.kind]
        weight, angle = 600 if bold else 400, round(shape.angle, 1)
        text = format_html(_TEXT, shape.kind, shape.tone, size, weight, angle, shape.text)
        return _moved(shape, text)
    title = format_html("<title>{}</title>", shape.title) if shape.title else ""
    if isinstance(shape, Stroke):
        return format_html(
            '<path class="{}" d="{}">{}</path>', shape.style, _path(shape.lines), title
        )
    form = SIGNS[shape.style]
    if isinstance(form, list):
        sign = format_html('<path class="{}" d="{}Z">{}</path>', shape.style, _path([form]), title)
    else:
        sign = format_html('<circle class="{}" r="{}">{}</circle>', shape.style, form, title)
    return _moved(shape, sign)


def _moved(shape: Text | Sign, element: SafeString) -> SafeString:
    """Wrap an element in its own group, so that it keeps its shape while a zoom stretches."""
    at = f"{shape.x:.1f} {shape.y:.1f}"
    return format_html('<g class="rigid" transform="translate({})">{}</g>', at, element)


def _path(lines: Iterable[Iterable[XY]]) -> str:
    return "".join("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in line) for line in lines)
