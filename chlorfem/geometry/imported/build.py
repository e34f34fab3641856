"""From a case with its own mesh to its checks, its measures and the mesh that is solved."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Ints
from chlorfem.case import Case
from chlorfem.case.checks.axisymmetry import check_round_member
from chlorfem.case.schema.section import Imported
from chlorfem.errors import InputError
from chlorfem.geometry.imported import quality, tags
from chlorfem.geometry.imported.body import Body, load_body
from chlorfem.geometry.imported.cover_points import cover_locations
from chlorfem.geometry.imported.steel import listed_steel
from chlorfem.geometry.imported.subdivide import subdivide
from chlorfem.geometry.locate import simplex_cells
from chlorfem.geometry.mesh import Measures, Mesh, Probes, Region
from chlorfem.geometry.meshing.steepness import sharpness
from chlorfem.geometry.sections.steel import SteelLocation, unused_cover
from chlorfem.geometry.simplices import Simplices, signed_sizes


@dataclass(frozen=True, eq=False)
class Member:
    """A mesh as it was read, with the roles that a case gives to its parts."""

    body: Body
    regions: tuple[Region, ...]
    cell_region: Ints
    faces: tags.Faces
    locations: tuple[SteelLocation, ...]
    cover: float
    across: tuple[float, str]  # the fewest cells through the cover, and where
    warnings: tuple[str, ...]  # those that hold at any refinement

    @property
    def exposed(self) -> Ints:
        return np.flatnonzero(self.faces.of_rim >= 0)


@dataclass(frozen=True)
class _Request:
    """A case, compared only by what affects its `Member`."""

    body: Body
    roles: str
    case: Case = field(compare=False)
    section: Imported = field(compare=False)


def check_imported(case: Case, section: Imported, skin: float | None) -> tuple[str, ...]:
    """Make every check, and give the warnings."""
    body = load_body(section)
    if body.axisymmetric:
        check_round_member(case)
    parts = _parts(body, case.refinement)
    member = _member(case, section)
    return (
        *quality.coarse(*member.across, parts, _most_parts(member.body), sharpness(case)),
        *quality.thick_skin(member.body, member.exposed, parts, skin),
        *member.warnings,
    )


def imported_mesh(case: Case, section: Imported, skin: float | None) -> Mesh:
    warnings = check_imported(case, section, skin)
    member, parts = _member(case, section), round(case.refinement)
    body, locations, dimension = member.body, member.locations, member.body.dimension
    points, cells, facets = subdivide(
        body.points, body.cells, body.rim.nodes[member.exposed], parts
    )
    turned = signed_sizes(points[cells]) < 0
    cells[turned, :2] = cells[turned, 1::-1]
    cell_region = np.repeat(member.cell_region, parts**dimension)
    if dimension == 1:  # as in a slab, each cell joins a node to the next
        order = np.argsort(cells[:, 0])
        cells, cell_region = cells[order], cell_region[order]
    probes = np.vstack([location.points for location in locations])
    replaced = np.array([int(region.replaced) for region in member.regions])[cell_region]
    bar = np.repeat(np.arange(len(locations)), [len(location.points) for location in locations])
    names = tuple(location.name for location in locations)
    return Mesh(
        points=points,
        cells=cells,
        cell_region=cell_region,
        regions=member.regions,
        facets=facets,
        facet_face=np.repeat(member.faces.of_rim[member.exposed], parts ** (dimension - 1)),
        faces=member.faces.names,
        probes=Probes(probes, *simplex_cells(points, cells, replaced, probes), bar, names),
        watched=tuple(location.monitoring_point(twin) for twin, location in enumerate(locations)),
        images=np.eye(dimension, dimension + 1)[None],
        cover=member.cover,
        warnings=warnings,
        too_coarse=not quality.is_fine(member.across[0] * parts, sharpness(case)),
        axisymmetric=body.axisymmetric,
    )


def imported_measures(case: Case, section: Imported) -> Measures:
    member = _member(case, section)
    body = member.body
    sizes, surface = body.sizes, body.rim_sizes[member.exposed]
    replaced = np.array([region.replaced for region in member.regions])[member.cell_region]
    renewed = replaced[body.rim.cell[member.exposed]]
    totals = [float(part.sum()) for part in (sizes, surface, sizes[replaced], surface[renewed])]
    return Measures(*[*totals, member.cover])


def _member(case: Case, section: Imported) -> Member:
    repair = case.repair and [case.repair.regions]
    given = sorted(section.model_fields_set)
    roles = repr((dict(section), given, repair, [*case.exposure.faces], [*case.materials]))
    return _assemble(_Request(load_body(section), roles, case, section))


@lru_cache(maxsize=4)
def _assemble(request: _Request) -> Member:
    body, case, section = request.body, request.case, request.section
    regions, cell_region = tags.regions_of(body, case, section)
    faces = tags.faces_of(body, section, case.exposure.faces)
    surface = Simplices(body.points[body.rim.nodes[faces.of_rim >= 0]])
    locations, cover = listed_steel(body, section, surface), section.cover
    if locations:
        cover = float(surface.nearest(np.vstack([s.critical for s in locations])).distance.min())
        unmonitored = unused_cover(section.cover, cover)
    elif cover is None:
        raise InputError(
            'is missing. Give the depth of the steel, such as "50 mm", or give the steel to '
            f"monitor in section.bars, section.points or section.watch. {tags.inventory(body)}",
            "section.cover",
        )
    else:
        names = [region.name for region in regions]
        locations, unmonitored = cover_locations(body, faces, surface, cover, names, cell_region)
    assumed = tags.assumptions(body, case, section, faces)
    warnings = (*body.warnings, *assumed, *unmonitored, *quality.obtuse(body))
    across = quality.cells_across(body, locations, surface)
    return Member(body, regions, cell_region, faces, locations, cover, across, warnings)


def _parts(body: Body, refinement: float) -> int:
    """Into how many parts each edge is cut, if the mesh then stays within the limit."""
    if refinement != round(refinement):
        raise InputError(
            f"is {refinement:g}, but your own mesh is refined by cutting each edge into equal "
            f"parts. Use a whole number, such as {math.ceil(refinement)}.",
            "refinement",
        )
    if refinement > (most := _most_parts(body)):
        raise InputError(
            f"is {refinement:g}, which takes {body.file} past the limit of {limits.NODES:,} nodes. "
            f"Use {most} or less.",
            "refinement",
        )
    return round(refinement)


def _most_parts(body: Body) -> int:
    nodes = len(body.cells) / math.factorial(body.dimension)
    most = math.floor((limits.NODES / nodes) ** (1 / body.dimension))
    return min(max(most, 1), limits.REFINEMENT)
