"""Fitting measured chloride profiles."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from chlorfem.api.inputs import Folder, as_path, prepare
from chlorfem.api.results import Results, finished
from chlorfem.calibration.ageing import parse_ageing
from chlorfem.calibration.core_fits import FITTED, fit_cores
from chlorfem.calibration.fitted_case import merged
from chlorfem.case import CaseLike
from chlorfem.case.core_options import AGE, ASK_UNIT, parse_skip, settled_unit
from chlorfem.errors import InputError, blame
from chlorfem.report.fit.parts import fit_bundle
from chlorfem.tables.profiles import read_profiles

Columns = str | int | Sequence[str | int]


def fit(
    profiles: Folder,
    *,
    age: str | None = None,
    initial: float | str | None = None,
    skip: int | str = 0,
    ageing: float | str | None = None,
    unit: str | None = None,
    case: CaseLike | None = None,
    depth_unit: str | None = None,
    age_unit: str | None = None,
    column: Columns | None = None,
    depth_column: Columns | None = None,
    core_column: Columns | None = None,
    age_column: str | int | None = None,
    initial_column: str | int | None = None,
    unit_column: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    out: Folder | None = None,
) -> Results:
    """Fit the surface chloride and the apparent diffusion coefficient of measured profiles.

    Columns are found from their headings. To choose one, give its name, its number counted from 1,
    or "" for none.

    Args:
        profiles: The path of a CSV file or an Excel workbook with depths and chloride contents.
        age: The time of exposure, as in "365 day", if the file does not give it.
        initial: The chloride content before exposure, in the unit of the file, or "fit" to fit it.
            By default, the value in the file, or else zero.
        skip: How many points to leave out at the surface, or a depth such as "5 mm".
        ageing: The ageing exponent, or "portland", "fly-ash" or "slag".
        unit: The unit and basis of the chloride content, as in "% cement".
        case: A case to copy into the results, with the fitted concrete.
        depth_unit: The unit of the depths: "mm", "cm", "m" or "in".
        age_unit: The unit of a column of ages: "year", "month", "week" or "day".
        column: The column of the chloride contents, or a list with one for each core.
        depth_column: The column of the depths, or two for the top and the bottom of each layer.
        core_column: The column or columns that name the cores.
        age_column: The column of the times of exposure.
        initial_column: The column of the chloride content before exposure.
        unit_column: The column or columns that hold the units of others.
        sheet: The sheet of a workbook to read. By default, all sheets.
        encoding: The encoding of a text file. By default, it is detected.
        out: A folder to save the results in. By default, nothing is saved.

    Returns:
        `Results` with the fit of each concrete core, its confidence intervals, and keys for a case.
    """
    path = as_path(profiles)
    if path.suffix.lower() == ".toml":
        problem = "is a case, not a table. Give the CSV or xlsx file, and this as --case."
        raise InputError(problem, source=str(path))
    options = {"age": age, "initial": initial, "skip": skip, "ageing": ageing, "unit": unit}
    layout: dict[str, Any] = {
        "depth_unit": depth_unit,
        "age_unit": age_unit,
        "column": column,
        "depth_column": depth_column,
        "core_column": core_column,
        "age_column": age_column,
        "initial_column": initial_column,
        "unit_column": unit_column,
        "sheet": sheet,
        "encoding": encoding,
    }
    loaded = None if case is None else prepare(case)
    with blame(str(path)), _as_flags():
        seconds = None if age is None else _option("age", _age, age)
        skipped, exponent = _option("skip", parse_skip, skip), parse_ageing(ageing)
        base = _option("initial", _initial, initial)
        read = read_profiles(path, age=seconds, initial=None if base == FITTED else base, **layout)
        if any(core.age is None for core in read.cores):
            problem = 'is needed, since the file gives no time of exposure: --age "25 year".'
            raise InputError(problem, "age")
        basis = settled_unit(read.unit, unit, max(core.values.max() for core in read.cores))
        if loaded and basis is None:
            raise InputError(
                "is needed for --case, because the file does not give the basis of the chloride "
                f"content. {ASK_UNIT}",
                "unit",
            )
        found = fit_cores(read, base, skipped, exponent)
    fitted = merged(loaded, found.law, basis) if loaded and basis else None
    return finished(fit_bundle(found, path, basis, options | layout, fitted), out)


def _age(given: object) -> float:
    """A bare number is as likely to mean years on site as days in a laboratory."""
    if re.fullmatch(r"[\d.]+", bare := str(given).strip()):
        raise InputError(f'{bare} needs a unit. Write it as in "{bare} year" or "{bare} day".')
    return AGE.parse(given)


def _initial(given: object) -> float | str | None:
    if given is None or given == FITTED:
        return given  # type: ignore[return-value]
    try:
        value = float(str(given))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f"needs a plain number in the file's unit, such as 0.085, or {FITTED}.")
    return value


def _option(key: str, parse: Callable[[Any], Any], given: object) -> Any:
    try:
        return parse(given)
    except InputError as error:
        raise InputError(error.problem, key) from None


@contextmanager
def _as_flags() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        flag = error.key and "--" + error.key.replace("_", "-")
        raise InputError(error.problem, flag, error.source) from None
