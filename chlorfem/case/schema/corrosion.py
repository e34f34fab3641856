"""The [corrosion] table: when corrosion starts, how fast it goes, and when the cover cracks."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from chlorfem.case.chloride_content import Chloride
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Duration, Length, Period, Unit
from chlorfem.errors import InputError

Current = Annotated[float, Unit("A/m^2", "1 uA/cm^2", 0, 100)]
RadiusLoss = Annotated[float, Unit("m", "40 um", 1e-7, 0.05)]
Dose = Annotated[float, Unit("m^3/m^3", "15 L/m^3", 0, 0.03)]
SteelKind = Literal["black", "epoxy", "stainless"]


class ConstantRate(Table):
    law: Literal["constant"]
    current: Current = Field(description="Corrosion current density.")


class VuStewart(Table):
    law: Literal["vu-stewart"]
    water_cement: Annotated[float, Unit("", "0.5", 0.2, 0.9)] = Field(description="By mass.")
    late_current: Current | None = Field(
        None, description="Current after severe cracking; else the early law holds throughout."
    )
    severe_loss: RadiusLoss = Field("100 um", description="Loss of radius at severe cracking.")
    blend: Period = Field("1 year", description="Time scale of the step to late_current.")


class LiuWeyers(Table):
    law: Literal["liu-weyers"]
    resistance: Annotated[float, Unit("ohm", "25 kohm", 0, 1e6)] = Field(
        description="Electrical resistance of the cover."
    )
    earliest: Period = Field("0.04 year", description="Before this age, the law holds its value.")
    factor: Annotated[float, Unit("", "1", 0, 1e3)] = Field(
        1, description="Multiplies the current, for the law's own scatter."
    )


def _constant_unless_named(given: object) -> object:
    if isinstance(given, str | int | float):
        return {"law": "constant", "current": given}
    return {"law": "constant", **given} if isinstance(given, dict) else given


Rate = Annotated[
    ConstantRate | VuStewart | LiuWeyers,
    Field(discriminator="law"),
    BeforeValidator(_constant_unless_named),
]


class Corrosion(Table):
    steel: SteelKind | None = Field(
        None, description="Type of bar, for Life-365's threshold and propagation."
    )
    nitrite: Dose | None = Field(None, description="Calcium nitrite solution, for the threshold.")
    threshold: Chloride = Field(description="Chloride at the steel that starts corrosion.")
    rate: Rate | None = Field(None, description="Law of the corrosion current.")
    pitting: Annotated[float, Unit("", "5.65", 1, 100)] | None = Field(
        None, description="Depth of the pit over the even loss of radius."
    )
    cracking: RadiusLoss | None = Field(None, description="Loss of radius that cracks the cover.")
    propagation: Duration | None = Field(
        None, description="Fixed time from initiation to cracking, instead."
    )
    bar_diameter: Length | None = Field(
        None, description="Diameter of the steel where the section lists no bars."
    )

    @property
    def cracks(self) -> bool:
        return self.cracking is not None or self.propagation is not None

    @property
    def propagates(self) -> bool:
        """Whether anything is followed after initiation."""
        return self.rate is not None or self.propagation is not None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.cracks:
            self.require_one_of("cracking", "propagation")
        for key in ("pitting", "cracking"):
            if self.rate is None and getattr(self, key) is not None:
                raise InputError(f'is needed for {key}. Give it as in "1 uA/cm^2".', "rate")
        return self
