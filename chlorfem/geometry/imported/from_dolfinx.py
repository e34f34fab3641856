"""A DOLFINx mesh and its tags as the section of a case.

Every rank gathers the whole mesh and makes the same Gmsh file of it, which the case holds in
memory. From there on it is an imported mesh like any other.
"""

from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.case import Case, CaseLike
from chlorfem.case.load import read_toml
from chlorfem.case.schema.section import Cylinder, HeldFile, Imported, Polygon, Rectangle, Slab
from chlorfem.errors import InputError, blame
from chlorfem.geometry.imported.contents import check_nodes
from chlorfem.geometry.msh import binary_msh
from chlorfem.geometry.simplices import distinct_rows
from chlorfem.runtime import load_dolfinx

Names = Mapping[str, int | Iterable[int]]


class _Shape(NamedTuple):
    facet: str
    corners: int
    gmsh: dict[int, int]  # Gmsh's type of element, by the number of nodes


_SHAPES = {
    "point": _Shape("", 1, {1: 15}),
    "interval": _Shape("point", 2, {2: 1, 3: 8}),
    "triangle": _Shape("interval", 3, {3: 2, 6: 9}),
    "quadrilateral": _Shape("interval", 4, {4: 3, 9: 10}),
    "tetrahedron": _Shape("triangle", 4, {4: 4, 10: 11}),
    "hexahedron": _Shape("quadrilateral", 8, {8: 5}),
}
# Gmsh's numbers are positive, so a tag that is not counts down from `_ZERO`.
_LARGEST_TAG, _ZERO = 10**9 - 1, 2 * 10**9
# The keys of a built-in shape or a drawing, which the mesh replaces.
_OF_A_SHAPE = {
    key
    for shape in (Slab, Rectangle, Cylinder, Polygon)
    for key in shape.model_fields
    if key not in Imported.model_fields
} | {"layers"}


