"""Checks of the observations against the rest of a case."""

from collections.abc import Iterator

from chlorfem.case.chloride_content import parse_basis
from chlorfem.case.numeric_keys import find_quantity
from chlorfem.case.random_variable import Variable
from chlorfem.case.schema import Case
from chlorfem.case.schema.observations import Inspection, Measurement
from chlorfem.case.schema.unions import under
from chlorfem.case.uncertain_keys import variables
from chlorfem.constants import YEAR
from chlorfem.errors import InputError
from chlorfem.laws.basis import Amount


def present(case: Case) -> float:
    """The time of the last observation, or zero."""
    return case.observations.latest if case.observations else 0.0


def past_repairs(case: Case) -> tuple[float, ...]:
    """The scheduled repairs that fell before the last observation, and so were made."""
    repair, now = case.repair, present(case)
    if repair and repair.every:
        times = tuple(repair.every * n for n in range(1, int(now / repair.every) + 1))
    else:
        times = repair.when if repair and isinstance(repair.when, tuple) else ()
    return tuple(time for time in times if time < now * (1 - 1e-12))


def readings_of(case: Case, measured: Measurement) -> tuple[Variable, list[float], float]:
    """The variable that was measured, and the readings and their error in SI units."""
    try:
        quantity = find_quantity(case, measured.key)
    except InputError as error:
        raise InputError(error.problem, "key") from None
    found = [each for each in variables(case) if each.quantity.path == quantity.path]
    if not found:
        problem = f"{measured.key} has no distribution to update. List it in [uncertain]."
        raise InputError(problem, "key")
    with under("values"):
        values = [quantity.convert(each) for each in measured.values]
        for value in values:
            if not quantity.unit.admits(value):
                raise InputError(quantity.refusal(value).problem)
    with under("error"):
        if (error_size := quantity.convert(measured.error, difference=True)) <= 0:
            raise InputError("must be above zero.")
    return found[0], values, error_size


def observed_amounts(case: Case) -> Iterator[tuple[str, Amount]]:
    """An amount on the basis of each table of cores, with its dotted key."""
    for index, each in enumerate(case.observations.profiles if case.observations else ()):
        yield f"observations.profiles.{index}", Amount(*parse_basis(each.read().unit))


def unused_observations(case: Case) -> tuple[str, ...]:
    """The warning of a command that does not update."""
    warning = "The [observations] do not update these results. `sample` and `plan` use them."
    return (warning,) if case.observations else ()


def check_observations(case: Case) -> None:
    if case.observations is None:
        return
    if (now := present(case)) >= case.life:
        problem = (
            f"must extend beyond the last observation, at {now / YEAR:.4g} years. Lengthen it."
        )
        raise InputError(problem, "life")
    for name, check in (("measurements", readings_of), ("inspections", _check_finding)):
        for index, each in enumerate(getattr(case.observations, name)):
            with under(f"observations.{name}.{index}"):
                check(case, each)
    for variable in variables(case):
        if variable.key.startswith(("repair.when", "repair.every")) and past_repairs(case):
            problem = (
                "cannot be uncertain, since repairs before the last observation are taken as "
                "already made."
            )
            raise InputError(f"{problem} Remove it.", f'uncertain."{variable.key}"')


def _check_finding(case: Case, inspection: Inspection) -> None:
    if not inspection.found.endswith("cracking"):
        return
    if not case.corrosion.cracks:
        problem = "needs a model of cracking. Give corrosion.cracking or corrosion.propagation."
        raise InputError(problem, "found")
    if any(time < inspection.age for time in past_repairs(case)):
        problem = (
            "can report cracking or no cracking only before the first repair. Report corrosion "
            "instead."
        )
        raise InputError(problem, "found")
