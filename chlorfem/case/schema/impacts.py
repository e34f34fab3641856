"""The [impacts] table: the size of the job, and its cost, CO2 and waste for each unit."""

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
        1, description="Multiplies the cost of a repair in this concrete."
    )
    co2_per_m3: _Carbon | None = Field(None, description="This concrete's kg of CO2, instead.")


class Impacts(Table):
    """Money is a bare number, in `currency` and at the prices of time zero."""

    area: Annotated[float, Unit("m^2", "500 m^2", 1e-3, 1e9)] | None = Field(
        None, description="Exposed surface of all the members; else 1 m^2, or from length."
    )
    length: Annotated[float, Unit("m", "300 m", 1e-3, 1e8)] | None = Field(
        None, description="Length of all the members, instead."
    )
    currency: str = Field("EUR", min_length=1, max_length=20, description="Name of the money.")
    interest: _Rate = Field(description="Yearly rate at which later money counts less.")
    inflation: _Rate = Field(description="Yearly rise of prices.")
    cost_per_m2: _Money = Field(description="To replace the cover on a square metre.")
    cost_per_m2_mm: _Money = Field(description="More, for each millimetre behind the cover.")
    barrier_per_m2: _Money = Field(0, description="To apply a sealer or a membrane once.")
    construction_per_m2: _Money = Field(0, description="To build, by the exposed surface.")
    residual_per_m2: _Money = Field(0, description="To demolish, by the exposed surface.")
    co2_per_m3: _Carbon = Field(description="Kilograms of CO2 for the new concrete.")
    co2_per_m2: _Carbon = Field(description="Kilograms of CO2 for the work on the surface.")
    waste_per_m3: Annotated[float, Unit("", "1.3", 0, 100)] = Field(
        description="Cubic metres of waste from the concrete removed."
    )
    count: Literal["whole", "fractional"] = Field(
        "whole", description='"fractional" adds the used share of the last interval as a repair.'
    )
    materials: dict[str, MaterialImpacts] = Field({}, description="What differs, by concrete.")

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.area is not None and self.length is not None:
            raise InputError("cannot go with area. Remove one of them.", "length")
        return self
