"""The [reliability] table: the demand on the section, and the strategies of maintenance."""

from typing import Annotated

from pydantic import Field

from chlorfem.case.schema.capacity import Capacity, Direction
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Duration, Unit

Gain = Annotated[float, Unit("", "0.85", 0, 20)]


class Maintenance(Table):
    """Biondini et al. (2006), Eq. 19 and 20."""

    inspection: Duration = Field("2 year", description="Time between inspections.")
    preventive_every: Duration = Field(description="Time between preventive actions.")
    preventive_gain: Gain = Field(description="What each adds to the reliability index.")
    mixed_every: Duration | None = Field(
        None, description="That time in the mixed strategy; else twice preventive_every."
    )
    mixed_gain: Gain | None = Field(
        None, description="That gain in the mixed strategy; else preventive_gain."
    )
    cost_ratio: Annotated[float, Unit("", "10", 0, 1e6)] = Field(
        10, description="Cost of an essential action over that of a preventive one."
    )
    discount_rate: Annotated[float, Unit("", "0.06", -0.2, 1)] = Field(
        0.06, description="Yearly discount rate of money."
    )


class Reliability(Table):
    demand: Annotated[float, Unit("N*m", "100 kN*m", 1, 1e13)] = Field(
        description="Mean of the acting moment, which is normal."
    )
    cov: Annotated[float, Unit("", "0.12", 1e-3, 2)] = Field(
        description="Its standard deviation over its mean."
    )
    direction: Direction = Field(0, description="Its direction, in degrees from sagging.")
    target: Annotated[float, Unit("", "4", 0, 10)] = Field(
        4, description="Reliability index at which the service life ends."
    )
    maintenance: Maintenance | None = Field(None, description="Strategies to compare.")


def directions_of(capacity: Capacity, reliability: Reliability | None) -> tuple[float, ...]:
    """The degrees of every moment followed, each once: sagging, hogging, then the case's own."""
    own = (*capacity.directions, *([reliability.direction] if reliability else []))
    return tuple(dict.fromkeys(each % 360 for each in (0.0, 180.0, *own)))
