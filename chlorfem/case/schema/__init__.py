"""The schema of a case file: `Case`, with one module here for each of its tables.

`table` and `unions` hold what the tables share. The `description` of each key is its entry in
docs/case-file.md, and `case.describe` reads two phrases in it: "instead" marks a key that is an
alternative to something else, and "Default: " says what applies when the key is left out.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Never, Self, Unpack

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
from chlorfem.case.schema.initial import MemberInitial
from chlorfem.case.schema.materials import Material
from chlorfem.case.schema.observations import Observations
from chlorfem.case.schema.output import Output
from chlorfem.case.schema.physics import Physics
from chlorfem.case.schema.reliability import Reliability
from chlorfem.case.schema.repair import Repair
from chlorfem.case.schema.section import Imported, Section
from chlorfem.case.schema.table import Table
from chlorfem.case.schema.uncertain import Uncertain
from chlorfem.case.units import Unit
from chlorfem.constants import HOUR, YEAR
from chlorfem.errors import InputError

if TYPE_CHECKING:
    from chlorfem.case.objects import CaseKeys

FORMAT = 1
EngineName = Literal["auto", "compiled", "dolfinx"]


@dataclass(frozen=True)
class Origin:
    """Where a case came from: its name in messages, its folder, and its keys as written."""

    name: str = ""
    folder: Path = Path()
    written: Mapping[str, Any] = field(default_factory=dict)
    presets: Mapping[str, str] = field(default_factory=dict)  # source of each key a preset filled


class Case(Table):
    """A member, its exposure and its repairs, validated and in SI units.

    Get one from `load_case`, or give the keys of a case file as keywords, with the classes of
    `chlorfem.case.objects` as its tables. `format` may then be left out, and paths are relative to
    the working directory.

    It cannot be changed. Each key of the case file is an attribute of the same name, as in
    `case.section.cover` (m) or `case.life` (the analysis period, in s).
    """

    format: Literal[1] = Field(description="Version of the case file format.")
    title: str = Field("", description="Title of the report.")
    life: Annotated[float, Unit("s", "75 year", HOUR, limits.LIFE_YEARS * YEAR)] = Field(
        description="Analysis period: the time that is simulated, counted from first exposure."
    )
    engine: EngineName = Field(
        "auto", description='Solver for the transport equations; "auto" chooses one for the case.'
    )
    refinement: Annotated[float, Unit("", "2", 0.25, limits.REFINEMENT)] = Field(
        1, description="Factor that divides every cell size and time step; 2 is twice as fine."
    )
    tolerance: Annotated[float, Unit("", "0.5 %", 1e-4, 0.2)] | None = Field(
        None,
        description="Relative numerical error allowed in the times of events, such as corrosion "
        "initiation. Default: 0.5 %, or 3 % under weather and tides.",
    )
    symmetry: StrictBool = Field(
        True, description="Use the symmetry of the section, and solve only a part of it."
    )
    practice: Literal["life-365", "fib-34"] | None = Field(
        None,
        description="Design model, Life-365 or fib Bulletin 34, that supplies the chloride "
        "threshold and the distributions that you leave out.",
    )
    section: Section = Field(
        description="Geometry of the member: its shape, faces, cover and bars."
    )
    materials: dict[str, Material] = Field(
        min_length=1, description="The concretes, each under a name of your choice."
    )
    exposure: Exposure = Field(description="Climate and surface chloride at the exposed faces.")
    initial: MemberInitial = Field(
        {}, description="Initial conditions: the state of the concrete at time zero."
    )
    corrosion: Corrosion = Field(
        description="Chloride threshold for corrosion initiation (depassivation), and the "
        "propagation of corrosion after it."
    )
    physics: Physics = Field(
        (), description="Terms and fields that you add to the transport equations, in Python."
    )
    repair: Repair | None = Field(
        None, description="Repairs that replace concrete: when, where and with which material."
    )
    capacity: Capacity | None = Field(
        None, description="Bending capacity of the section over time."
    )
    reliability: Reliability | None = Field(
        None,
        description="Load effect and target reliability index, for the structural reliability "
        "that `sample` computes.",
    )
    fatigue: Fatigue | None = Field(
        None, description="Corrosion fatigue of pitted bars under traffic loads."
    )
    impacts: Impacts | None = Field(
        None,
        description="Unit rates of life-cycle cost, CO2 and waste, which `plan` uses instead of "
        "the default rates.",
    )
    uncertain: Uncertain = Field(
        {}, description="Probability distribution of each uncertain input, by its dotted key."
    )
    observations: Observations | None = Field(
        None,
        description="Cores, inspections and measurements for Bayesian updating: `sample` and "
        "`plan` then use the posterior instead of the prior.",
    )
    chaos: Chaos | None = Field(
        None,
        description="Settings of the polynomial chaos expansion, which `sample --chaos` uses "
        "instead of its defaults.",
    )
    assess: Assess | None = Field(
        None,
        description="Exposure, inspections, repair rules and costs for `assess`, whose rules set "
        "the times of repair instead of [repair].",
    )
    output: Output | None = Field(
        None,
        description="Times at which `run` saves profiles and fields, instead of at 1, 2, 5, 10, "
        "20 years and so on.",
    )

    _origin: Origin = PrivateAttr(default_factory=Origin)

    def __init__(self, /, *unnamed: Never, **keys: Unpack["CaseKeys"]) -> None:
        from chlorfem.case.load import load_case

        if unnamed:
            raise InputError("takes each key by name. To read a file, use load_case.", "Case")
        given = {name: value for name, value in keys.items() if value is not None}
        self.__setstate__(load_case({"format": FORMAT, **given}).__getstate__())

    # Without this mark, pydantic would call the method above whenever it validates a case.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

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
        """The name and folder of the case file, its keys as written, and the presets used."""
        return self._origin

    @property
    def scatters(self) -> bool:
        """Whether `[capacity.scatter]` gives each sample its own corners and bars."""
        return bool(self.capacity and self.capacity.scatter)

    @property
    def repair_materials(self) -> tuple[str, ...]:
        """The material of each repair in turn; the last is used for all later repairs."""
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
