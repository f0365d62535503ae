"""A figure, and the Markdown table that docs/measurements.md keeps them in."""

from dataclasses import dataclass

HEADING = "| What | Baseline | At most | Measured | Ratio |\n|---|---|---|---|---|"


@dataclass(frozen=True)
class Figure:
    what: str
    against: str
    product: float
    baseline: float
    unit: str
    most: float | None = None

    @property
    def ratio(self) -> float:
        return self.product / self.baseline

    @property
    def missed(self) -> bool:
        return self.most is not None and self.ratio > self.most

    def row(self, stack: str) -> str:
        cells = (
            f"{self.what} ({stack})",
            self.against,
            f"{self.most}×" if self.most else "–",
            f"{self.product:.1f} ÷ {self.baseline:.1f} {self.unit}",
            f"**{self.ratio:.2f}×, missed**" if self.missed else f"{self.ratio:.2f}×",
        )
        return f"| {' | '.join(cells)} |"
