"""Several commands share these argument types."""

from argparse import ArgumentTypeError
from collections.abc import Callable


def whole_number(least: int, most: int | None = None) -> Callable[[str], int]:
    reach = "up" if most is None else f"to {most}"

    def number(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) and (most is None or int(text) <= most)):
            raise ArgumentTypeError(f"{text!r} is not a whole number from {least} {reach}")
        return int(text)

    return number


port_number = whole_number(1, 65535)
