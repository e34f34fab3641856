"""What makes a mesh unusable: an implausible size, and cells that do not fit together."""

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.case.length_unit import METRES, check_extent
from chlorfem.errors import InputError
from chlorfem.geometry.rules import coordinates, mm
from chlorfem.geometry.simplices import facets_of, signed_sizes

_ON_AXIS = 2e-7  # of the mesh's size: the rounding of single precision
_GLUE = (
    "In Gmsh, join the parts with BooleanFragments or Coherence. In Abaqus, merge the instances "
    "or give them matching nodes: a tie does not join them here."
)


def scaled(points: Floats, scaling: float, unit: str | None) -> tuple[Floats, tuple[str, ...]]:
    """The points as Gmsh would save them, unless the factor and `unit` say the same thing."""
    if not 0 < scaling < np.inf:
        raise InputError(f"has Mesh.ScalingFactor = {scaling:g}. Make it greater than zero.")
    if scaling == 1 or np.isclose(scaling, METRES[unit or "m"], rtol=1e-9, atol=0):
        return points, ()
    warning = (
        f'has Mesh.ScalingFactor = {scaling:g}, and the result is then taken to be in "{unit}", '
        "as section.unit says. Check the size of the section."
    )
    return points * scaling, (warning,) * (unit not in (None, "m"))


def in_metres(points: Floats, used: Ints, dimension: int, unit: str | None) -> Floats:
    """The points on the axes that the cells span, in metres, if their size is plausible."""
    if not np.isfinite(points).all():
        raise InputError("has a coordinate that is not a number. Export it again.")
    spans = np.ptp(points[used], axis=0)
    axes = np.flatnonzero(spans > 1e-6 * spans.max())
    if len(axes) != dimension:
        raise InputError(
            (
                "has only lines, and they do not lie along one axis. If they are the outline of a "
                "section, mesh its surface too, and put that in a physical group.",
                "has only surface cells, and they do not lie in a plane of two axes. If they are "
                "the surface of a solid, mesh its volume too, and put that in a physical group.",
                "has solid cells with no thickness. Mesh it as a surface.",
            )[dimension - 1]
        )
    check_extent(spans.max(), unit or "m", said=unit is not None)
    return points[:, axes] * METRES[unit or "m"]


def with_radii(points: Floats, used: Ints) -> Floats:
    """The points of an axisymmetric mesh, with those that rounding left beside the axis on it."""
    if points.shape[1] == 3:
        raise InputError(
            "is a solid, and only a plane mesh or a line can be turned round an axis. Remove the "
            "key.",
            "section.axisymmetric",
        )
    points = points.copy()
    points[np.abs(points[:, 0]) < _ON_AXIS * np.ptp(points[used], axis=0).max(), 0] = 0.0
    if (least := points[used, 0].min()) < 0:
        raise InputError(
            f"reaches x = {mm(least)}, but in an axisymmetric section x is the radius, which is "
            "never negative. Mesh only the half on the right of the axis x = 0."
        )
    return points


def check_sizes(corners: Floats) -> None:
    if not len(corners):
        raise InputError("has only cells of no size. Mesh it again.")
    longest = np.ptp(corners, axis=1).max(axis=1)
    flat = np.abs(signed_sizes(corners)) < 1e-7 * longest ** corners.shape[2]
    if flat.any():
        where = coordinates(corners[flat][0].mean(axis=0))
        raise InputError(f"has {flat.sum():,} flat cell(s), the first at {where}. Mesh it again.")


def check_folds(points: Floats, cells: Ints) -> None:
    """Refuse cells that overlap their neighbours. The nodes of each cell must be sorted."""
    facets, which = facets_of(cells)
    side = np.sign(signed_sizes(points[cells]))[:, None] * (-1) ** np.arange(cells.shape[1])
    folded = (facets.sharing > 2) | (np.abs(np.bincount(which, side.ravel())) > 1)
    if folded.any():
        where = coordinates(points[facets.nodes[folded][0]].mean(axis=0))
        raise InputError(f"has cells that overlap at {where}. {_GLUE}")
    if cells.shape[1] == 2 and (facets.sharing == 1).sum() > 2:
        raise InputError(f"is a line in several pieces. {_GLUE}")


def check_joined(middles: Floats, buried: Bools) -> None:
    """Refuse a rim that has concrete on both sides: chloride would enter there, and not cross."""
    if buried.any():
        raise InputError(
            f"has parts that touch or overlap at {coordinates(middles[buried][0])} without sharing "
            f"their nodes. {_GLUE}"
        )
