"""The [chaos] table: the polynomial chaos expansion that gives Sobol indices."""

from typing import Annotated, Literal

from pydantic import Field

from chlorfem import limits
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Duration, Unit


class Chaos(Table):
    output: Literal["chloride", "level", "initiation"] | None = Field(
        None, description="What is expanded; else chloride, or initiation under corrective repairs."
    )
    at: Duration | None = Field(
        None, description="Time of that output; else just before the first repair, or the end."
    )
    error: Annotated[float, Unit("", "0.002", 1e-8, 0.5)] = Field(
        0.002, description="Leave-one-out error, over the variance, at which the design is enough."
    )
    most_runs: int = Field(
        1024, ge=32, le=limits.CHAOS_RUNS, description="Runs at which the design stops growing."
    )
