"""The [impacts] table: the size of the works, and unit rates of life-cycle cost, CO2 and waste."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from chlorfem.case.schema.table import Table
from chlorfem.case.units import Unit
from chlorfem.errors import InputError

_Money = Annotated[float, Unit("", "323", 0, 1e15)]
_Carbon = Annotated[float, Unit("", "405", 0, 1e5)]
_Rate = Annotated[float, Unit("", "4 %", -0.1, 0.5)]


class MaterialImpacts(Table):
    cost_factor: Annotated[float, Unit("", "1.2", 0, 1e3)] = Field(
        1, description="Factor on the cost of a repair with this concrete."
    )
    co2_per_m3: _Carbon | None = Field(
        None,
        description="CO2 emission in kg per m³ of this concrete, instead of impacts.co2_per_m3.",
    )


class Impacts(Table):
    """Life-cycle cost, CO2 and waste. Costs are numbers in `currency`, at time-zero prices."""

    area: Annotated[float, Unit("m^2", "500 m^2", 1e-3, 1e9)] | None = Field(
        None, description="Total exposed area of all the members. Default: 1 m^2, or from length."
    )
    length: Annotated[float, Unit("m", "300 m", 1e-3, 1e8)] | None = Field(
        None, description="Total length of all the members, instead of area."
    )
    currency: str = Field("EUR", min_length=1, max_length=20, description="Name of the currency.")
    interest: _Rate = Field(
        description="Yearly interest rate (nominal discount rate) for later costs."
    )
    inflation: _Rate = Field(description="Yearly inflation rate.")
    cost_per_m2: _Money = Field(description="Cost of replacing the cover, per m² repaired.")
    cost_per_m2_mm: _Money = Field(
        description="Additional cost per m² repaired, for each mm of depth behind the cover."
    )
    barrier_per_m2: _Money = Field(
        0, description="Cost of one application of a sealer or a membrane, per m²."
    )
    construction_per_m2: _Money = Field(0, description="Construction cost, per m² of exposed area.")
    residual_per_m2: _Money = Field(
        0, description="Demolition cost at the end of the analysis period, per m² of exposed area."
    )
    co2_per_m3: _Carbon = Field(description="CO2 emission in kg per m³ of new concrete.")
    co2_per_m2: _Carbon = Field(
        description="CO2 emission of the repair work, in kg per m² repaired."
    )
    waste_per_m3: Annotated[float, Unit("", "1.3", 0, 100)] = Field(
        description="Waste in m³ per m³ of concrete removed."
    )
    count: Literal["whole", "fractional"] = Field(
        "whole",
        description='How repairs are counted. "fractional" adds a part of one more repair: the '
        "time since the last repair divided by the last interval.",
    )
    materials: dict[str, MaterialImpacts] = Field(
        {}, description="Rates that differ for a repair concrete, by its name."
    )

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.area is not None and self.length is not None:
            raise InputError("cannot be used together with area. Remove one of them.", "length")
        return self
