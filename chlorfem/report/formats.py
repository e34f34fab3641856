"""Tables as CSV, summaries as JSON and arrays as NetCDF."""

import csv
import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from io import StringIO
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chlorfem.report.text import printable

if TYPE_CHECKING:
    import xarray

# Where a spreadsheet would start a formula, also one that splits cells at semicolons or tabs.
_FORMULA = re.compile(r"(^|[;\t\n])(?=[\s\"]*[=+\-@＝＋－＠])")
_COMPRESS_FROM = 1_000_000  # bytes


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    values: NDArray[Any]
    units: str | None  # None for names and indices
    meaning: str

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.meaning} | ({"units": self.units} if self.units else {})


@dataclass(frozen=True, eq=False)
class Arrays:
    """The contents of an xarray Dataset, which can be saved without waiting to import xarray."""

    coordinates: Mapping[str, Variable]
    variables: Mapping[str, Variable]
    attributes: Mapping[str, str | int] = field(default_factory=dict)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return (self.variables if name in self.variables else self.coordinates)[name].values

    def to_xarray(self) -> "xarray.Dataset":
        import xarray

        variables, coordinates = (
            {
                name: (each.dimensions, each.values.copy(), each.attributes)
                for name, each in group.items()
            }
            for group in (self.variables, self.coordinates)
        )
        return xarray.Dataset(variables, coordinates, dict(self.attributes))


def names_array(names: Iterable[str]) -> NDArray[Any]:
    """Users' names, as an array that NetCDF can hold."""
    return np.array([printable(name) for name in names], dtype=str)


def write_netcdf(path: Path, arrays: Arrays) -> None:
    import h5netcdf
    import h5py

    with h5netcdf.File(path, "w") as file:
        file.attrs.update(arrays.attributes)
        for name, each in {**arrays.coordinates, **arrays.variables}.items():
            for dimension, size in zip(each.dimensions, each.values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.dimensions[dimension] = size
            options: dict[str, Any] = {"data": each.values}
            if each.values.dtype.kind == "U":
                options = {"data": each.values.astype(object), "dtype": h5py.string_dtype()}
            elif each.values.nbytes > _COMPRESS_FROM:
                options |= {"compression": "gzip", "compression_opts": 1, "shuffle": True}
            file.create_variable(name, each.dimensions, **options).attrs.update(each.attributes)
        labels = [name for name in arrays.coordinates if name not in file.dimensions]
        if labels:
            file.attrs["coordinates"] = " ".join(labels)


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A table in which text stays text in a spreadsheet, and a missing number is an empty cell."""
    table = StringIO()
    writer = csv.writer(table)
    writer.writerow(map(_cell, columns))
    writer.writerows(map(_cell, row) for row in rows)
    text = table.getvalue()
    # Excel takes a file for UTF-8 only if it starts with the mark.
    path.write_text(text, "ascii" if text.isascii() else "utf-8-sig", newline="")


def _cell(value: object) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:.7g}" if math.isfinite(value) else ""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, int | np.integer):
        return str(value)
    return "" if value is None else _FORMULA.sub(r"\1'", printable(value))


def plain(value: Any) -> Any:
    """`value` made of what JSON holds: lists, plain numbers, and None for what is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_json(path: Path, summary: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(plain(summary), indent=2, allow_nan=False) + "\n", "ascii")


def csv_of(columns: Mapping[str, NDArray[Any]]) -> Callable[[Path], None]:
    """What writes these named columns to a path. An array of several axes is read row by row."""
    flat = [np.ravel(each) for each in columns.values()]
    return lambda path: write_csv(path, list(columns), zip(*flat, strict=True))
