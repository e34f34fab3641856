"""The [initial] table: the initial conditions of the concrete."""

from typing import Annotated, Self

from pydantic import Field, Tag, model_validator

from chlorfem.case.chloride_content import Chloride
from chlorfem.case.schema.table import Table, by_form
from chlorfem.case.units import Distance, Humidity, Temperature
from chlorfem.errors import InputError


class Initial(Table):
    """The state of concrete when it is first exposed."""

    temperature: Temperature | None = Field(
        None, description="Initial temperature of the concrete. Default: the first year's mean."
    )
    humidity: Humidity | None = Field(
        None, description="Initial relative humidity in the pores. Default: the first year's mean."
    )
    chloride: Chloride = Field(
        "0 kg/m^3 solution", description="Initial chloride content C_0 of the concrete as cast."
    )


class Profile(Table):
    profile: tuple[tuple[Distance, Chloride], ...] = Field(
        min_length=2,
        description="Measured chloride profile: pairs of depth below the exposed faces and "
        "chloride content.",
    )

    @model_validator(mode="after")
    def _ordered_on_one_basis(self) -> Self:
        depths = [depth for depth, _ in self.profile]
        if depths != sorted(set(depths)):
            raise InputError("needs depths that rise from one pair to the next.", "profile")
        if len({amount.basis for _, amount in self.profile}) > 1:
            raise InputError(
                "mixes chloride bases. Write every value on the same basis.", "profile"
            )
        return self


class MemberInitial(Initial):
    """The state of the member at time zero, which may be long after it was built."""

    chloride: Annotated[  # type: ignore[assignment]
        Annotated[Chloride, Tag("<value>")] | Annotated[Profile, Tag("<table>")],
        by_form('a value, or { profile = [["5 mm", "0.9 % cement"], ["15 mm", ...], ...] }'),
    ] = Field(
        "0 kg/m^3 solution",
        description="Initial chloride content C_0: a uniform value, or a measured profile.",
    )
