"""The quantities that a command gives. Each is declared once, for results.nc and the CSV files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.report.text import printable

if TYPE_CHECKING:
    import xarray

MM = 1000.0  # in a metre
_NUDGE = 1e-6  # years, so that "after repair" has a label of its own


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    dimensions: str  # their names, with spaces between
    values: NDArray[Any]
    units: str | None  # None for names and indices
    meaning: str

    def stored(self) -> tuple[list[str], NDArray[Any], dict[str, str]]:
        """The dimensions, values and attributes in NetCDF, which has 1 and 0 for true and false."""
        values = self.values.astype(np.int8) if self.values.dtype == bool else self.values
        attributes = {"long_name": self.meaning} | ({"units": self.units} if self.units else {})
        return self.dimensions.split(), values, attributes


class Coordinate(Variable):
    """A variable that labels the values of others."""


# The columns of a CSV file, by heading. Each is the name of a declared variable, a variable that
# is in this file alone, or a value for each row.
Columns = Mapping[str, str | Variable | ArrayLike | list[Any]]


class Arrays:
    """The contents of an xarray Dataset, which can be saved without waiting to import xarray."""

    def __init__(self, variables: Iterable[Variable], attributes: Mapping[str, str]) -> None:
        ordered = sorted(variables, key=lambda each: not isinstance(each, Coordinate))
        self.variables = {each.name: each for each in ordered}
        self.coordinates = [n for n, each in self.variables.items() if isinstance(each, Coordinate)]
        self.attributes = dict(attributes)

    @classmethod
    def from_xarray(cls, dataset: "xarray.Dataset") -> Self:
        found = (
            (Coordinate if name in dataset.coords else Variable)(
                str(name),
                " ".join(map(str, each.dims)),
                each.values,
                each.attrs.get("units"),
                each.attrs.get("long_name", ""),
            )
            for name, each in dataset.variables.items()
        )
        return cls(found, dataset.attrs)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.variables[name].values

    def rows(self, columns: Columns) -> Iterable[tuple[Any, ...]]:
        """A row for each combination of the dimensions that the variables among `columns` have."""
        found = [self.variables[c] if isinstance(c, str) else c for c in columns.values()]
        sizes: dict[str, int] = {}
        for each in found:
            if isinstance(each, Variable):
                sizes.update(zip(each.dimensions.split(), each.values.shape, strict=True))
        flat: list[Any] = [_repeated(c, sizes) if isinstance(c, Variable) else c for c in found]
        return zip(*flat, strict=True)

    def to_xarray(self) -> "xarray.Dataset":
        import xarray

        stored = {name: each.stored() for name, each in self.variables.items()}
        dataset = xarray.Dataset(stored, attrs=self.attributes)
        return dataset.set_coords(self.coordinates).copy(deep=True)


def _repeated(variable: Variable, sizes: Mapping[str, int]) -> list[Any]:
    """The values in the order of the rows, repeated along the dimensions that they lack."""
    places = dict(zip(sizes, np.indices(tuple(sizes.values())), strict=True))
    return variable.values[tuple(places[n] for n in variable.dimensions.split())].ravel().tolist()


def columns_of(variables: Iterable[Variable]) -> dict[str, Variable]:
    """Columns that have the names of their variables as headings."""
    return {each.name: each for each in variables}


def names_array(names: Iterable[str]) -> NDArray[Any]:
    """Users' names, as an array that NetCDF can hold."""
    return np.array([printable(name) for name in names], dtype=str)


def axis(name: str, values: ArrayLike, units: str | None, meaning: str) -> Coordinate:
    """The coordinate of the dimension `name`."""
    return Coordinate(name, name, np.asarray(values), units, meaning)


def name_axis(name: str, names: Iterable[str], meaning: str) -> Coordinate:
    return axis(name, names_array(names), None, meaning)


def time_axis(name: str, years: Floats) -> Coordinate:
    return axis(name, years, "year", "Time from first exposure")


def in_years(time: float | None) -> float | None:
    """None stands for an event that does not happen."""
    return None if time is None else time / YEAR


def rising_years(times: Floats) -> Floats:
    """Times in years that rise strictly, as an index must."""
    years = (times / YEAR).round(10).tolist()
    for place in range(1, len(years)):
        if years[place] <= years[place - 1]:
            years[place] = years[place - 1] + _NUDGE
    return np.array(years)
