"""A chainage (szelvény) such as `140+70` is 140 hectometres and 70 metres from the line's start."""

import re

_WRITTEN = re.compile(r"\s*([0-9]{1,4})\s*\+\s*([0-9]{2})\s*")


def parse_chainage(text: str) -> int:
    """Return the metres that `text` stands for, or raise ValueError."""
    match = _WRITTEN.fullmatch(text)
    if match is None:
        raise ValueError(f"{text!r} is not a chainage such as 140+70")
    return int(match[1]) * 100 + int(match[2])


def format_chainage(metres: int) -> str:
    return f"{metres // 100}+{metres % 100:02}"
