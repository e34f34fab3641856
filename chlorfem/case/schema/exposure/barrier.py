"""A sealer or a membrane, which slows the build-up of chloride until it wears out."""

import math
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StrictInt

from chlorfem import limits
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Unit
from chlorfem.constants import YEAR

_Years = Annotated[float, Unit("s", "5 year", YEAR / 4)]


class Barrier(Table):
    kind: Literal["sealer", "membrane"] | None = Field(
        None,
        description="Type of surface treatment, which gives assumed values to efficiency and "
        "lasts.",
    )
    efficiency: Annotated[float, Unit("", "90 %", 0, 1)] = Field(
        description="Fraction by which the new barrier slows the build-up of surface chloride."
    )
    lasts: _Years = Field(
        description="Service life of one application, over which the efficiency falls linearly to "
        "zero."
    )
    applications: StrictInt = Field(
        1, ge=1, le=limits.REPAIRS, description="Number of applications. The first is at time zero."
    )
    every: _Years | None = Field(
        None, description="Interval between applications. Default: the time that one lasts."
    )

    def times(self, life: float) -> list[float]:
        """The times of the applications that fall before the end of the analysis period."""
        every = self.every or self.lasts
        return [every * n for n in range(min(self.applications, math.ceil(life / every - 1e-9)))]

    def useful(self, build_up: float) -> int:
        """How many applications come before a surface has built up, and so slow it."""
        if not self.efficiency:
            return 0
        every = self.every or self.lasts
        served = min(every, self.lasts)
        gained = every - self.efficiency * served * (1 - served / (2 * self.lasts))
        return min(self.applications, math.ceil(build_up / gained - 1e-9))


def _by_kind(given: object) -> object:
    return {"kind": given} if isinstance(given, str) else given


NamedBarrier = Annotated[Barrier, BeforeValidator(_by_kind)]
