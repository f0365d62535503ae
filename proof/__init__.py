"""Explore every state that `decide` and `evolve` can reach, within bounds. See docs/safety.md."""

from proof.exploring import Proof, prove
from proof.moves import Bounds

__all__ = ["Bounds", "Proof", "prove"]
