"""What slabs and plane sections share: regions, the depth of a repair, and the least sizes."""

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.schema.repair import Repair
from chlorfem.geometry.mesh import Region

EXACT = 1e-8  # m: points closer than this are one point
THINNEST = 5e-4  # m: the thinnest concrete that a section, a cover or a repair may have


def mm(length: float) -> str:
    return f"{round(length * 1000, 3) + 0.0:g} mm"


def coordinates(point: Floats) -> str:
    """A point as text in mm, for a message."""
    return f"({', '.join(map(mm, point))})"


def repair_depth(repair: Repair, cover: float) -> float:
    """The depth of a uniform or circular repair."""
    return repair.depth or cover + (repair.behind_cover or 0.0)


def depth_key(repair: Repair) -> str:
    return "repair.depth" if repair.depth else "repair.behind_cover"


def regions(case: Case) -> tuple[Region, ...]:
    """The kept region and then, if the case has repairs, the replaced one."""
    kept = Region("kept", case.section.material)
    if case.repair is None:
        return (kept,)
    return (kept, Region("repaired", case.section.material, replaced=True))
