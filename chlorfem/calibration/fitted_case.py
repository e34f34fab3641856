"""The fitted concrete as tables of a case, alone or merged into the user's case.

An apparent diffusion coefficient already includes the effects of binding, temperature and humidity.
The fitted concrete is therefore a material of its own, with all of those laws left out.
"""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

import tomli_w

from chlorfem.calibration.ageing import Law
from chlorfem.case import Case, load_case
from chlorfem.case.chloride_content import parse_basis
from chlorfem.case.schema.uncertain import flat_keys
from chlorfem.constants import DAY
from chlorfem.errors import InputError
from chlorfem.laws.basis import Basis

MATERIAL = "fitted"
# These cancel out while every chloride amount of the case is on the basis of the cores.
_PLACEHOLDERS = {"concrete": {"density": "2400 kg/m^3"}, "cement": {"cement": "350 kg/m^3"}}
_WATER = 0.1
_UNSTEADY = ("kind", "wet", "dry", "season", "washing", "sea_temperature", "faces")
_HEADING = """\
# Concrete fitted to chloride profiles. Put each key into the table of that name in a case,
# or let `chlorfem fit --case CASE` do it.
# `diffusivity` is the instantaneous diffusion coefficient at reference_age. It already includes
# the effects of binding, temperature and humidity, so add no law for them, and keep the surface
# chloride constant.
# water_content, and density or cement, are placeholder values. They cancel out if the chloride
# threshold is in {unit}. For any other basis, write the true values.
"""


def fragment(law: Law, unit: str) -> dict[str, Any]:
    chloride: dict[str, Any] = {"diffusivity": f"{law.diffusivity:.5g} m^2/s"}
    if law.exponent:
        chloride |= {
            "reference_age": f"{law.age / DAY:.6g} day",
            "ageing_exponent": round(law.exponent, 5),
        }
    material = {
        **_PLACEHOLDERS.get(parse_basis(unit)[1].per, {}),
        "age": "0 day",
        "chloride": chloride,
        "moisture": {"law": "ambient", "water_content": _WATER},
    }
    return {
        "section": {"material": MATERIAL},
        "materials": {MATERIAL: material},
        "exposure": {"chloride": f"{law.surface:.5g} {unit}"},
        "initial": {"chloride": f"{law.initial:.5g} {unit}"},
    }


def fragment_text(law: Law, unit: str) -> str:
    return f"{_HEADING.format(unit=unit)}\n{tomli_w.dumps(fragment(law, unit))}"


def merged(case: Case, law: Law, unit: str) -> tuple[Case, tuple[str, ...]]:
    """The case with the fitted concrete and surface in the place of its own, and warnings."""
    _check_fit_for(case, parse_basis(unit)[1])
    tables, written = fragment(law, unit), case.origin.written
    old = case.materials[case.section.material]
    material = tables["materials"][MATERIAL]
    for key in ("cement", "density"):
        material.pop(key, None)
        if getattr(old, key) is not None:
            material[key] = f"{getattr(old, key):.9g} kg/m^3"
    unsteady = ("faces",) if case.exposure.kind == "immersed" else _UNSTEADY
    surface = (*unsteady, "chloride_transfer", "convection")
    gone = [f"exposure.{key}" for key in surface if key in written["exposure"]]
    gone += ["observations"] * ("observations" in written)
    stale = [*gone, "exposure.chloride", "initial.chloride"]
    stale += [f"materials.{name}" for name in _retired(case)]
    distributions = flat_keys(written.get("uncertain", {}))
    dropped = [key for key in distributions if any(f"{key}.".startswith(f"{s}.") for s in stale)]
    overrides = {
        **dict.fromkeys(gone),
        "section.material": MATERIAL,
        f"materials.{MATERIAL}": material,
        "exposure.chloride": tables["exposure"]["chloride"],
        "initial.chloride": tables["initial"]["chloride"],
        **({"uncertain": _without(distributions, dropped)} if dropped else {}),
    }
    return load_case(case, overrides), tuple(_warnings(case, gone, dropped))


def _check_fit_for(case: Case, basis: Basis) -> None:
    threshold, source = case.corrosion.threshold.basis, case.origin.name
    if threshold.counts != basis.counts:
        raise InputError(
            f"is in {threshold.label}, which cannot be found from cores in {basis.label} without "
            "a binding isotherm. Give it on the basis of the cores, or add them as [observations] "
            "instead.",
            "corrosion.threshold",
            source,
        )
    if getattr(case.section, "materials", None):
        problem = (
            "names several concretes, and the fit gives one. Run the fit without --case, and copy "
            "the fitted values into the case."
        )
        raise InputError(problem, "section.materials", source)
    for key in _PLACEHOLDERS.get(basis.per, ()):
        if getattr(case.materials[case.section.material], key) is None:
            problem = f"is needed, since the cores are in {basis.label}."
            raise InputError(problem, f"materials.{case.section.material}.{key}", source)


def _retired(case: Case) -> list[str]:
    """The materials whose keys no longer affect the case, or no longer exist."""
    named = case.repair_materials if case.repair and case.repair.material else ()
    likes = [each.like for each in case.materials.values()]
    old = case.section.material
    return [MATERIAL, *[old] * (old not in (*named, *likes))]


def _without(distributions: dict[str, Any], dropped: list[str]) -> dict[str, Any]:
    kept = deepcopy({key: item for key, item in distributions.items() if key not in dropped})
    for item in kept.values():
        for key in dropped:
            item.get("correlation", {}).pop(key, None)
    return kept


def _warnings(case: Case, gone: list[str], dropped: list[str]) -> Iterator[str]:
    if gone:
        yield f"case.toml leaves out {', '.join(gone)}, whose effect is included in the fit."
    if case.uncertain:
        lost = f", and leaves out the distribution of {', '.join(dropped)}" * bool(dropped)
        yield (
            f"case.toml gives the fitted values no uncertainty{lost}. Add distributions to "
            "[uncertain] before sampling."
        )
    repaired = case.repair_materials if case.repair and case.repair.material else ()
    if kept := [name for name in dict.fromkeys(repaired) if name != MATERIAL]:
        yield (
            f"case.toml still repairs with {', '.join(kept)}, about which the cores give no "
            "information. Only the time to the first repair is based on the fit."
        )
