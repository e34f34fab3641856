"""The [chaos] table: the polynomial chaos expansion that gives Sobol indices."""

from typing import Annotated, Literal

from pydantic import Field

from chlorfem import limits
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Duration, Unit


class Chaos(Table):
    output: Literal["chloride", "level", "initiation"] | None = Field(
        None,
        description="Result whose Sobol sensitivity indices are computed: the chloride at the "
        'steel, C/C_crit ("level"), or the time of corrosion initiation. Default: chloride, or '
        "initiation under corrective repairs.",
    )
    at: Duration | None = Field(
        None,
        description="Time at which the chloride or C/C_crit is taken. Default: just before the "
        "first repair, or the end of the analysis period.",
    )
    error: Annotated[float, Unit("", "0.002", 1e-8, 0.5)] = Field(
        0.002,
        description="Target leave-one-out error of the expansion, relative to the variance. No "
        "more runs are added once it is met.",
    )
    most_runs: int = Field(
        1024,
        ge=32,
        le=limits.CHAOS_RUNS,
        description="Largest number of runs used to fit the expansion.",
    )
