"""The [reliability] table: the load effect on the section, and maintenance strategies."""

from typing import Annotated

from pydantic import Field

from chlorfem.case.schema.capacity import Capacity, Direction
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Duration, Unit

Gain = Annotated[float, Unit("", "0.85", 0, 20)]


class Maintenance(Table):
    """Essential, preventive and mixed maintenance (Biondini et al. 2006, Eq. 19 and 20)."""

    inspection: Duration = Field("2 year", description="Time between inspections.")
    preventive_every: Duration = Field(description="Time between preventive maintenance actions.")
    preventive_gain: Gain = Field(
        description="Increase of the reliability index β by each preventive action."
    )
    mixed_every: Duration | None = Field(
        None,
        description="Time between preventive actions in the mixed strategy. Default: twice "
        "preventive_every.",
    )
    mixed_gain: Gain | None = Field(
        None,
        description="Increase of β by each preventive action in the mixed strategy. Default: "
        "preventive_gain.",
    )
    cost_ratio: Annotated[float, Unit("", "10", 0, 1e6)] = Field(
        10, description="Cost of an essential action divided by that of a preventive action."
    )
    discount_rate: Annotated[float, Unit("", "0.06", -0.2, 1)] = Field(
        0.06, description="Yearly discount rate for the costs."
    )


class Reliability(Table):
    demand: Annotated[float, Unit("N*m", "100 kN*m", 1, 1e13)] = Field(
        description="Load effect: the mean of the acting bending moment, which has a normal "
        "distribution."
    )
    cov: Annotated[float, Unit("", "0.12", 1e-3, 2)] = Field(
        description="Coefficient of variation (COV) of the acting moment."
    )
    direction: Direction = Field(
        0, description="Direction of the acting moment, in degrees from sagging."
    )
    target: Annotated[float, Unit("", "4", 0, 10)] = Field(
        4,
        description="Target reliability index β. The service life ends when the index falls below "
        "it.",
    )
    maintenance: Maintenance | None = Field(None, description="Maintenance strategies to compare.")


def directions_of(capacity: Capacity, reliability: Reliability | None) -> tuple[float, ...]:
    """The direction of every moment analysed, each once: sagging, hogging, then the case's own."""
    own = (*capacity.directions, *([reliability.direction] if reliability else []))
    return tuple(dict.fromkeys(each % 360 for each in (0.0, 180.0, *own)))
