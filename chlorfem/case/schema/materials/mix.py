"""A concrete described as Life-365 or fib Bulletin 34 describes it."""

from typing import Annotated, Literal

from pydantic import Field, Tag

from chlorfem.case.schema.table import Table
from chlorfem.case.schema.unions import by_keys
from chlorfem.case.units import Diffusivity, Unit
from chlorfem.laws.practice import mix_ageing, mix_diffusivity


class Life365Mix(Table):
    water_binder: Annotated[float, Unit("", "0.42", 0.2, 0.7)] = Field(
        description="Water-binder ratio w/cm: water over all cementitious materials, by mass."
    )
    fly_ash: Annotated[float, Unit("", "15 %", 0, 0.5)] = Field(
        0, description="Fly ash, as a fraction of the binder by mass."
    )
    slag: Annotated[float, Unit("", "35 %", 0, 0.7)] = Field(
        0, description="Ground granulated blast-furnace slag, as a fraction of the binder by mass."
    )
    silica_fume: Annotated[float, Unit("", "5 %", 0, 0.15)] = Field(
        0, description="Silica fume, as a fraction of the binder by mass."
    )

    def derived(self) -> dict[str, float]:
        """The keys of the chloride table that follow from the mix, in SI units."""
        return {
            "diffusivity": mix_diffusivity(self.water_binder, self.silica_fume),
            "ageing_exponent": mix_ageing(self.fly_ash, self.slag),
        }


# The mean and the standard deviation of the ageing exponent.
FIB_AGEING = {"portland": (0.30, 0.12), "fly-ash": (0.60, 0.15), "slag": (0.45, 0.20)}


class FibMix(Table):
    binder: Literal["portland", "fly-ash", "slag"] = Field(
        description='Type of binder, which sets the ageing exponent: CEM I ("portland"), CEM I '
        'with at least 20 % of fly ash, or CEM III/B ("slag").'
    )
    migration: Diffusivity = Field(
        description="Chloride migration coefficient D_RCM at 28 days, from the rapid chloride "
        "migration test (NT Build 492)."
    )

    def derived(self) -> dict[str, float]:
        return {"diffusivity": self.migration, "ageing_exponent": FIB_AGEING[self.binder][0]}


Mix = Annotated[
    Annotated[Life365Mix, Tag("<life365>")] | Annotated[FibMix, Tag("<fib>")],
    by_keys(
        "a table with water_binder (Life-365), or with binder and migration (fib Bulletin 34)",
        life365=Life365Mix,
        fib=FibMix,
    ),
]