def section_from(
    mesh: Any,
    cell_tags: Any = None,
    facet_tags: Any = None,
    *,
    regions: Names | None = None,
    faces: Names | None = None,
    case: CaseLike | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """The overrides that make a DOLFINx mesh the section of a case.

    Every rank of the mesh must call this. All get the same, however the mesh is partitioned.

    Args:
        mesh: A `dolfinx.mesh.Mesh` in one, two or three dimensions.
        cell_tags: `MeshTags` of its cells, which become regions.
        facet_tags: `MeshTags` of its facets, which become faces.
        regions: Names for the cell tags, such as `{"core": 1, "cover": [2, 3]}`.
        faces: Names for the facet tags. A tag with no name goes by its number.
        case: The case, which need not be complete. Its section loses its shape and sizes, and
            keeps its other keys, such as `material`, `sealed`, `cover` and `unit`.
        overrides: Other overrides of the case, which the result includes.
    """
    _check_types(mesh, cell_tags, facet_tags)
    whole = _Whole(mesh)
    cells, cell_names = whole.block(mesh.topology.dim, cell_tags, regions, "regions")
    facets, facet_names = whole.block(mesh.topology.dim - 1, facet_tags, faces, "faces")
    data = binary_msh(whole.points, [cells, facets], cell_names | facet_names)
    own = {"section.shape": "mesh", "section.file": HeldFile("DOLFINx mesh", ".msh", data)}
    others = {key: value for key, value in (overrides or {}).items() if key not in own}
    kept = {} if case is None else {"section": _without_shape(case)}
    return kept | others | own


def tag_of(number: int) -> int:
    """The tag that a group's number in the section's file stands for."""
    return number - _ZERO if _LARGEST_TAG < number <= _ZERO else number


def _without_shape(case: CaseLike) -> dict[str, Any]:
    if isinstance(case, Case | Mapping):
        written = case.origin.written if isinstance(case, Case) else case
    else:
        with blame(str(case)):
            written = read_toml(Path(case))
    section = written.get("section", {})
    if not isinstance(section, Mapping):
        raise InputError("needs a table.", "section")
    kept = {key: value for key, value in section.items() if key not in _OF_A_SHAPE}
    return kept | ({"axisymmetric": True} if section.get("shape") == "cylinder" else {})


def _check_types(mesh: Any, cell_tags: Any, facet_tags: Any) -> None:
    load_dolfinx()
    meshes = import_module("dolfinx.mesh")
    if not isinstance(mesh, meshes.Mesh):
        raise InputError(
            f"needs a dolfinx.mesh.Mesh, not {type(mesh).__name__}. A file goes in section.file.",
            "mesh",
        )
    top = mesh.topology.dim
    shapes = " and ".join(each.name for each in mesh.topology.entity_types[top])
    if top == 0 or shapes not in _SHAPES:
        raise InputError(
            f"has cells of the type {shapes}. Use one of {', '.join(list(_SHAPES)[1:])}, or give "
            "its file in section.file.",
            "mesh",
        )
    for kind, tags, dimension in (("cell", cell_tags, top), ("facet", facet_tags, top - 1)):
        if tags is None:
            continue
        key = f"{kind}_tags"
        if not isinstance(tags, meshes.MeshTags):
            raise InputError(f"needs dolfinx.mesh.MeshTags, not {type(tags).__name__}.", key)
        if tags.topology is not mesh.topology._cpp_object:
            raise InputError("belongs to another mesh. Give the tags of this one.", key)
        if tags.dim != dimension:
            raise InputError(
                f"marks entities of dimension {tags.dim}, but the {kind}s of this mesh have "
                f"dimension {dimension}. Check the order of the tags.",
                key,
            )


class _Whole:
    """The nodes and cells of all the ranks, sorted by position."""

    def __init__(self, mesh: Any) -> None:
        self._mesh, geometry, topology = mesh, mesh.geometry, mesh.topology
        self._shape = topology.cell_name()
        nodes, cells = geometry.index_map(), geometry.dofmaps[0]
        shape = _SHAPES[self._shape]
        self._curved = cells.shape[1] != shape.corners and cells.shape[1] in shape.gmsh
        try:
            check_nodes((nodes if self._curved else topology.index_map(0)).size_global)
        except InputError as error:
            raise InputError(error.problem, "mesh") from None
        cells = cells[: topology.index_map(topology.dim).size_local]
        cells = cells if self._curved else cells[:, : shape.corners]
        to_global = nodes.local_to_global(np.arange(len(geometry.x), dtype=np.int32))
        cells = self._joined(to_global[cells])
        if not len(cells):
            raise InputError("has no cells.", "mesh")
        points = self._joined(geometry.x[: nodes.size_local]).astype(float) + 0.0
        as_given = self._joined(geometry.input_global_indices[: nodes.size_local])
        used = np.unique(cells)
        used = used[np.lexsort((as_given[used], *points[used].T))]
        number = np.full(len(points), -1)
        number[used] = np.arange(len(used))
        self.points: Floats = points[used]
        self._number = number[to_global]  # of each node of this rank
        self._cells = number[cells][distinct_rows(number[cells])[0]]

    def block(
        self, dimension: int, tags: Any, names: Names | None, key: str
    ) -> tuple[tuple[int, Ints, Ints], dict[tuple[int, int], str]]:
        """The cells or the tagged facets as `binary_msh` takes them, and their groups' names."""
        is_cell = dimension == self._mesh.topology.dim
        shape = self._shape if is_cell else _SHAPES[self._shape].facet
        elements = self._cells if is_cell else self._facets()
        corners, values = self._tagged(tags, shape, "cell_tags" if is_cell else "facet_tags")
        first, which = distinct_rows(np.vstack([np.sort(elements[:, : corners.shape[1]]), corners]))
        tagged = first[which[len(elements) :]]
        numbers, named = _groups(values, names, key)
        if is_cell:
            rest = np.setdiff1d(np.arange(len(elements)), tagged)
            tagged, numbers = np.append(tagged, rest), np.append(numbers, np.zeros_like(rest))
        count, dolfinx = elements.shape[1], load_dolfinx()
        from_gmsh = dolfinx.cpp.io.perm_gmsh(dolfinx.mesh.CellType[shape], count)
        block = _SHAPES[shape].gmsh[count], numbers, elements[tagged][:, np.argsort(from_gmsh)]
        return block, {(dimension, number): name for number, name in named.items()}

    def _facets(self) -> Ints:
        """The nodes of each facet of each cell."""
        topology = self._mesh.topology
        layout, top = self._mesh.geometry.cmaps[0].create_dof_layout(), topology.dim
        count = load_dolfinx().cpp.mesh.cell_num_entities(topology.cell_type, top - 1)
        local = np.array([layout.entity_closure_dofs(top - 1, facet) for facet in range(count)])
        if not self._curved:
            local = local[:, : _SHAPES[_SHAPES[self._shape].facet].corners]
        return self._cells[:, local].reshape(-1, local.shape[1])

    def _tagged(self, tags: Any, shape: str, key: str) -> tuple[Ints, Ints]:
        """The sorted corners and the value of each tag, whichever rank has it."""
        count, topology = _SHAPES[shape].corners, self._mesh.topology
        if tags is None:
            return np.empty((0, count), np.int64), np.empty(0, np.int64)
        topology.create_connectivity(tags.dim, topology.dim)
        topology.create_connectivity(topology.dim, tags.dim)
        known, entities = topology.index_map(tags.dim), tags.indices
        strays = (entities < 0) | (entities >= known.size_local + known.num_ghosts)
        if self._joined(strays).any():
            raise InputError("marks entities that the mesh lacks. Use each rank's indices.", key)
        values = self._joined(tags.values)
        if not np.isfinite(values).all() or (values % 1).any():
            raise InputError("needs whole numbers as its values.", key)
        if (np.abs(values.astype(float)) > _LARGEST_TAG).any():
            raise InputError("needs values of at most nine digits.", key)
        nodes = load_dolfinx().mesh.entities_to_geometry(self._mesh, tags.dim, entities)
        corners = self._joined(np.sort(self._number[nodes[:, :count]]).reshape(-1, count))
        rows = np.unique(np.column_stack([corners, values.astype(np.int64)]), axis=0)
        return rows[:, :-1], rows[:, -1]

    def _joined(self, own: Any) -> Any:
        return np.concatenate(self._mesh.comm.allgather(np.asarray(own)))


def _groups(values: Ints, names: Names | None, key: str) -> tuple[Ints, dict[int, str]]:
    """Gmsh's number for each of the `values`, and the names of those numbers that have one."""
    tags, which = np.unique(values, return_inverse=True)
    named = _by_tag({} if names is None else names, tags.tolist(), key)
    numbers = np.where(tags > 0, tags, _ZERO + tags)
    return numbers[which], {
        number: named.get(tag, str(tag))
        for tag, number in zip(tags.tolist(), numbers.tolist(), strict=True)
        if tag in named or tag != number
    }


def _by_tag(names: Names, tags: list[int], key: str) -> dict[int, str]:
    if not isinstance(names, Mapping) or not all(isinstance(name, str) for name in names):
        raise InputError('needs tags by their names, such as {"sea": 1, "cuts": [2, 3]}.', key)
    named: dict[int, str] = {}
    for name, given in names.items():
        plain = name.isprintable() and "$" not in name and name == name.strip()
        if not plain or not name.strip("-0123456789"):
            raise InputError(f"{name!r} cannot be a name. Use a word, with no $.", key)
        for tag in given if isinstance(given, Iterable) else [given]:
            if tag not in tags:
                found = ", ".join(map(str, tags[:30])) or "none"
                raise InputError(f'"{name}" has the unknown tag {tag!r}. The tags: {found}.', key)
            if named.setdefault(tag, name) != name:
                raise InputError(f'gives the tag {tag} to "{named[tag]}" and "{name}".', key)
    return named
