"""Checks that span several tables of a case."""

import math
from collections.abc import Iterator

from chlorfem import limits
from chlorfem.case.schema import Case
from chlorfem.constants import YEAR
from chlorfem.errors import InputError, suggest
from chlorfem.laws.basis import Amount


def check_case(case: Case) -> None:
    """Raise an input error if the tables of a case do not fit together."""
    _check_names(case)
    _check_bases(case)
    _check_laws(case)
    if case.corrosion.threshold.value <= 0:
        raise InputError("must be above zero.", "corrosion.threshold")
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
    named = [("section.material", case.section.material)]
    named += [("repair.material", name) for name in case.repair_materials]
    for key, name in named:
        if name not in case.materials:
            raise InputError(f'there is no material "{name}". {suggest(name, case.materials)}', key)


def _amounts(case: Case) -> Iterator[tuple[str, Amount]]:
    yield from case.exposure.amounts()
    yield "corrosion.threshold", case.corrosion.threshold
    standing = case.initial.chloride
    yield "initial.chloride", standing if isinstance(standing, Amount) else standing.profile[0][1]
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
                    f'is needed, since {key} is in {amount.basis.label}. Give it as in "{example}".',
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
                f'cannot be "{material.moisture.law}" beside "{first}": water either moves in every '
                'material or in none. Use "ambient" in all of them or in none.',
                f"materials.{name}.moisture.law",
            )
        if not ambient and (material.heat is not None) != conducts:
            raise InputError(
                f'must be given for both "{first}" and "{name}", or for neither.',
                f"materials.{name}.heat",
            )
