"""Every PDF uses this font, because ReportLab's own fonts print ő and ű as empty boxes."""

from importlib.resources import files

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from interlocking.memo import memoize

_REGULAR, _BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"


def font(bold: bool = False) -> str:
    _glyphs()
    return _BOLD if bold else _REGULAR


def text_width(text: str, size: float, bold: bool = False) -> float:
    """Return the width of a text in a PDF, and on the screen, which uses the same font."""
    return pdfmetrics.stringWidth(text, font(bold), size)


def printable(text: str) -> str:
    return "".join(c if ord(c) in _glyphs() else f"[U+{ord(c):04X}]" for c in text)


@memoize(1)
def _glyphs() -> frozenset[int]:
    """Register the fonts, and return the characters that they can print."""
    folder = files("font_source_sans_pro") / "files"
    fonts = [TTFont(name, str(folder / f"{name}.ttf")) for name in (_REGULAR, _BOLD)]
    for each in fonts:
        pdfmetrics.registerFont(each)
    return frozenset(fonts[0].face.charToGlyph)
