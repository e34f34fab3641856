"""Reads one mesh file, as a program of its own: `worker.py READER FILE OUTPUT MOST_NODES`.

Gmsh and meshio may print, exit, crash or never finish on a damaged file, and a .geo changes
Gmsh's options for the whole process. To start quickly, this imports nothing from chlorfem.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

Entry = tuple[str, int, str, Any]  # a shape, the number and name of a group, and rows of nodes
Found = tuple[Any, list[Entry], list[str]]  # points, entries and warnings

_SHAPES = {
    "vertex": ("vertex", "point"),
    "line": ("line", "vtk_lagrange_curve"),
    "triangle": ("triangle", "vtk_lagrange_triangle"),
    "quad": ("quad", "vtk_lagrange_quad"),
    "tetra": ("tetra", "vtk_lagrange_tetra"),
    "hexahedron": ("hexa", "vtk_lagrange_hexa"),
    "wedge": ("wedge", "prism", "vtk_lagrange_wedge"),
    "pyramid": ("pyramid", "vtk_lagrange_pyramid"),
}
# What other programs call the array that holds each cell's group.
_TAGS = re.compile(
    r"physical|:ref$|:tag$|cell_?tags|entity_?ids?$|name_to_read|region|material|marker|domain|group",
    re.IGNORECASE,
)


class Refusal(Exception):
    """A message for the user, as it stands."""


def _shape(name: str) -> str:
    for shape, starts in _SHAPES.items():
        if name.lower().startswith(starts):
            return shape
    raise Refusal(f'has cells of the kind "{name}". Mesh it with triangles or tetrahedra.')


def by_gmsh(path: str, most: int) -> Found:
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(path)
    model, warnings = gmsh.model, []
    top = model.getDimension()
    entities = model.getEntities()
    if path.endswith(".geo"):
        if top > 0 and not len(model.mesh.getElementTypes(top)):
            _check_forecast(gmsh, top, most)
            model.mesh.generate(top)
        loose = [e for e in model.getEntities(top) if not len(model.getPhysicalGroupsForEntity(*e))]
        if loose and model.getPhysicalGroups(top) and not gmsh.option.getNumber("Mesh.SaveAll"):
            entities = [entity for entity in entities if entity not in loose]
            kind = ("Point", "Curve", "Surface", "Volume")[top]
            numbers = ", ".join(str(number) for _, number in loose[:8])
            warnings.append(
                f"{kind} {numbers} of the .geo is in no physical group, so it is left out, as Gmsh "
                "leaves it out. If it is concrete, put it in a group."
            )
    tags, coordinates, _ = model.mesh.getNodes()
    order = np.argsort(tags)
    entries = [entry for entity in entities for entry in _entity(model, entity, tags[order])]
    return coordinates.reshape(-1, 3)[order], entries, warnings


def _entity(model: Any, entity: tuple[int, int], tags: Any) -> Iterator[Entry]:
    for kind, elements, nodes in zip(*model.mesh.getElements(*entity), strict=True):
        shape = _shape(model.mesh.getElementProperties(kind)[0])
        rows = np.searchsorted(tags, nodes).reshape(len(elements), -1)
        if (shape, rows.shape[1]) == ("tetra", 10):  # to meshio's order
            rows = rows[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]]
        for number in model.getPhysicalGroupsForEntity(*entity).tolist() or [0]:
            name = model.getPhysicalName(entity[0], number) if number else ""
            yield shape, abs(number), name, rows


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


def by_meshio(path: str, form: str | None) -> Found:
    import meshio

    mesh = meshio.read(path, form)
    shapes = [_shape(block.type) for block in mesh.cells]
    whole = [
        name
        for name, arrays in mesh.cell_data.items()
        if all(np.size(a) == len(a) and (np.asarray(a) % 1 == 0).all() for a in arrays)
        and name != "gmsh:geometrical"
    ]
    chosen = [name for name in whole if _TAGS.search(name)] or (whole if len(whole) == 1 else [])
    names = getattr(mesh, "cell_tags", {})  # of MED files
    entries: list[Entry] = []
    for place, (shape, block) in enumerate(zip(shapes, mesh.cells, strict=True)):
        tags = np.ravel(mesh.cell_data[chosen[0]][place]) if chosen else np.zeros(len(block))
        for tag in np.unique(tags).astype(int).tolist():
            rows = block.data[tags == tag]
            entries += [(shape, tag, name, rows) for name in names.get(tag) or [""]]
        for name, members in mesh.cell_sets.items():
            if not name.startswith("gmsh:") and place < len(members) and members[place] is not None:
                entries.append((shape, 0, name, block.data[np.asarray(members[place], int)]))
    for name, nodes in mesh.point_sets.items():
        entries.append(("nodes", 0, name, np.reshape(nodes, (1, -1))))
    return mesh.points, entries, []


def main(reader: str, path: str, output: str, most: str) -> None:
    told: dict[str, Any]
    try:
        if reader == "gmsh-library":
            points, entries, warnings = by_gmsh(path, int(most))
        else:
            points, entries, warnings = by_meshio(path, reader or None)
        np.savez(f"{output}.npz", *(entry[3] for entry in entries), points=points)
        told = {"blocks": [entry[:3] for entry in entries], "warnings": warnings}
    except Refusal as refusal:
        told = {"refusal": str(refusal)}
    except SystemExit:  # meshio's way to say that no reader took the file
        told = {"failure": "it is not in the format that its suffix stands for"}
    except Exception as error:  # neither library keeps to one type
        told = {"failure": str(error) or type(error).__name__}
    Path(f"{output}.json").write_text(json.dumps(told))


if __name__ == "__main__":
    main(*sys.argv[1:])
