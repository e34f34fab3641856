"""The basis of a chloride content: free or total, and per which volume or mass."""

from dataclasses import dataclass
from typing import Literal

# What is counted, as the engines know it.
IN_SOLUTION = 0  # C, per m³ of pore water
FREE = 1  # w C, per m³ of concrete
TOTAL = 2  # w C + Cb, per m³ of concrete


@dataclass(frozen=True)
class Basis:
    """Chloride per m³ of solution or of concrete ("volume"), or per kg of concrete or cement."""

    per: Literal["solution", "volume", "concrete", "cement"]
    free: bool

    @property
    def counts(self) -> int:
        """IN_SOLUTION, FREE or TOTAL."""
        return IN_SOLUTION if self.per == "solution" else FREE if self.free else TOTAL

    @property
    def label(self) -> str:
        """The unit as a case file spells it."""
        if self.per == "solution":
            return "kg/m^3 solution"
        unit = "kg/m^3 concrete" if self.per == "volume" else f"% {self.per}"
        return unit + " free" * self.free

    @property
    def to_label(self) -> float:
        """The factor from an SI value to the unit of `label`."""
        return 100.0 if self.per in ("concrete", "cement") else 1.0


@dataclass(frozen=True)
class Amount:
    """A chloride content, in kg/m³ or kg/kg as its basis says."""

    value: float
    basis: Basis

    def __str__(self) -> str:
        return f"{self.value * self.basis.to_label:.6g} {self.basis.label}"


SOLUTION = Basis("solution", True)
NO_CHLORIDE = Amount(0.0, SOLUTION)
