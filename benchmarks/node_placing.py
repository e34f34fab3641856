"""Our placing of nodes against Gmsh's size fields and boundary layer, at equal error in space."""

import math
from dataclasses import replace
from functools import cache, partial
from itertools import count, pairwise

import gmsh
import numpy as np
import shapely

from benchmarks.measure import EXAMPLES, error, header, row
from chlorfem.case import load_case
from chlorfem.case.values import with_values
from chlorfem.geometry import locate
from chlorfem.life import simulate
from chlorfem.transport.engine import THRESHOLD_RATIO
from chlorfem.transport.setup import build_model, mesh_case

PLAIN = {"materials.opc.chloride": {"diffusivity": "1e-12 m^2/s"}, "repair": None}
PLAIN["life"] = "300 year"
TEE = [(-150, 0), (150, 0), (150, 400), (450, 400), (450, 600)]
BARS = [(-90, 60), (0, 60), (90, 60), (-380, 470), (380, 470), (-110, 440), (110, 440)]
BEAM = {"shape": "polygon", "sealed": ["side5"], "material": "opc"}
BEAM["outline"] = [[f"{x} mm", f"{y} mm"] for x, y in TEE + [(-x, y) for x, y in TEE[:1:-1]]]
BEAM["bars"] = [{"x": f"{x} mm", "y": f"{y} mm", "diameter": "20 mm"} for x, y in BARS]
CASES = {"square": PLAIN, "column-repairs": {}, "T-beam": PLAIN | {"section": BEAM}}
MOST_NODES = {"square": 3000, "column-repairs": 1800, "T-beam": 12_000}
RATIOS = (1, 0.5, 1.5)  # C/C_crit. Gmsh's settings are tuned on the first alone
COVER, CELL = 0.05, 0.005


def _case(name, refinement):
    return load_case(EXAMPLES / "column-repairs.toml", CASES[name] | {"refinement": refinement})


@cache
def ours(name, refinement):
    return mesh_case(_case(name, refinement))


def events(name, mesh):
    """Groups of times, with the same fine steps on every mesh."""
    case = _case(name, 4)
    record = simulate(case, model=build_model(case, mesh))
    if case.repair:
        first_two = [record.repair_times[:2], *(_two_repairs(case, mesh, x) for x in RATIOS[1:])]
        every = np.array(record.repair_times)
        return {"every repair": every, "three thresholds": np.ravel(first_two)}
    ratios = record.readings[..., THRESHOLD_RATIO].T
    times = np.array([np.interp(RATIOS, each, record.times) for each in ratios])
    return {"initiation": times[:, 0].min(keepdims=True), "three thresholds": times.ravel()}


def _two_repairs(case, mesh, ratio):
    changes = {"corrosion.threshold": ratio * case.corrosion.threshold.value}
    other = with_values(case, changes | {"life": case.life * ratio})
    return simulate(other, model=build_model(other, mesh)).repair_times[:2]


def _draw(areas, faces, pins):
    """Gives the exposed curves. An arc is one curve, so Gmsh chooses its nodes too."""
    geo, curves, exposed, marks = gmsh.model.geo, {}, [], shapely.multipoints(pins)
    point = cache(lambda x, y: geo.addPoint(x, y, 0))
    for area in areas:
        ring = shapely.get_coordinates(shapely.snap(area, marks, 1e-7))[:-1].round(9)
        step = (np.roll(ring, -1, axis=0) - ring) @ [1, 1j]
        sharp = np.abs(np.angle(step / np.roll(step, 1))) > 0.2
        ends, loop = np.flatnonzero(sharp | shapely.dwithin(marks, shapely.points(ring), 1e-7)), []
        for low, high in pairwise([*ends, ends[0] + len(ring)]):
            path = ring[np.arange(low, high + 1) % len(ring)]
            tags = tuple(point(*each) for each in path)
            if tags not in curves:
                curves[tags] = geo.addLine(*tags) if len(tags) == 2 else geo.addSpline(tags)
                curves[tags[::-1]] = -curves[tags]
            loop.append(curves[tags])
            if faces.distance(shapely.Point(path[:2].mean(axis=0))) < 1e-7:
                exposed.append(curves[tags])
        surface = geo.addPlaneSurface([geo.addCurveLoop(loop)])
        inner = pins[shapely.contains_xy(area.buffer(-1e-6), *pins.T)]
        gmsh.model.mesh.embed(0, _points(inner), 2, surface)
    return exposed


def _points(places):
    tags = [gmsh.model.geo.addPoint(x, y, 0) for x, y in places]
    gmsh.model.geo.synchronize()
    return tags


def _field(kind, **options):
    field = gmsh.model.mesh.field
    tag = field.add(kind)
    for key, value in options.items():
        (field.setNumbers if isinstance(value, list) else field.setNumber)(tag, key, value)
    return tag


def _ramp(cell, growth, start, **near):
    """A size that is `cell` as far as `start` from some curves or points, and grows beyond."""
    ends = {"DistMin": start, "DistMax": start + 1, "SizeMin": cell, "SizeMax": cell + growth}
    return _field("Threshold", InField=_field("Distance", Sampling=400, **near), **ends)


def _notches(like, cell, growth):
    concave = like.boundary.start[like.boundary.turn < 0]
    return [_ramp(cell, growth, 0, PointsList=_points(concave))] if len(concave) else []


def isotropic(like, exposed, scale, start=0.08, growth=0.1, spread=0.03, notch=0.15):
    """Cells grow behind the depth `start`, and by `spread` away from the steel."""
    depth = _ramp(CELL * scale, growth * scale, start, CurvesList=exposed)
    steel = _ramp(CELL * scale, spread * scale, 0.03, PointsList=_points(like.probes.points))
    size = _field("Max", FieldsList=[depth, steel])
    return _field("Min", FieldsList=[size, *_notches(like, CELL * scale / 10, notch * scale)])


