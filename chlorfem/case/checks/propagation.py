"""Checks of the tables for what follows corrosion initiation: steel loss, capacity, fatigue."""

from collections.abc import Iterator

from chlorfem import limits
from chlorfem.case.schema import Case
from chlorfem.case.schema.section import Imported, Slab
from chlorfem.constants import YEAR
from chlorfem.errors import InputError
from chlorfem.laws.basis import Amount

_SETTINGS = ("capacity.interval", "capacity.directions", "fatigue.frequency", "reliability")


def check_propagation(case: Case) -> None:
    _check_trigger(case)
    _check_capacity(case)
    _check_reliability(case)
    _check_fatigue(case)
    for key in case.uncertain:
        if key.startswith((*_SETTINGS, "capacity.scatter")):
            hint = " reliability.cov sets the uncertainty of the demand." * key.endswith("demand")
            problem = f"is a setting of the analysis, and cannot be uncertain. Remove it.{hint}"
            raise InputError(problem, f'uncertain."{key}"')


def damage_amounts(case: Case) -> Iterator[tuple[str, Amount]]:
    for name in ("concrete_damage", "steel_damage"):
        if damage := getattr(case.capacity, name, None):
            yield f"capacity.{name}.concentration", damage.concentration


def _check_trigger(case: Case) -> None:
    corrosion, when = case.corrosion, case.repair and case.repair.when
    if when == "cracking" and not corrosion.cracks:
        raise InputError(
            'is needed for repairs at cracking. Give it as in "40 um", with corrosion.rate, or '
            'give corrosion.propagation as in "6 year".',
            "corrosion.cracking",
        )
    if when == "loss":
        _need_steel_loss(case, "repairs at a loss of steel")


def _need_steel_loss(case: Case, use: str) -> None:
    if case.corrosion.rate is None:
        raise InputError(f'is needed for {use}. Give it as in "1 uA/cm^2".', "corrosion.rate")
    section = case.section
    bare = getattr(section, "points", ()) or getattr(section, "watch", ())
    if case.corrosion.bar_diameter is None and (bare or not getattr(section, "bars", ())):
        raise InputError(
            f'is needed for {use}, unless section.bars lists the steel. Give it as in "16 mm".',
            "corrosion.bar_diameter",
        )


def _check_capacity(case: Case) -> None:
    capacity, section = case.capacity, case.section
    if capacity is None:
        return
    if isinstance(section, Slab):
        raise InputError(
            'cannot be "slab" with [capacity]. Model a strip of it: a "rectangle" with its bars, '
            'and sealed = ["left", "right"].',
            "section.shape",
        )
    if not any(bar.diameter for bar in section.bars):
        raise InputError(
            'is needed for [capacity]. List each as { x = "60 mm", y = "60 mm", diameter = '
            '"24 mm" }.',
            "section.bars",
        )
    if capacity.scatter and capacity.scatter.outline and isinstance(section, Imported):
        raise InputError(
            "cannot move the outline of a mesh. Remove it.", "capacity.scatter.outline"
        )
    _check_count(case, capacity.interval, "capacity.interval")


def _check_reliability(case: Case) -> None:
    if case.reliability is None:
        return
    if case.capacity is None:
        raise InputError("is needed for [reliability]. Add it with the strengths.", "capacity")
    for key in ("inspection", "preventive_every", "mixed_every"):
        interval = getattr(case.reliability.maintenance, key, None)
        _check_count(case, interval, f"reliability.maintenance.{key}")


def _check_count(case: Case, interval: float | None, key: str) -> None:
    if interval and case.life / interval > limits.ANALYSES:
        raise InputError(
            f"fits into the analysis period more than {limits.ANALYSES} times, which is the "
            f'limit. Give more than "{case.life / YEAR / limits.ANALYSES:.3g} year".',
            key,
        )


def _check_fatigue(case: Case) -> None:
    if case.fatigue is None:
        return
    _need_steel_loss(case, "[fatigue]")
    if case.corrosion.pitting is None:
        problem = "is needed for [fatigue], whose cracks start at pits. A usual value is 5.65."
        raise InputError(problem, "corrosion.pitting")
    girder, section = case.fatigue.girder, case.section
    if not isinstance(section, Slab):
        if girder:
            raise InputError("is for a slab. Remove it, and give [capacity].", "fatigue.girder")
        if case.capacity is None:
            raise InputError("is needed for [fatigue]. Add it with the strengths.", "capacity")
    elif girder is None:
        raise InputError(
            "is needed for a slab. Give its width, height, bars, concrete_strength and "
            "steel_strength.",
            "fatigue.girder",
        )
    elif girder.height <= 2 * (section.cover + (case.corrosion.bar_diameter or 0)):
        problem = "must be more than twice the sum of the cover and the bar diameter."
        raise InputError(problem, "fatigue.girder.height")
