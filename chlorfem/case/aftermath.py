"""Checks across the tables that follow a member past initiation."""

from chlorfem.case.schema import Case
from chlorfem.errors import InputError


def check_aftermath(case: Case) -> None:
    _check_trigger(case)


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
