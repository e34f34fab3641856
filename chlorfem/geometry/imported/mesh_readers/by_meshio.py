"""Any other format, through meshio."""

import contextlib
import io
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .census import check_form, check_read
from .found import Entry, Found, Refusal, shape_of

# What other programs call the array that holds each cell's group.
_TAGS = re.compile(
    r"physical|:ref$|:tag$|cell_?tags|entity_?ids?$|name_to_read|region|material|marker|domain|group",
    re.IGNORECASE,
)
# The arrays in which Gmsh's minus sign, for an entity that runs the other way, may survive.
_SIGNED = re.compile(r"physical|^CellEntityIds$|name_to_read", re.IGNORECASE)
_NOT_GROUPS = re.compile(r"gmsh:geometrical|vtk(?:Ghost|Original)")
_HARMLESS = re.compile(r"tag data that couldn't be processed|Experimental file format")
_PIECE = re.compile(rb"<Piece\b[^>]*(?<!/)>.*?</Piece\s*>", re.DOTALL)
_DIMENSIONS = {"vertex": 0, "line": 1, "triangle": 2, "quad": 2}


def by_meshio(path: Path, form: str | None, scratch: Path) -> Found:
    import meshio

    form = form or next(iter(meshio.extension_to_filetypes.get(path.suffix.lower(), ())), None)
    check_form(path, form or "")
    os.chdir(path.parent)  # meshio looks there for the binary arrays of an XDMF file
    points, entries, warnings = list[Any](), list[Entry](), list[str]()
    for piece in _pieces(path, scratch) if form == "vtu" else [path]:
        mesh, complaints = _read(piece, form)
        check_read(piece, form or "", mesh)
        array, doubts = _group_array(mesh)
        first = sum(map(len, points))
        entries += [(*entry[:3], entry[3].astype(int) + first) for entry in _entries(mesh, array)]
        points.append(mesh.points)
        warnings += complaints + doubts
    return Found(np.vstack(points), entries, list(dict.fromkeys(warnings)))


def _pieces(path: Path, scratch: Path) -> Iterator[Path]:
    """A file for each piece of a .vtu in turn, since meshio keeps the cells of the last alone."""
    raw = path.read_bytes()
    pieces = list(_PIECE.finditer(raw.partition(b"<AppendedData")[0]))
    if len(pieces) < 2:
        yield path
        return
    for piece in pieces:
        if not re.match(rb"[^>]*NumberOfCells\s*=\s*[\"']\s*0\s*[\"']", piece[0]):
            alone = scratch / "piece.vtu"
            alone.write_bytes(raw[: pieces[0].start()] + piece[0] + raw[pieces[-1].end() :])
            yield alone


def _read(path: Path, form: str | None) -> tuple[Any, list[str]]:
    """The mesh, and what meshio printed of the things that it skipped."""
    import meshio

    cause, printed = io.StringIO(), io.StringIO()
    try:
        with contextlib.redirect_stdout(cause), contextlib.redirect_stderr(printed):
            mesh = meshio.read(path, form)
    except SystemExit:  # meshio's way to say that no reader took the file
        unknown = "it is not in the format that its suffix stands for"
        raise ValueError(cause.getvalue().strip() or unknown) from None
    plain = re.sub(r"\x1b\[[\d;]*m", "", printed.getvalue())
    said = [" ".join(each.split())[:200] for each in re.split(r"(?m)^Warning:", plain)[1:]]
    said = [each for each in dict.fromkeys(said) if not _HARMLESS.search(each)]
    if lost := [each for each in said if re.search(r"cannot handle|could not parse", each)]:
        raise Refusal(f"cannot be read completely: {lost[0]} Mesh it with triangles or tetrahedra.")
    return mesh, [f"has something that its reader skips or renames: {each}" for each in said[:8]]


def _group_array(mesh: Any) -> tuple[str | None, list[str]]:
    """The array of whole numbers that gives the groups, and a warning if others might."""
    whole = [
        name
        for name, arrays in mesh.cell_data.items()
        if all(np.size(a) == len(a) and (np.asarray(a) % 1 == 0).all() for a in arrays)
        and not _NOT_GROUPS.match(name)
    ]
    likely = [name for name in whole if _TAGS.search(name)] or (whole if len(whole) == 1 else [])
    chosen = likely[0] if likely else None
    others = [
        f'"{name}"'
        for name in whole
        if name != chosen and len(np.unique(np.concatenate(mesh.cell_data[name], axis=None))) > 1
    ]
    if not others:
        return chosen, []
    taken = (
        f'takes its groups from the array "{chosen}"'
        if chosen
        else "takes no groups from its arrays"
    )
    return chosen, [
        f"{taken}, and {', '.join(others[:8])} is not used. If that holds the groups, export it "
        "as the only array of whole numbers."
    ]


def _entries(mesh: Any, array: str | None) -> Iterator[Entry]:
    names = {
        tuple(np.asarray(value, int).tolist()): name
        for name, value in mesh.field_data.items()
        if np.shape(value) == (2,) and np.asarray(value).dtype.kind == "i"
    }
    for index, (block, tags) in enumerate(zip(mesh.cells, _tags(mesh, array), strict=True)):
        shape = shape_of(block.type)
        for tag in np.unique(tags).tolist():
            yield (
                shape,
                tag,
                names.get((tag, _DIMENSIONS.get(shape, 3)), ""),
                block.data[tags == tag],
            )
        for name, members in mesh.cell_sets.items():
            if not name.startswith("gmsh:") and index < len(members) and members[index] is not None:
                yield shape, 0, name, block.data[np.asarray(members[index], int)]
    for name, nodes in mesh.point_sets.items():
        yield "nodes", 0, name, np.reshape(nodes, (1, -1))


def _tags(mesh: Any, array: str | None) -> list[Any]:
    if array is None:
        return [np.zeros(len(block), int) for block in mesh.cells]
    tags = [np.ravel(each).astype(int) for each in mesh.cell_data[array]]
    if not _SIGNED.search(array):
        return tags
    # Gmsh also writes -1 for no group, when it saves everything. It then saves the points too.
    points = [own for own, block in zip(tags, mesh.cells, strict=True) if block.type == "vertex"]
    reversible = array == "gmsh:physical" or (
        array == "CellEntityIds" and not any((own == -1).any() for own in points)
    )
    return [np.where((own == -1) & (not reversible), own, np.abs(own)) for own in tags]
