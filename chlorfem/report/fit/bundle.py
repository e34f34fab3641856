"""All that `fit` gives, put together."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chlorfem.calibration.core_fits import CoreFits
from chlorfem.calibration.fitted_case import fragment_text
from chlorfem.calibration.profile_fit import Fit
from chlorfem.case import Case
from chlorfem.case.core_options import ASK_UNIT
from chlorfem.constants import YEAR
from chlorfem.report.bundle import Bundle
from chlorfem.report.doubts import judged_page
from chlorfem.report.fit import page
from chlorfem.report.folder import Writer
from chlorfem.report.formats import Arrays, Variable, csv_of, names_array, write_csv

_NO_BASIS = f"No case fragment is written, since the file names no basis: add --unit. {ASK_UNIT}"


def survey_bundle(
    survey: CoreFits,
    source: Path,
    basis: str | None,
    options: Mapping[str, Any],
    merged: tuple[Case, tuple[str, ...]] | None,
) -> Bundle:
    """`basis` is the whole unit, if it is known. `merged` is the user's case, with warnings."""
    unit, law, trend = basis or survey.profiles.unit, survey.law, survey.trend
    warnings = (*survey.warnings, *[_NO_BASIS] * (not basis), *(merged[1] if merged else ()))
    profiles = [_summary(name, fit) for name, fit in survey.fits.items()]
    figures = {
        "engine": "closed form",
        "unit": unit or None,
        "profiles": profiles,
        "columns": survey.profiles.columns,
        "not_fitted": [{"name": name, "reason": why} for name, why in survey.refused.items()],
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
    points, rows = _points(survey), [_flat(each) for each in profiles]
    copy, content = "input-1" + re.sub(r"[^\w.]", "_", source.suffix), source.read_bytes()
    files: dict[str, Writer] = {
        "fits.csv": partial(write_csv, columns=list(rows[0]), rows=[[*r.values()] for r in rows]),
        "points.csv": csv_of(points),
        copy: lambda path: path.write_bytes(content),
    }
    if basis:
        files["fragment.toml"] = lambda path: path.write_text(fragment_text(law, basis), "utf-8")
    shown = judged_page(
        f"Chloride profiles in {source.name}",
        list(page.answer(survey, unit)),
        warnings,
        list(page.sections(survey, unit, basis)),
    )
    cases = {"case.toml": merged[0]} if merged else {}
    return Bundle("fit", shown, figures, _arrays(survey, points, unit or "1"), files, cases)


def _summary(name: str, fit: Fit) -> dict[str, Any]:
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


def _flat(summary: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in summary.items():
        if "interval" in key:
            flat |= {key.replace("interval", "lower"): value[0]}
            flat |= {key.replace("interval", "upper"): value[1]}
        else:
            flat[key] = value
    return flat


def _points(survey: CoreFits) -> dict[str, NDArray[Any]]:
    parts = []
    for core in survey.profiles.cores:
        fit = survey.fits.get(core.name)
        fitted = fit.curve(core.top, core.bottom) if fit else np.full(len(core), np.nan)
        parts.append(
            {
                "core": names_array([core.name] * len(core)),
                "top_mm": core.top * 1e3,
                "bottom_mm": core.bottom * 1e3,
                "measured": core.values,
                "under_limit": core.below,
                "used": core.depth >= (fit.profile.depth[0] if fit else np.inf),
                "fitted": fitted,
                "residual": np.where(core.below, np.nan, core.values - fitted),
            }
        )
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}


def _arrays(survey: CoreFits, points: dict[str, NDArray[Any]], unit: str) -> Arrays:
    def each(name: str) -> NDArray[Any]:
        return np.array([getattr(fit, name) for fit in survey.fits.values()])

    core, point, ends = ("core",), ("point",), ("core", "end")
    coordinates = {
        "core": Variable(core, names_array(survey.fits), None, "Name of the core"),
        "end": Variable(("end",), names_array(["lower", "upper"]), None, "End of an interval"),
        "point_core": Variable(point, points["core"], None, "Core that the point is from"),
        "top": Variable(point, points["top_mm"], "mm", "Depth of the top of the layer"),
        "bottom": Variable(point, points["bottom_mm"], "mm", "Depth of the bottom of the layer"),
    }
    variables = {
        "age": Variable(core, each("age") / YEAR, "year", "Time of exposure"),
        "initial": Variable(core, each("initial"), unit, "Chloride before exposure"),
        "surface": Variable(core, each("surface"), unit, "Surface chloride"),
        "surface_interval": Variable(ends, each("surface_interval"), unit, "90 % interval"),
        "diffusivity": Variable(core, each("diffusivity"), "m^2/s", "Apparent diffusivity"),
        "diffusivity_interval": Variable(
            ends, each("diffusivity_interval"), "m^2/s", "90 % interval"
        ),
        "measured": Variable(point, points["measured"], unit, "Chloride, or its detection limit"),
        "fitted": Variable(point, points["fitted"], unit, "Mean of the curve over the layer"),
        "residual": Variable(point, points["residual"], unit, "Measured less fitted"),
        "under_limit": Variable(
            point, points["under_limit"].astype(np.int8), None, "1 if under a detection limit"
        ),
        "used": Variable(point, points["used"].astype(np.int8), None, "1 if in the fit"),
    }
    return Arrays(coordinates, variables)
