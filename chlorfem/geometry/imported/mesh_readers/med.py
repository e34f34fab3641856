"""MED files, of Salome and Code_Aster.

Each node and element has one family, and each family lists the groups that it is in. meshio fails
on a family with no groups, on a name with an accent, and on elements with no family.
"""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from .by_meshio import by_meshio
from .found import Entry, Found, Refusal

_SHAPES = {
    "vertex": ("PO1",),
    "line": ("SE2", "SE3", "SE4"),
    "triangle": ("TR3", "TR6", "TR7"),
    "quad": ("QU4", "QU8", "QU9"),
    "tetra": ("TE4", "T10"),
    "pyramid": ("PY5", "P13"),
    "wedge": ("PE6", "P15", "P18"),
    "hexahedron": ("HE8", "H20", "H27"),
}
_SHAPE_OF = {code: shape for shape, codes in _SHAPES.items() for code in codes}
_NAME_BYTES = 80


def read_med(path: str, most: int, scratch: Path) -> Found:
    import h5py

    with h5py.File(path, "r") as file:
        name, mesh = _only(file.get("ENS_MAA", {}), "meshes")
        dimension = int(mesh.attrs["ESP"])
        if mesh.attrs.get("TYP", 0) or mesh.attrs.get("REP", 0):
            raise Refusal("is a structured grid, or is not in x, y and z. Convert it in Salome.")
        mesh = mesh if "NOE" in mesh else _only(mesh, "time steps")[1]
        if (count := mesh["NOE/COO"].size // dimension) > most:
            raise Refusal(f"has {count:,} nodes, and the limit is {most:,}. Mesh it more coarsely.")
        families = mesh["FAS"] if "FAS" in mesh else file.get(f"FAS/{name}", {})
        entries = list(_node_groups(mesh["NOE"], _groups(families.get("NOEUD", {}))))
        groups = _groups(families.get("ELEME", {}))
        for entity in ("MAI", "FAC", "ARE"):  # cells, and faces and edges that are kept apart
            for code, elements in mesh.get(entity, {}).items():
                entries += _elements(code, elements, groups)
        points = mesh["NOE/COO"][()].reshape(dimension, count).T
        tagged_by_field = len(file.get("CHA", ())) and not any(entry[1] for entry in entries)
    if tagged_by_field:  # as when meshio converts a Gmsh file
        with suppress(Exception):
            found = by_meshio(Path(path), "med", scratch)
            node_groups = [entry for entry in entries if entry[0] == "nodes"]
            return found._replace(entries=found.entries + node_groups)
    unread = "has no groups of elements, and its fields cannot be read as groups instead."
    return Found(points, entries, [unread] * bool(tagged_by_field))


def _only(members: Any, what: str) -> tuple[str, Any]:
    if len(members) != 1:
        names = ", ".join(f'"{name}"' for name in list(members)[:8])
        raise Refusal(f"holds {len(members)} {what}{': ' * bool(names)}{names}. Export only one.")
    return next(iter(members.items()))


def _groups(families: Any) -> dict[int, list[str]]:
    """The names of the groups of each family."""
    groups = {}
    for family in families.values():
        raw = family["GRO/NOM"][()].tobytes() if "GRO/NOM" in family else b""
        names = (_text(raw[at : at + _NAME_BYTES]) for at in range(0, len(raw), _NAME_BYTES))
        groups[int(family.attrs["NUM"])] = [name for name in names if name]
    return groups


def _text(raw: bytes) -> str:
    raw = raw.partition(b"\0")[0].strip()
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def _node_groups(nodes: Any, groups: dict[int, list[str]]) -> Iterator[Entry]:
    family = nodes["FAM"][()] if "FAM" in nodes else np.empty(0, int)
    for name in dict.fromkeys(name for names in groups.values() for name in names):
        numbers = [number for number, names in groups.items() if name in names]
        yield "nodes", 0, name, np.flatnonzero(np.isin(family, numbers))[None]


def _elements(code: str, elements: Any, groups: dict[int, list[str]]) -> Iterator[Entry]:
    if code not in _SHAPE_OF or "NOD" not in elements:
        raise Refusal(f'has cells of the kind "{code}". Mesh it with triangles or tetrahedra.')
    rows = elements["NOD"][()].reshape(-1, int(elements["NOD"].attrs["NBR"])).T - 1
    family = elements["FAM"][()] if "FAM" in elements else np.zeros(len(rows), int)
    for number in np.unique(family).tolist():
        for name in groups.get(number) or [""]:
            yield _SHAPE_OF[code], number, name, rows[family == number]
