"""The [corrosion] table: the chloride threshold, the corrosion rate and cracking of the cover."""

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
    current: Current = Field(description="Corrosion current density i_corr.")


class VuStewart(Table):
    law: Literal["vu-stewart"]
    water_cement: Annotated[float, Unit("", "0.5", 0.2, 0.9)] = Field(
        description="Water-cement ratio w/c, by mass."
    )
    late_current: Current | None = Field(
        None,
        description="Corrosion current density after severe cracking of the cover. Default: Vu "
        "and Stewart's law holds throughout.",
    )
    severe_loss: RadiusLoss = Field(
        "100 um", description="Loss of bar radius at which severe cracking occurs."
    )
    blend: Period = Field(
        "1 year", description="Time scale of the smooth transition to late_current."
    )


class LiuWeyers(Table):
    law: Literal["liu-weyers"]
    resistance: Annotated[float, Unit("ohm", "25 kohm", 0, 1e6)] = Field(
        description="Ohmic resistance R of the concrete cover."
    )
    earliest: Period = Field(
        "0.04 year",
        description="Shortest time since corrosion initiation that is put into the law, which is "
        "infinite at zero.",
    )
    factor: Annotated[float, Unit("", "1", 0, 1e3)] = Field(
        1, description="Model uncertainty factor that multiplies the corrosion current density."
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
        None,
        description="Type of reinforcement, which selects Life-365's chloride threshold and "
        "propagation period.",
    )
    nitrite: Dose | None = Field(
        None,
        description="Dose of calcium nitrite solution (corrosion inhibitor), which sets the "
        "chloride threshold.",
    )
    threshold: Chloride = Field(
        description="Chloride threshold, the critical chloride content C_crit: corrosion starts "
        "when the chloride at the steel reaches it."
    )
    rate: Rate | None = Field(
        None,
        description="Corrosion rate after initiation: a constant current density i_corr, or a law "
        "for it.",
    )
    pitting: Annotated[float, Unit("", "5.65", 1, 100)] | None = Field(
        None,
        description="Pitting factor α: the depth of the pit divided by the uniform loss of radius.",
    )
    cracking: RadiusLoss | None = Field(
        None, description="Critical loss of bar radius, at which the cover cracks."
    )
    propagation: Duration | None = Field(
        None,
        description="Propagation period: a fixed time from corrosion initiation to cracking of "
        "the cover, instead of `cracking`.",
    )
    bar_diameter: Length | None = Field(
        None, description="Bar diameter for the loss of steel, where the section lists no bars."
    )

    @property
    def cracks(self) -> bool:
        return self.cracking is not None or self.propagation is not None

    @property
    def propagates(self) -> bool:
        """Whether the propagation of corrosion is simulated after its initiation."""
        return self.rate is not None or self.propagation is not None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.cracks:
            self.require_one_of("cracking", "propagation")
        for key in ("pitting", "cracking"):
            if self.rate is None and getattr(self, key) is not None:
                raise InputError(f'is needed for {key}. Give it as in "1 uA/cm^2".', "rate")
        return self
