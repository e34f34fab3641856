"""A whole case."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, StrictBool, model_validator

from chlorfem import limits
from chlorfem.case import describe
from chlorfem.case.schema.assess import Assess
from chlorfem.case.schema.capacity import Capacity
from chlorfem.case.schema.chaos import Chaos
from chlorfem.case.schema.corrosion import Corrosion
from chlorfem.case.schema.exposure import Exposure
from chlorfem.case.schema.fatigue import Fatigue
from chlorfem.case.schema.impacts import Impacts
from chlorfem.case.schema.initial import Standing
from chlorfem.case.schema.materials import Material
from chlorfem.case.schema.observations import Observations
from chlorfem.case.schema.reliability import Reliability
from chlorfem.case.schema.repair import Repair
from chlorfem.case.schema.section import Imported, Section
from chlorfem.case.schema.table import Table
from chlorfem.case.schema.uncertain import Uncertain
from chlorfem.case.units import Unit
from chlorfem.constants import HOUR, YEAR

FORMAT = 1
EngineName = Literal["auto", "compiled", "dolfinx"]


@dataclass(frozen=True)
class Origin:
    """Where a case came from: its name in messages, its folder, and its keys as written."""

    name: str = ""
    folder: Path = Path()
    written: Mapping[str, Any] = field(default_factory=dict)
    presets: Mapping[str, str] = field(default_factory=dict)  # the source of each key so filled


class Case(Table):
    """A member, its exposure and its repairs, validated and in SI units."""

    format: Literal[1] = Field(description="Version of the case format.")
    title: str = Field("", description="Heading of the report.")
    life: Annotated[float, Unit("s", "75 year", HOUR, limits.LIFE_YEARS * YEAR)] = Field(
        description="Time followed, from first exposure."
    )
    engine: EngineName = Field("auto", description="Solver to use.")
    refinement: Annotated[float, Unit("", "2", 0.25, limits.REFINEMENT)] = Field(
        1, description="Divides every cell size and time step."
    )
    tolerance: Annotated[float, Unit("", "0.5 %", 1e-4, 0.2)] | None = Field(
        None,
        description="Relative numerical error allowed in the times of events; else 0.5 %, or 3 % "
        "under weather and tides.",
    )
    symmetry: StrictBool = Field(True, description="Solve only the part that symmetry needs.")
    practice: Literal["life-365", "fib-34"] | None = Field(
        None, description="Model whose threshold and distributions fill the keys left out."
    )
    section: Section = Field(description="Shape, faces and bars.")
    materials: dict[str, Material] = Field(min_length=1, description="Concretes, by name.")
    exposure: Exposure = Field(description="Weather and salt.")
    initial: Standing = Field({}, description="State of the concrete at the start.")
    corrosion: Corrosion = Field(description="When corrosion starts, and what follows.")
    repair: Repair | None = Field(None, description="Repairs.")
    capacity: Capacity | None = Field(None, description="Strength of the section over time.")
    reliability: Reliability | None = Field(None, description="Demand on it, for `sample`.")
    fatigue: Fatigue | None = Field(None, description="Traffic on pitted bars.")
    impacts: Impacts | None = Field(None, description="Rates for `plan` to use instead.")
    uncertain: Uncertain = Field({}, description="Scatter of keys, by dotted key.")
    observations: Observations | None = Field(
        None, description="Findings for `sample` and `plan` to use instead."
    )
    chaos: Chaos | None = Field(None, description="Settings for `sample --chaos` to use instead.")
    assess: Assess | None = Field(None, description="Stages for `assess` to use instead.")

    _origin: Origin = PrivateAttr(default_factory=Origin)

    @model_validator(mode="after")
    def _bending_has_no_mirror(self) -> Self:
        if self.capacity and self.capacity.cracked:
            object.__setattr__(self, "symmetry", False)
        return self

    def __repr__(self) -> str:
        return describe.as_text(self)

    def _repr_html_(self) -> str:
        return describe.as_html(self)

    @property
    def origin(self) -> Origin:
        return self._origin

    @property
    def scatters(self) -> bool:
        """Whether each sample has its own corners and bars."""
        return bool(self.capacity and self.capacity.scatter)

    @property
    def repair_materials(self) -> tuple[str, ...]:
        """The material of each repair in turn; the last serves for all later ones."""
        if self.repair is None:
            return ()
        names = self.repair.material or self.section.material
        return (names,) if isinstance(names, str) else names

    @property
    def used_materials(self) -> tuple[str, ...]:
        """Every material that is in the member at some time, the section's first."""
        section = self.section
        others = section.materials.values() if isinstance(section, Imported) else ()
        actions = self.assess.actions.values() if self.assess else ()
        placed = (action.material for action in actions if action.material is not None)
        return tuple(dict.fromkeys((section.material, *others, *self.repair_materials, *placed)))
