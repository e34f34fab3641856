"""From a mesh file, as people save it, to its points and its blocks of elements."""

import json
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from chlorfem import limits
from chlorfem.case.schema.section import HeldFile
from chlorfem.errors import InputError
from chlorfem.geometry.imported.abaqus.assembly import read_abaqus
from chlorfem.geometry.imported.abaqus.keywords import Deck
from chlorfem.geometry.imported.companions import checked_companions
from chlorfem.geometry.imported.contents import Contents, check_nodes
from chlorfem.geometry.imported.elements import DIMENSION, Block
from chlorfem.geometry.imported.script import harmless
from chlorfem.tables.text import decode, read_bytes

_GMSH = "gmsh-library"
_HEADER = re.compile(rb"\$MeshFormat\s+(\d)\S*\s+([01])")
_NAMES = re.compile(rb"\$PhysicalNames(.*?)\$EndPhysicalNames\s*", re.DOTALL)
_NAME = re.compile(r'^\s*(\d)\s+(\d+)\s+"(.*)"', re.MULTILINE)
_NODE_COUNT = re.compile(rb"\$Nodes\s+(?:\d+ +)?(\d+)")
_SECTION = re.compile(rb"^\$(Nodes|Elements)\n(.*?)^\$End\1", re.MULTILINE | re.DOTALL)
_WORKER = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from mesh_readers.worker import main; main(*sys.argv[2:])"
)
_AGAIN = "Export it again, as a Gmsh .msh if you can."

Names = dict[tuple[int, int], str]  # by dimension and number


def read_file(path: Path | HeldFile) -> Contents:
    if isinstance(path, HeldFile):
        with TemporaryDirectory(prefix="chlorfem-") as scratch:
            path.save(copy := Path(scratch, path.name + path.suffix))
            return read_file(copy)
    raw = read_bytes(path, limits.MESH_BYTES)
    if not raw.strip():
        raise InputError(f"is empty. {_AGAIN}")
    if raw.startswith(b"AC10"):
        raise InputError("is a DWG drawing. Save it as DXF.")
    found = read_abaqus(path) if path.suffix.lower() == ".inp" else _by_library(path, raw)
    check_nodes(len(found.points))
    blocks = tuple(block for block in found.blocks if block.nodes.size)
    if not any(DIMENSION[block.shape] > 0 for block in blocks):
        raise InputError("has no cells. It needs lines, surfaces or volumes, meshed.")
    if any(block.nodes.min() < 0 or block.nodes.max() >= len(found.points) for block in blocks):
        raise InputError(f"has an element on a node that it does not list. {_AGAIN}")
    return found._replace(blocks=blocks)


def companion_copies(path: Path, copy: str) -> dict[Path, str]:
    """The names under which a `copy` of the mesh finds its companion files beside it."""
    suffix = path.suffix.lower()
    try:
        files = Deck(path).included if suffix == ".inp" else checked_companions(path)
    except (InputError, OSError):  # reading the mesh reports that
        return {}
    stem = Path(copy).stem if suffix in (".node", ".ele", ".xml") else path.stem
    names = {file: file.name.replace(path.stem, stem, 1) for file in files}
    return names if len(set(names.values())) == len(names) else {}


def _by_library(path: Path, raw: bytes) -> Contents:
    """Gmsh is given a copy of its files, since it would also run a .opt script beside one."""
    suffix, companions = path.suffix.lower(), checked_companions(path)
    with TemporaryDirectory(prefix="chlorfem-") as scratch:
        source, reader, names = path, "", Names()
        if suffix in (".geo", ".geo_unrolled"):
            source, reader = Path(scratch, "mesh.geo"), _GMSH
            source.write_text(harmless(_text(raw)), "utf-8")
        elif suffix == ".msh" and raw.lstrip().startswith(b"("):
            reader = "ansys"
        elif suffix in (".med", ".rmed", ".mmed"):
            reader = "med"
        elif re.fullmatch(r"\.msh\d*", suffix) or _HEADER.search(raw[:1000]):
            source = Path(scratch, "mesh.msh")
            reader, clean, names = _clean_msh(raw)
            source.write_bytes(clean)
        found = _contents(reader, source, Path(scratch, "found"), names)
    warnings = tuple(f"{path.name} {warning}" for warning in found.warnings)
    return found._replace(warnings=warnings, companions=companions)


