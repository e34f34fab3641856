"""A .geo script, or a .msh of version 4, through Gmsh itself."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .found import Entry, Found, Refusal, shape_of

Entity = tuple[int, int]  # a dimension and a number


def by_gmsh(path: str, most: int) -> Found:
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(path)
    model, script = gmsh.model, path.endswith(".geo")
    top = model.getDimension()
    entities, warnings = _meshed(gmsh, top, most) if script else (model.getEntities(), [])
    parents = {model.getParent(*entity) for entity in entities}  # of the parts of a partition
    bare = [e for e in entities if e[0] == top > 0 and not len(model.mesh.getElementTypes(*e))]
    if bare := [entity for entity in bare if entity not in parents]:
        if script and "Compound" not in Path(path).read_text("utf-8"):
            raise Refusal(
                f"leaves {_listed(bare)} with no cells. Remove any Mesh command from the script, "
                "or open it in Gmsh to see why."
            )
        if model.getPhysicalGroups():  # Gmsh then saves only what is in them
            warnings.append(
                f"has no cells in {_listed(bare)}, so that is left out. If it is concrete, put it "
                "in a physical group, and mesh and save it again."
            )
    tags, coordinates, _ = model.mesh.getNodes()
    order = np.argsort(tags)
    entries = [entry for entity in entities for entry in _entity(model, entity, tags[order])]
    points = coordinates.reshape(-1, 3)[order]
    if not script:
        return Found(points, entries, warnings)
    used = np.unique(np.concatenate([np.empty(0, int), *(entry[3].ravel() for entry in entries)]))
    entries = [(*entry[:3], np.searchsorted(used, entry[3])) for entry in entries]
    return Found(points[used], entries, warnings, gmsh.option.getNumber("Mesh.ScalingFactor"))


def _meshed(gmsh: Any, top: int, most: int) -> tuple[list[Entity], list[str]]:
    """Mesh a script. Give the entities that are regions or in groups, and warn of other regions."""
    model = gmsh.model
    if top > 0 and not len(model.mesh.getElementTypes(top)):
        _check_forecast(gmsh, top, most)
        model.mesh.generate(top)
    grouped = [e for e in model.getEntities() if len(model.getPhysicalGroupsForEntity(*e))]
    loose = sorted(set(model.getEntities(top)) - set(grouped))
    if loose and model.getPhysicalGroups(top) and not gmsh.option.getNumber("Mesh.SaveAll"):
        return grouped, [
            f"has {_listed(loose)} in no physical group, so it is left out, as Gmsh leaves it "
            "out. If it is concrete, put it in a group."
        ]
    return sorted(grouped + loose), []


def _listed(entities: list[Entity]) -> str:
    kind = ("Point", "Curve", "Surface", "Volume")[entities[0][0]]
    return f"{kind} " + ", ".join(str(number) for _, number in entities[:8])


def _entity(model: Any, entity: Entity, tags: Any) -> Iterator[Entry]:
    """The sign of a group's number only says which way round the entity runs in it."""
    parent = model.getParent(*entity)
    if parent[0] > entity[0]:  # a seam between partitions, which has its parent's numbers
        return
    for kind, elements, nodes in zip(*model.mesh.getElements(*entity), strict=True):
        shape = shape_of(model.mesh.getElementProperties(kind)[0])
        rows = np.searchsorted(tags, nodes).reshape(len(elements), -1)
        if (shape, rows.shape[1]) == ("tetra", 10):  # to meshio's order
            rows = rows[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]]
        for number in np.abs(model.getPhysicalGroupsForEntity(*entity)).tolist() or [0]:
            yield shape, number, model.getPhysicalName(entity[0], number) if number else "", rows


def _check_forecast(gmsh: Any, top: int, most: int) -> None:
    """Refuse a script whose largest cell size is already far too small, before meshing it."""
    option = gmsh.option.getNumber
    size = option("Mesh.MeshSizeMax")
    at_points = gmsh.model.mesh.getSizes(gmsh.model.getEntities(0))
    if len(at_points) and min(at_points) > 0 and option("Mesh.MeshSizeFromPoints"):
        size = min(size, max(at_points))
    size *= option("Mesh.MeshSizeFactor")
    spans = np.sort(np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0))[-top:]
    if size > 0 and np.prod(spans / size) > 10 * most:  # a section may fill a tenth of its box
        raise Refusal(
            f"asks for cells of {size:g} or less across a size of {spans[-1]:g}, far past the "
            f"limit of {most:,} nodes. Raise the mesh size."
        )
