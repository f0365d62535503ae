import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(head: bytes) -> str | None:
    """Return UTF-16 or UTF-32 if the file begins with such a byte-order mark, or else None."""
    return next((name for mark, name in _MARKS if head.startswith(mark)), None)
