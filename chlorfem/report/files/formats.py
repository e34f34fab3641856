"""Tables as CSV, summaries as JSON and arrays as NetCDF."""

import csv
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np

from chlorfem.report.text import printable
from chlorfem.report.variables import Arrays

# Where a spreadsheet would start a formula, also one that splits cells at semicolons or tabs.
_FORMULA = re.compile(r"(^|[;\t\n])(?=[\s\"]*[=+\-@＝＋－＠])")
_COMPRESS_FROM = 1_000_000  # bytes


def write_netcdf(path: Path, arrays: Arrays) -> None:
    import h5netcdf
    import h5py

    with h5netcdf.File(path, "w") as file:
        file.attrs.update(arrays.attributes)
        for name, each in arrays.variables.items():
            dimensions, values, attributes = each.stored()
            for dimension, size in zip(dimensions, values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.dimensions[dimension] = size
            options: dict[str, Any] = {"data": values}
            if values.dtype.kind == "U":
                options = {"data": values.astype(object), "dtype": h5py.string_dtype()}
            elif values.nbytes > _COMPRESS_FROM:
                options |= {"compression": "gzip", "compression_opts": 1, "shuffle": True}
            file.create_variable(name, tuple(dimensions), **options).attrs.update(attributes)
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
