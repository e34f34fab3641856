"""The [repair] table: when concrete is replaced, where, and by what."""

from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

from chlorfem import limits
from chlorfem.case.schema.initial import Initial
from chlorfem.case.schema.section import Groups, Outline
from chlorfem.case.schema.table import Table, by_form
from chlorfem.case.units import Coordinate, Distance, Duration, Length, Unit
from chlorfem.errors import InputError

When = Annotated[
    Annotated[Literal["initiation", "cracking", "loss"], Tag("<value>")]
    | Annotated[tuple[Duration, ...], Field(max_length=limits.REPAIRS), Tag("<list>")],
    by_form('"initiation", "cracking", "loss" or a list of times such as ["15 year", "30 year"]'),
]
MaterialNames = Annotated[
    Annotated[str, Tag("<value>")] | Annotated[tuple[str, ...], Field(min_length=1), Tag("<list>")],
    by_form("the name of a material, or a list of names"),
]


class Repair(Table):
    when: When | None = Field(
        None,
        description='When to repair: at corrosion "initiation", at "cracking" of the cover, at a '
        '"loss" of steel, or at a list of times.',
    )
    loss: Annotated[float, Unit("", "5 %", 1e-4, 1)] | None = Field(
        None,
        description="Fraction of a bar's area, lost since the last repair, that triggers a repair "
        'with when = "loss".',
    )
    every: Duration | None = Field(
        None, description="Fixed interval between repairs, instead of `when`."
    )
    shape: Literal["uniform", "circular", "patch", "regions"] = Field(
        "uniform",
        description="Shape of the concrete that is replaced: a layer under each exposed face "
        '("uniform"), all outside a round core ("circular"), a "patch", or "regions" of a mesh.',
    )
    depth: Length | None = Field(None, description="Repair depth, measured from the exposed faces.")
    behind_cover: Distance | None = Field(
        None, description="Repair depth beyond the cover, instead of `depth`."
    )
    heights: tuple[Coordinate, Coordinate] | None = Field(
        None,
        description="Lowest and highest y of a uniform repair, in an axisymmetric section.",
    )
    outline: Outline | None = Field(None, description="Corners of a patch repair, as [x, y].")
    regions: Annotated[Groups, Field(min_length=1)] | None = Field(
        None,
        description="Regions of your own mesh that are replaced, instead of a depth or a patch.",
    )
    material: MaterialNames | None = Field(
        None,
        description="Repair concrete, or a list with one for each repair in turn. Default: the "
        "section's concrete.",
    )
    initial: Initial = Field({}, description="Initial conditions of the repair concrete.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_one_of("when", "every")
        if self.when == "loss" and self.loss is None:
            raise InputError('is missing. Give the fraction of a bar\'s area, as in "5 %".', "loss")
        if self.regions is not None or self.shape == "regions":
            self._check_regions()
        elif self.shape == "patch":
            if self.outline is None:
                raise InputError("is missing. List the patch's corners as [x, y].", "outline")
            self.require_one_of("outline", "depth", "behind_cover")
        elif self.outline is not None:
            raise InputError(
                'applies only to a patch. Set shape = "patch", or remove it.', "outline"
            )
        else:
            self.require_one_of("depth", "behind_cover", "regions")
        if self.heights is not None:
            self._check_heights(*self.heights)
        if isinstance(self.when, tuple) and list(self.when) != sorted(set(self.when)):
            raise InputError("must rise from one time to the next. Put them in order.", "when")
        return self

    def _check_heights(self, low: float, high: float) -> None:
        if self.shape != "uniform":
            raise InputError(
                f'applies only to a uniform repair, not to shape = "{self.shape}". Remove it, or '
                "give a depth with no shape.",
                "heights",
            )
        if low >= high:
            raise InputError('must rise, as in ["1 m", "2.5 m"]. Put the lower first.', "heights")

    def _check_regions(self) -> None:
        if self.regions is None:
            raise InputError("is missing. List the regions of the mesh to replace.", "regions")
        self.require_one_of("regions", "outline", "depth", "behind_cover")
        if "shape" in self.model_fields_set and self.shape != "regions":
            raise InputError("cannot be used together with regions. Remove one of them.", "shape")
        object.__setattr__(self, "shape", "regions")
