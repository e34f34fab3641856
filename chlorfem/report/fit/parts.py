"""The parts of the results of `fit`."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from chlorfem.calibration.core_fits import CoreFits
from chlorfem.calibration.fitted_case import fragment_text
from chlorfem.calibration.profile_fit import Fit
from chlorfem.case import Case
from chlorfem.case.core_options import ASK_UNIT
from chlorfem.constants import YEAR
from chlorfem.report.bundle import Bundle, bundle_of
from chlorfem.report.files.folder import Writer
from chlorfem.report.fit.answer import answer
from chlorfem.report.fit.sections import sections
from chlorfem.report.part import Part
from chlorfem.report.variables import MM, Coordinate, Variable, columns_of, name_axis, names_array

_NO_BASIS = (
    "No case fragment is written, because the file does not give the basis of the chloride "
    f"content. Add --unit. {ASK_UNIT}"
)


def fit_bundle(
    found: CoreFits,
    source: Path,
    basis: str | None,
    options: Mapping[str, Any],
    merged: tuple[Case, tuple[str, ...]] | None,
) -> Bundle:
    """`basis` is the whole unit, if it is known. `merged` is the user's case, with warnings."""
    unit = basis or found.profiles.unit
    warnings = (*found.warnings, *[_NO_BASIS] * (not basis), *(merged[1] if merged else ()))
    copy, content = "input-1" + re.sub(r"[^\w.]", "_", source.suffix), source.read_bytes()
    files: dict[str, Writer] = {copy: lambda path: path.write_bytes(content)}
    if basis:
        fragment = fragment_text(found.law, basis)
        files["fragment.toml"] = lambda path: path.write_text(fragment, "utf-8")
    parts = [
        Part(answer(found, unit), warnings, sections(found, unit, basis), files=files),
        Part(summary={"engine": "closed form", "unit": unit or None}),
        _cores_part(found, unit or "1"),
        _points_part(found, unit or "1"),
        Part(summary=_summary(found, options)),
    ]
    cases = {"case.toml": merged[0]} if merged else {}
    return bundle_of("fit", None, parts, cases=cases, title=f"Chloride profiles in {source.name}")


def _summary(found: CoreFits, options: Mapping[str, Any]) -> dict[str, Any]:
    law, trend = found.law, found.trend
    return {
        "columns": found.profiles.columns,
        "not_fitted": [{"name": name, "reason": why} for name, why in found.refused.items()],
        "ageing_exponent": trend and trend.exponent,
        "ageing_exponent_interval": trend and trend.exponent + trend.reach * np.array([-1, 1]),
        "concrete": {
            "surface": law.surface,
            "initial": law.initial,
            "age_years": law.age / YEAR,
            "apparent_diffusivity_m2_s": law.apparent,
            "instantaneous_diffusivity_m2_s": law.diffusivity,
            "ageing_exponent": law.exponent,
            "ageing_source": law.source,
        },
        "options": {key: value for key, value in options.items() if value is not None},
    }


def _cores_part(found: CoreFits, unit: str) -> Part:
    rows = [_core_keys(name, fit) for name, fit in found.fits.items()]
    values = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    columns: dict[str, Any] = {}
    for key, each in values.items():
        if "interval" in key:
            columns |= {key.replace("interval", "lower"): each[:, 0]}
            columns |= {key.replace("interval", "upper"): each[:, 1]}
        else:
            columns[key] = each
    ends = "90 % confidence interval"
    described = (
        ("age", "core", "age_years", "year", "Time of exposure"),
        ("initial", "core", "initial", unit, "Chloride before exposure"),
        ("surface", "core", "surface", unit, "Surface chloride"),
        ("surface_interval", "core end", "surface_interval", unit, ends),
        ("diffusivity", "core", "diffusivity_m2_s", "m^2/s", "Apparent diffusion coefficient"),
        ("diffusivity_interval", "core end", "diffusivity_interval_m2_s", "m^2/s", ends),
    )
    return Part(
        summary={"profiles": rows},
        variables=[
            name_axis("core", found.fits, "Name of the core"),
            name_axis("end", ["lower", "upper"], "End of an interval"),
            *(Variable(name, on, values[key], *about) for name, on, key, *about in described),
        ],
        tables={"fits.csv": columns},
    )


def _core_keys(name: str, fit: Fit) -> dict[str, Any]:
    return {
        "name": name,
        "age_years": fit.age / YEAR,
        "points": len(fit.profile),
        "initial": fit.initial,
        "surface": fit.surface,
        "surface_interval": fit.surface_interval,
        "diffusivity_m2_s": fit.diffusivity,
        "diffusivity_interval_m2_s": fit.diffusivity_interval,
        "residual_sd": fit.scatter,
        "r_squared": fit.r_squared,
    }


def _points_part(found: CoreFits, unit: str) -> Part:
    names, points = [], []
    for core in found.profiles.cores:
        fit = found.fits.get(core.name)
        fitted = fit.curve(core.top, core.bottom) if fit else np.full(len(core), np.nan)
        used = core.depth >= (fit.profile.depth[0] if fit else np.inf)
        names += [core.name] * len(core)
        points.append((core.top * MM, core.bottom * MM, core.values, core.below, used, fitted))
    top, bottom, measured, below, used, fitted = map(np.concatenate, zip(*points, strict=True))
    cores, residual = names_array(names), np.where(below, np.nan, measured - fitted)
    values = [
        Variable("measured", "point", measured, unit, "Chloride, or its detection limit"),
        Variable("under_limit", "point", below, None, "1 if under a detection limit"),
        Variable("used", "point", used, None, "1 if in the fit"),
        Variable("fitted", "point", fitted, unit, "Mean of the curve over the layer"),
        Variable("residual", "point", residual, unit, "Measured minus fitted"),
    ]
    columns = {"core": "point_core", "top_mm": "top", "bottom_mm": "bottom"}
    return Part(
        variables=[
            Coordinate("point_core", "point", cores, None, "Core that the point is from"),
            Coordinate("top", "point", top, "mm", "Depth of the top of the layer"),
            Coordinate("bottom", "point", bottom, "mm", "Depth of the bottom of the layer"),
            *values,
        ],
        tables={"points.csv": {**columns, **columns_of(values)}},
    )