def anisotropic(like, exposed, scale):
    """Our grading in depth, with cells six times as long except near convex corners."""
    gmsh.option.setNumber("Mesh.Algorithm", 7)  # BAMG
    cell, growth, sides = CELL * scale, 0.2 * scale, like.boundary
    sizes = {"DistMin": COVER, "DistMax": COVER + 1, "Sampling": 400}
    for way, least in (("Normal", cell), ("Tangent", 6 * cell)):
        sizes |= {f"SizeMin{way}": least, f"SizeMax{way}": least + growth}
    fields = [_field("AttractorAnisoCurve", CurvesList=[each], **sizes) for each in exposed]
    convex = sides.start[sides.exposed & sides.exposed[sides.previous] & (sides.turn > 0)]
    fields.append(_ramp(cell, 0.3 * scale, 0.08, PointsList=_points(convex)))
    return _field("MinAniso", FieldsList=fields + _notches(like, 0.4 * cell, 0.3 * scale))


def layered(like, exposed, scale, layers=1, stretch=3.3, **sizes):
    """Gmsh fails at a convex corner unless the whole layer is thinner than its cells are long."""
    ends = gmsh.model.getBoundary([(1, each) for each in exposed], oriented=False)
    thin = CELL * scale / stretch
    layer = {"Size": thin, "Ratio": 1, "Thickness": 1.001 * layers * thin}
    tag = _field("BoundaryLayer", CurvesList=exposed, PointsList=[end for _, end in ends], **layer)
    gmsh.model.mesh.field.setAsBoundaryLayer(tag)
    return isotropic(like, exposed, scale, **sizes)


@cache
def _shapes(name):
    """The regions of our mesh, its exposed faces, and the monitoring points that are its nodes."""
    fine, probes = ours(name, 2), ours(name, 1).probes
    cells, regions = shapely.polygons(fine.points[fine.cells]), range(len(fine.regions))
    areas = [shapely.coverage_union_all(cells[fine.cell_region == each]) for each in regions]
    areas = shapely.simplify(shapely.normalize(areas), 1e-9, preserve_topology=False)
    faces = shapely.line_merge(shapely.multilinestrings(fine.points[fine.facets])).simplify(1e-9)
    return areas, faces, probes.points[probes.weights.max(axis=1) > 1 - 1e-9]


def theirs(sizes, name, refinement, **settings):
    """Gmsh's mesh of our sector. BAMG loses cells if a point is embedded, so it gets no pins."""
    like, (areas, faces, pins) = ours(name, 1), _shapes(name)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)
        exposed = _draw(areas, faces, pins[:0] if sizes is anisotropic else pins)
        gmsh.model.mesh.field.setAsBackgroundMesh(sizes(like, exposed, 1 / refinement, **settings))
        gmsh.model.mesh.generate(2)
        tags, xyz, _ = gmsh.model.mesh.getNodes()
        parts = [gmsh.model.mesh.getElementsByType(2, k + 1)[1] for k in range(len(areas))]
    finally:
        gmsh.finalize()
    used, cells = np.unique(np.concatenate(parts), return_inverse=True)
    points = xyz.reshape(-1, 3)[np.intersect1d(tags, used, return_indices=True)[1], :2]
    region = np.repeat(range(len(parts)), [len(each) // 3 for each in parts])
    return _as_mesh(like, faces, points, cells.reshape(-1, 3), region)


def _as_mesh(like, faces, points, cells, region):
    edges = np.unique(np.sort(cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
    facets = edges[shapely.dwithin(faces, shapely.points(points[edges].mean(axis=1)), 1e-7)]
    mesh = replace(like, points=points, cells=cells, cell_region=region, facets=facets)
    cell, weights = locate(mesh, like.probes.points)
    probes = replace(like.probes, cell=cell, weights=weights)
    return replace(mesh, probes=probes, facet_face=np.zeros(len(facets), int))


METHODS = {
    "Ours": ours,
    "Isotropic, our grading": partial(
        theirs, isotropic, start=COVER, growth=0.2, spread=0.25, notch=0.3
    ),
    "Isotropic, tuned": partial(theirs, isotropic),
    "BAMG, our grading": partial(theirs, anisotropic),
    "Boundary layer, tuned": partial(theirs, layered, spread=0.06),
}


def _ladder(name, method):
    """Nodes and events, on meshes that each have about a quarter more nodes than the last."""
    for step in count(-12):
        mesh = method(name, 2 ** (step / 6))
        yield len(mesh.points), events(name, mesh)
        if len(mesh.points) > MOST_NODES[name]:
            return


def _needed(runs, group, reference, bound):
    """The fewest nodes from which on the error stays within the bound."""
    missed = max((n for n, found in runs if error(found[group], reference) > bound), default=0)
    enough = min((nodes for nodes, _ in runs if nodes > missed), default=math.inf)
    return f"over {missed:,}" if enough == math.inf else f"{enough:,}" + " or fewer" * (not missed)


def main():
    header("Nodes for 0.5 % and 0.1 %", *METHODS)
    for name in CASES:
        coarse, fine = (events(name, ours(name, refinement)) for refinement in (2, 4))
        ladders = [list(_ladder(name, method)) for method in METHODS.values()]
        for group in fine:
            reference = fine[group] + (fine[group] - coarse[group]) / 3  # Richardson's
            nodes = [[_needed(runs, group, reference, b) for b in (5e-3, 1e-3)] for runs in ladders]
            row(f"{name}, {group}", *map(" and ".join, nodes))


if __name__ == "__main__":
    main()
