"""The [output] table: the times at which a run saves its profiles and fields."""

import math
from typing import Annotated

from pydantic import Field

from chlorfem.case.schema.table import Table
from chlorfem.case.schema.unions import OR_ONE
from chlorfem.case.units import Duration, Unit
from chlorfem.constants import YEAR
from chlorfem.errors import InputError

MOST_TIMES = 1_000
_SAME = 1e-12  # relative: times that differ only by the rounding of their units


class Output(Table):
    """The start, the end, corrosion initiation and both sides of each repair are always saved."""

    times: Annotated[tuple[Annotated[float, Unit("s", "10 year", 0)], ...], OR_ONE] = Field(
        (), description="Times from first exposure at which to save the profiles and fields."
    )
    every: Duration | None = Field(
        None, description="Interval at which to save them, as well as at any `times`."
    )

    def check(self, life: float) -> None:
        """Raise an input error if the times do not fit an analysis period."""
        if self.times and max(self.times) > life * (1 + _SAME):
            raise InputError(
                f"has {max(self.times) / YEAR:.9g} years, which is after the end of the analysis "
                f"period at {life / YEAR:.9g} years. Remove that time, or raise `life`.",
                "output.times",
            )
        regular = life / self.every * (1 - _SAME) if self.every else 0
        if (count := len(self.times) + regular) > MOST_TIMES:
            raise InputError(
                f"asks for {count:,.0f} times, and the limit is {MOST_TIMES:,}. Ask for fewer.",
                "output.every" if regular > len(self.times) else "output.times",
            )

    def within(self, life: float) -> list[float]:
        """The times between the start and the end, in order and each once."""
        every = self.every or life
        # Rounded, so that 100 times "0.1 year" is the very time of a repair at "10 year".
        regular = (float(f"{every * n:.14g}") for n in range(1, math.ceil(life / every)))
        found = [0.0]
        for time in sorted((*self.times, *regular)):
            if found[-1] * (1 + _SAME) < time < life * (1 - _SAME):
                found.append(time)
        return found[1:]
