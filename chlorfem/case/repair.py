"""The [repair] table: when concrete is replaced, where, and by what."""

from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

from chlorfem import limits
from chlorfem.case.initial import Initial
from chlorfem.case.section import Outline
from chlorfem.case.table import Table, by_form
from chlorfem.case.units import Distance, Duration, Length
from chlorfem.errors import InputError

When = Annotated[
    Annotated[Literal["initiation"], Tag("<value>")]
    | Annotated[tuple[Duration, ...], Field(max_length=limits.REPAIRS), Tag("<list>")],
    by_form('"initiation" or a list of times such as ["15 year", "30 year"]'),
]
MaterialNames = Annotated[
    Annotated[str, Tag("<value>")] | Annotated[tuple[str, ...], Field(min_length=1), Tag("<list>")],
    by_form("the name of a material, or a list of names"),
]


class Repair(Table):
    when: When | None = Field(None, description='"initiation", or a list of times.')
    every: Duration | None = Field(None, description="Interval between repairs, instead.")
    shape: Literal["uniform", "circular", "patch"] = Field(
        "uniform", description="Shape of the concrete replaced."
    )
    depth: Length | None = Field(None, description="Depth replaced, from the exposed faces.")
    behind_cover: Distance | None = Field(None, description="Depth past the cover, instead.")
    outline: Outline | None = Field(None, description="Corners of a patch, as [x, y].")
    material: MaterialNames | None = Field(
        None, description="New concrete, or one for each repair in turn; else the section's."
    )
    initial: Initial = Field({}, description="State of the new concrete.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_one_of("when", "every")
        if self.shape == "patch":
            if self.outline is None:
                raise InputError("is missing. List the patch's corners as [x, y].", "outline")
            self.require_one_of("outline", "depth", "behind_cover")
        elif self.outline is not None:
            raise InputError('belongs to a patch. Set shape = "patch", or remove it.', "outline")
        else:
            self.require_one_of("depth", "behind_cover")
        if isinstance(self.when, tuple) and list(self.when) != sorted(set(self.when)):
            raise InputError("must rise from one time to the next. Put them in order.", "when")
        return self
