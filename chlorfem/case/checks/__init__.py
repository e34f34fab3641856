"""Checks that span several tables of a case, with one module for each subject."""

import math
from collections.abc import Iterator

from chlorfem import limits
from chlorfem.case.checks.assess import check_assessment
from chlorfem.case.checks.axisymmetry import check_axisymmetry
from chlorfem.case.checks.observations import check_observations, observed_amounts
from chlorfem.case.checks.practice import check_practice
from chlorfem.case.checks.propagation import check_propagation, damage_amounts
from chlorfem.case.schema import Case
from chlorfem.case.schema.section import Imported
from chlorfem.case.uncertain_keys import check_uncertain
from chlorfem.constants import YEAR
from chlorfem.errors import InputError, suggest
from chlorfem.laws.basis import Amount


def check_case(case: Case) -> None:
    """Raise an input error if the tables of a case do not fit together."""
    _check_names(case)
    check_axisymmetry(case)
    _check_repair(case)
    _check_interval(case)  # before any check that lists the repairs
    _check_bases(case)
    _check_laws(case)
    check_propagation(case)
    check_practice(case)
    check_uncertain(case)
    check_assessment(case)
    check_observations(case)
    if case.output:
        case.output.check(case.life)
    if case.corrosion.threshold.value <= 0:
        raise InputError("must be above zero.", "corrosion.threshold")


def _check_interval(case: Case) -> None:
    if case.repair and case.repair.every:
        count = case.life / case.repair.every
        if count > limits.REPAIRS + 1:
            least = math.ceil(100 * case.life / YEAR / (limits.REPAIRS + 1)) / 100
            raise InputError(
                f"asks for about {count:.0f} repairs, and the limit is {limits.REPAIRS}. "
                f'Give at least "{least:g} year".',
                "repair.every",
            )


def _check_names(case: Case) -> None:
    by_region = case.section.materials if isinstance(case.section, Imported) else {}
    named = [(f"section.materials.{region}", name) for region, name in by_region.items()]
    named += [("section.material", case.section.material)]
    named += [("repair.material", name) for name in case.repair_materials]
    for action, given in case.assess.actions.items() if case.assess else ():
        if given.material is not None:
            named.append((f"assess.actions.{action}.material", given.material))
    costed = case.impacts.materials if case.impacts else ()
    named += [(f"impacts.materials.{name}", name) for name in costed]
    for key, name in named:
        if name not in case.materials:
            raise InputError(f'there is no material "{name}". {suggest(name, case.materials)}', key)


def _check_repair(case: Case) -> None:
    section, repair = case.section, case.repair
    if repair is None:
        return
    if not isinstance(section, Imported):
        if repair.regions:
            raise InputError(
                'needs section.shape = "mesh", with a mesh and not a drawing. '
                "Give a depth or a patch instead.",
                "repair.regions",
            )
    elif repair.material is None and len(case.used_materials) > 1:
        raise InputError(
            "is missing. The section has several materials, so name the new concrete.",
            "repair.material",
        )


def _amounts(case: Case) -> Iterator[tuple[str, Amount]]:
    yield from case.exposure.amounts()
    yield from observed_amounts(case)
    yield from damage_amounts(case)
    yield "corrosion.threshold", case.corrosion.threshold
    initial = case.initial.chloride
    yield "initial.chloride", initial if isinstance(initial, Amount) else initial.profile[0][1]
    if case.repair:
        yield "repair.initial.chloride", case.repair.initial.chloride


def _check_bases(case: Case) -> None:
    needs = {"cement": ("cement", "400 kg/m^3"), "concrete": ("density", "2400 kg/m^3")}
    for key, amount in _amounts(case):
        if amount.basis.per not in needs:
            continue
        needed, example = needs[amount.basis.per]
        for name in case.used_materials:
            if getattr(case.materials[name], needed) is None:
                raise InputError(
                    f"is needed, since {key} is in {amount.basis.label}. Write it as in "
                    f'"{example}".',
                    f"materials.{name}.{needed}",
                )


def _check_laws(case: Case) -> None:
    first, *others = case.used_materials
    ambient = case.materials[first].moisture.law == "ambient"
    conducts = case.materials[first].heat is not None
    for name in others:
        material = case.materials[name]
        if (material.moisture.law == "ambient") != ambient:
            raise InputError(
                f'cannot be "{material.moisture.law}" together with the material "{first}": '
                'moisture transport must be solved in every material or in none. Use "ambient" in '
                "all of them or in none.",
                f"materials.{name}.moisture.law",
            )
        if not ambient and (material.heat is not None) != conducts:
            raise InputError(
                f'must be given for both "{first}" and "{name}", or for neither.',
                f"materials.{name}.heat",
            )
