"""Where the repository and the drills are."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
DRILLS = ROOT / "tests/drills"
BAD_DAY_DRILLS = sorted((DRILLS / "bad-day").glob("*.jsonl"))
LINE_78 = ROOT / "tests/proof/line-78-no-check-signals.toml"
SHORT_DRILLS = sorted(path for path in DRILLS.glob("*.jsonl") if "2024" not in path.name)
"""All but the whole days of December 2024."""
