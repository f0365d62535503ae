"""Read a drill file's lines, in whatever Unicode encoding an editor saved it."""

import codecs
import sys
from collections.abc import Iterable, Iterator
from io import StringIO
from pathlib import Path

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnreadableError(Exception):
    pass


def read_lines(name: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, with its number. The name `-` means standard input."""
    lines = _stdin_lines() if name == "-" else _file_lines(Path(name))
    empty = True
    for number, line in enumerate(lines, start=1):
        if text := line.replace("\ufeff", "").strip():
            empty = False
            yield number, text
    if empty and name != "-":
        raise UnreadableError("holds no command")


def _stdin_lines() -> Iterator[str]:
    for number, line in enumerate(sys.stdin.buffer, start=1):
        yield _decode(line, "utf-8", first_line=number)


def _file_lines(path: Path) -> Iterable[str]:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UnreadableError(error.strerror) from None
    encoding = next((name for bom, name in _BOMS if data.startswith(bom)), "utf-8")
    return StringIO(_decode(data, encoding), newline=None)


def _decode(data: bytes, encoding: str, first_line: int = 1) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = first_line + data.count(b"\n", 0, error.start)
        raise UnreadableError(f"line {line} is not {encoding.upper()}; save it as UTF-8") from None
    if "\0" in text:
        raise UnreadableError("is not UTF-8 text; save it as UTF-8")
    return text
