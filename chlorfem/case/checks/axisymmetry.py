"""What an axisymmetric section cannot have, and what only such a section can."""

from chlorfem.case.schema import Case
from chlorfem.case.schema.section import Imported, is_axisymmetric
from chlorfem.errors import InputError


def check_axisymmetry(case: Case) -> None:
    if is_axisymmetric(case.section):
        check_round_member(case)
    if not (case.repair and case.repair.heights):
        return
    if isinstance(case.section, Imported):
        raise InputError(
            "cannot be used on your own mesh. Make that part a region, and list it in "
            "repair.regions.",
            "repair.heights",
        )
    if not is_axisymmetric(case.section):
        raise InputError(
            'needs an axisymmetric section, such as shape = "cylinder". In a plane section, use '
            'shape = "patch" with an outline.',
            "repair.heights",
        )


def check_round_member(case: Case) -> None:
    """For any axisymmetric section, also a mesh whose file says that it is one."""
    for table in ("capacity", "reliability", "fatigue"):
        if getattr(case, table):
            raise InputError(
                "needs a cross-section that bends, and an axisymmetric section is a cut along the "
                'axis. Remove the table, or use section.shape = "circle" with its bars.',
                table,
            )
    if case.repair and case.repair.shape == "circular":
        raise InputError(
            'cannot be "circular" in an axisymmetric section, where every repair goes all round. '
            'Use "uniform", with repair.heights for a part of the height.',
            "repair.shape",
        )
