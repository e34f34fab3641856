"""The areas and volume of one repair, from the geometry of a case at its mean values."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from chlorfem import geometry
from chlorfem.case import Case
from chlorfem.case.schema.exposure.chloride import BuildUp
from chlorfem.case.schema.section import Imported, Slab, is_axisymmetric
from chlorfem.errors import InputError
from chlorfem.geometry import Measures
from chlorfem.geometry.rules import THINNEST, repair_depth
from chlorfem.transport.elements import facet_shares


@dataclass(frozen=True)
class RepairQuantities:
    """For all the members together, in SI units."""

    exposed: float  # area
    repaired: float  # area
    volume: float  # of the concrete replaced
    behind_cover: float  # how far a uniform repair of that volume would reach past the cover
    coatings: tuple[tuple[float, float], ...] = ()  # the time and area of each barrier applied

    def scaled(self, factor: float) -> "RepairQuantities":
        """For `factor` times as many members."""
        exposed, repaired, volume = (
            factor * each for each in (self.exposed, self.repaired, self.volume)
        )
        coatings = tuple((time, factor * area) for time, area in self.coatings)
        return RepairQuantities(exposed, repaired, volume, self.behind_cover, coatings)


def repair_quantities_of(case: Case) -> RepairQuantities:
    assert case.impacts is not None
    found, length = geometry.measures(case), case.impacts.length
    if length is None:
        extent = (case.impacts.area or 1.0) / found.exposed_perimeter
    else:
        extent = length / _measured_length(case)
    exposed = extent * found.exposed_perimeter
    behind = max(_uniform_depth(case, found) - found.cover, 0.0) if case.repair else 0.0
    repaired, volume = extent * found.repaired_perimeter, extent * found.repaired_area
    return RepairQuantities(exposed, repaired, volume, behind, _coatings(case, exposed))


def _measured_length(case: Case) -> float:
    """The length of member that `measures` describes: a metre, or an axisymmetric height."""
    if not (isinstance(case.section, Imported) or is_axisymmetric(case.section)):
        return 1.0
    mesh = geometry.build_mesh(case)
    if mesh.dimension == 2 and mesh.axisymmetric:
        return float(np.ptp(geometry.whole(mesh).points[:, 1]))
    if mesh.dimension != 2 and not mesh.axisymmetric:
        problem = 'has no meaning unless the mesh is a plane section. Give area, as in "500 m^2".'
        raise InputError(problem, "impacts.length")
    return 1.0


def _uniform_depth(case: Case, found: Measures) -> float:
    """The depth of the uniform repair of equal area, or else a patch's mean depth."""
    repair = case.repair
    assert repair is not None
    if repair.shape == "uniform":
        return repair_depth(repair, found.cover)
    mean = found.repaired_area / found.repaired_perimeter if found.repaired_perimeter else 0.0
    if repair.shape != "circular" or isinstance(case.section, Imported):
        return mean

    def excess(depth: float) -> float:
        uniform = repair.model_copy(update={"shape": "uniform", "depth": depth})
        try:
            area = geometry.measures(case.model_copy(update={"repair": uniform})).repaired_area
        except InputError:  # nothing would be left
            area = found.area
        return area - found.repaired_area

    if excess(THINNEST) >= 0:
        return mean
    return float(brentq(excess, THINNEST, 4 * found.area / found.exposed_perimeter, xtol=1e-7))


def _coatings(case: Case, exposed: float) -> tuple[tuple[float, float], ...]:
    applied: list[tuple[float, float]] = []
    for face, share in _face_shares(case).items():
        salt = case.exposure.settings(face).get("chloride")
        if isinstance(salt, BuildUp) and salt.barrier:
            applied += [(time, share * exposed) for time in salt.barrier.times(case.life)]
    return tuple(applied)


def _face_shares(case: Case) -> dict[str | None, float]:
    """The share of the exposed surface that each face has; one entry if they are all alike."""
    if not case.exposure.faces:
        return {None: 1.0}
    faces = geometry.exposed_faces(case.section, case.exposure.faces)
    if isinstance(case.section, Slab):
        return dict.fromkeys(faces, 1 / len(faces))
    mesh = geometry.build_mesh(case.model_copy(update={"symmetry": False}))
    sizes = facet_shares(mesh).sum(axis=1)
    return {
        face: float(sizes[mesh.facet_face == place].sum() / sizes.sum())
        for place, face in enumerate(mesh.faces)
    }
