"""The [observations] table: cores, inspections and measurements of an existing structure."""

from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, StrictInt, model_validator

from chlorfem import limits
from chlorfem.case.chloride_content import Chloride, parse_basis
from chlorfem.case.core_options import ASK_UNIT, parse_skip, settled_unit
from chlorfem.case.schema.exposure.chloride import ChlorideUnit
from chlorfem.case.schema.exposure.weather import Name, Names, Sheet
from chlorfem.case.schema.table import File, Table
from chlorfem.case.units import Distance, Unit
from chlorfem.constants import HOUR
from chlorfem.errors import InputError, suggest

if TYPE_CHECKING:
    from chlorfem.tables.profiles import Profiles

Exposed = Annotated[float, Unit("s", "20 year", HOUR)]
_COLUMNS = ("column", "depth_column", "core_column", "age_column", "initial_column", "unit_column")
_LAYOUT = ("depth_unit", "age_unit", *_COLUMNS, "sheet", "encoding")
_FILE_KEYS = ("cores", "unit", *_LAYOUT)


def _skip(given: object) -> object:
    parse_skip(given)
    return given


class Cores(Table):
    file: File | None = Field(
        None, description="CSV or xlsx file of chloride profiles, in any layout that `fit` reads."
    )
    points: tuple[tuple[Distance, Chloride], ...] | None = Field(
        None, min_length=1, description="Pairs of depth and chloride content, instead of a file."
    )
    age: Exposed | None = Field(
        None, description="Exposure time when the cores were taken. Default: read from the file."
    )
    error: Chloride | None = Field(
        None,
        description="Measurement error: the standard deviation of each value. Default: 1 % of the "
        "highest value.",
    )
    relative_error: Annotated[float, Unit("", "10 %", 0, 1)] | None = Field(
        None,
        description="Further measurement error: a standard deviation as a fraction of each value.",
    )
    place: str | None = Field(
        None,
        description="Face or bar at which the cores were drilled. Default: the longest exposed "
        "face.",
    )
    skip: Annotated[Any, PlainValidator(_skip)] = Field(
        0,
        description="Number of points, or depth, to leave out at the surface (the convection "
        "zone).",
    )
    cores: tuple[str, ...] | None = Field(
        None, min_length=1, description="Names of the cores to use. Default: all."
    )
    unit: ChlorideUnit | None = Field(
        None,
        description='Unit and basis of the chloride, such as "% cement". Default: read from the '
        "file.",
    )
    depth_unit: Literal["mm", "cm", "m", "in"] | None = Field(
        None, description="Unit of the depths. Default: read from the file."
    )
    age_unit: Literal["year", "month", "week", "day"] | None = Field(
        None, description="Unit of the column of exposure times. Default: read from the file."
    )
    column: Names | None = Field(
        None, description="Column of the chloride content, or one column for each core."
    )
    depth_column: Names | None = Field(
        None, description="Column of the depths, or the columns [top, bottom] of each slice."
    )
    core_column: Names | None = Field(None, description="Column or columns that name the cores.")
    age_column: Name | None = Field(None, description="Column of the exposure times.")
    initial_column: Name | None = Field(
        None, description="Column of the initial chloride content, before exposure."
    )
    unit_column: Names | None = Field(
        None, description="Column that holds the units of another column."
    )
    sheet: Sheet | None = Field(None, description="Sheet to read from an xlsx workbook.")
    encoding: str | None = Field(
        None, description="Character encoding of a text file. Default: detected from the file."
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.require_one_of("file", "points")
        for key in _FILE_KEYS if self.points else ():
            if getattr(self, key) is not None:
                raise InputError("applies only with a file. Remove it.", key)
        if not (self.relative_error or (self.error and self.error.value)):
            raise InputError(
                "is missing. Give the standard deviation of the values around the model, as in "
                'relative_error = "10 %" or error = "0.03 % cement".',
                "relative_error",
            )
        basis = parse_basis(self.read().unit)[1]
        if self.error and self.error.basis != basis:
            raise InputError(f"must have the same basis as the cores, {basis.label}.", "error")
        return self

    def read(self) -> "Profiles":
        """The chosen cores without the skipped points. Each has an age, and the unit a basis."""
        stamp = self.file and self.file.stat()
        return _read(self, stamp and (stamp.st_mtime_ns, stamp.st_size))


@lru_cache(maxsize=64)
def _read(table: Cores, _stamp: object) -> "Profiles":
    from chlorfem.tables.profiles import Profiles

    found = _from_file(table) if table.file else _from_points(table)
    known = {core.name: core for core in found.cores}
    for name in table.cores or ():
        if name not in known:
            raise InputError(f'the file has no core "{name}". {suggest(name, known)}', "cores")
    chosen = [core for name, core in known.items() if name in (table.cores or known)]
    cores = tuple(core.only(core.past(parse_skip(table.skip))) for core in chosen)
    if any(core.age is None for core in cores):
        raise InputError('is missing. Give the time of exposure, as in "20 year".', "age")
    if not all(len(core) and core.values.any() for core in cores):
        raise InputError("leaves a core with no value above zero. Skip fewer points.", "skip")
    unit = settled_unit(found.unit, table.unit, max(core.values.max() for core in cores))
    if unit is None:
        raise InputError(
            f"is missing, and the file does not state the basis of its chloride. {ASK_UNIT}", "unit"
        )
    return Profiles(cores, unit, found.notes, found.columns)


def _from_file(table: Cores) -> "Profiles":
    from chlorfem.tables.profiles import read_profiles

    assert table.file is not None
    keys = {key: getattr(table, key) for key in ("age", *_LAYOUT)}
    try:
        return read_profiles(table.file, **keys)
    except InputError as error:
        joint = ": " if error.key else " "
        raise InputError(f"{table.file.name}{joint}{error.problem}", error.key or "file") from None


def _from_points(table: Cores) -> "Profiles":
    import numpy as np

    from chlorfem.tables.profiles import Profile, Profiles

    points = sorted(table.points or (), key=lambda point: point[0])
    basis, *others = {amount.basis for _, amount in points}
    if others:
        raise InputError("mixes chloride bases. Write every value on the same basis.", "points")
    depths, values = np.array([(x, each.value * basis.to_label) for x, each in points]).T
    core = Profile("core", depths, depths, values, np.zeros(len(points), bool), table.age)
    return Profiles((core,), basis.label)


class Inspection(Table):
    age: Exposed = Field(description="Exposure time when the inspection was made.")
    found: Literal["corrosion", "no corrosion", "cracking", "no cracking"] = Field(
        description="What the inspection reported."
    )
    error: Annotated[float, Unit("", "0.1", 1e-3, 0.5)] = Field(
        description="Probability of this report if the opposite were true. With 0.5, the report "
        "gives no information."
    )
    place: str | None = Field(
        None, description="Name of the bar that was inspected. Default: all bars."
    )


class Measurement(Table):
    key: str = Field(description="Uncertain key that was measured, such as section.cover.")
    values: tuple[Any, ...] = Field(
        min_length=1, description="Measured values, each with its unit."
    )
    error: Any = Field(description="Measurement error: the standard deviation of one value.")


class Observations(Table):
    profiles: tuple[Cores, ...] = Field((), description="Chloride profiles measured on cores.")
    inspections: tuple[Inspection, ...] = Field(
        (), description="Results of inspections for corrosion or cracking."
    )
    measurements: tuple[Measurement, ...] = Field(
        (), description="Direct measurements of uncertain inputs, such as the cover."
    )
    draws: StrictInt = Field(
        4096,
        ge=256,
        le=limits.DRAWS,
        description="Minimum number of draws from the posterior distribution.",
    )

    @model_validator(mode="after")
    def _some_but_not_too_many(self) -> Self:
        count = sum(len(core) for each in self.profiles for core in each.read().cores)
        count += len(self.inspections) + sum(len(each.values) for each in self.measurements)
        if not 1 <= count <= limits.OBSERVED_VALUES:
            raise InputError(
                f"holds {count:,} values. Give from 1 to {limits.OBSERVED_VALUES:,}, in profiles, "
                "inspections or measurements."
            )
        return self

    @property
    def latest(self) -> float:
        """The time of the last core or inspection, before which nothing can be changed."""
        cored = (core.age or 0.0 for each in self.profiles for core in each.read().cores)
        return max((*cored, *(each.age for each in self.inspections)), default=0.0)