def _text(raw: bytes) -> str:
    try:
        return decode(raw)
    except InputError:
        raise InputError(f"is not a Gmsh file, or is compressed. {_AGAIN}") from None


def _clean_msh(raw: bytes) -> tuple[str, bytes, Names]:
    """The reader that suits a .msh, the file as it wants it, and the names of the groups."""
    header = _HEADER.search(raw)
    if not header or header[2] == b"0":
        lines = filter(None, map(str.strip, _text(raw).split("\n")))
        raw = "\n".join(lines).replace("\t", " ").encode()
        header = _HEADER.search(raw)
    if not header or header[1] not in b"24":
        raise InputError("has no $MeshFormat of version 2 or 4. Save it from Gmsh as 4.1 or 2.2.")
    count = _NODE_COUNT.search(raw)
    if count and (header[1], header[2]) != (b"4", b"1"):
        check_nodes(int(count[1]))
    end = raw.rfind(b"$EndElements")
    if end < 0:
        raise InputError("is incomplete, or has no elements. Mesh it in Gmsh and save it again.")
    if len(_HEADER.findall(raw, 0, end)) > 1 or raw.count(b"\n$EndNodes") > 1:
        raise InputError("holds several meshes, one after another. Merge and save them in Gmsh.")
    if header[2] == b"0":
        _check_rows(raw)
    listed = "".join(_text(section) for section in _NAMES.findall(raw))
    names = {(int(dim), int(number)): name for dim, number, name in _NAME.findall(listed)}
    clean = _NAMES.sub(b"", raw[header.start() : end]) + b"$EndElements\n"
    # Version 2 tags each element, which Gmsh merges by entity. In version 4, meshio misses all
    # but an entity's first group, and fails if some entities have none.
    return ("gmsh" if header[1] == b"2" else _GMSH), clean, names


def _check_rows(raw: bytes) -> None:
    """The readers take as many rows as a text file announces, and skip any others."""
    sections = _SECTION.findall(raw)
    if len(sections) > 2:
        raise InputError(f"has several lists of elements. {_AGAIN}")
    for name, rows in sections:
        counts = rows.partition(b"\n")[0].split()[:2]  # version 4 first counts its entities
        if not all(map(bytes.isdigit, counts)) or (len(counts), name) == (2, b"Nodes"):
            continue
        *entities, announced = [0, *map(int, counts)]
        if announced != (held := rows.count(b"\n") - 1 - sum(entities)):
            what = name.decode().lower()
            raise InputError(f"declares {announced:,} {what}, but lists {held:,}. {_AGAIN}")


def _contents(reader: str, source: Path, output: Path, names: Names) -> Contents:
    report = _run_worker(reader, source, output)
    with np.load(output.with_suffix(".npz")) as arrays:
        points = np.asarray(arrays["points"], dtype=float)
        rows = [arrays[f"arr_{index}"].astype(np.int64) for index in range(len(report["blocks"]))]
    blocks = tuple(
        Block(shape, number, names.get((DIMENSION[shape], number), name).strip(), nodes)
        for (shape, number, name), nodes in zip(report["blocks"], rows, strict=True)
    )
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1]))) if len(points) else np.empty((0, 3))
    return Contents(points, blocks, (*report["warnings"],), report["scaling"])


def _run_worker(reader: str, source: Path, output: Path) -> Any:
    arguments = (Path(__file__).parent, reader, source, output, limits.NODES)
    command = [sys.executable, "-P", "-c", _WORKER, *map(str, arguments)]
    try:
        done = subprocess.run(
            command, input=b"", capture_output=True, cwd=output.parent, timeout=limits.MESH_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"took longer than the limit of {limits.MESH_SECONDS} s to mesh or read. Make it "
            "coarser, or mesh it in Gmsh and give a binary .msh."
        ) from None
    if done.returncode or not output.with_suffix(".json").exists():
        raise InputError(f"made the mesh reader fail, so it is probably damaged. {_AGAIN}")
    report = json.loads(output.with_suffix(".json").read_text())
    if "refusal" in report:
        raise InputError(report["refusal"])
    if "failure" in report:
        cause = report["failure"].replace(f"'{source}', ", "").replace(str(source), "the file")
        advice = "Open it in Gmsh and fix it." if source.suffix == ".geo" else _AGAIN
        raise InputError(f"cannot be read: {' '.join(cause.split())[:300].rstrip('.')}. {advice}")
    return report
