"""A process's memory, as Linux reports it."""

import re
from pathlib import Path


def peak_megabytes(process: int | str = "self") -> float:
    """The most that has been resident at once."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024
