"""The other files that a mesh is spread over. They count towards its limit of size."""

import glob
import math
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from chlorfem import limits
from chlorfem.errors import InputError


def check_bytes(total: int, last: str) -> None:
    if total > limits.MESH_BYTES:
        raise InputError(
            f"is over the limit of {limits.MESH_BYTES / 1e6:g} MB together with {last}. "
            "Save the mesh alone, without results, or mesh it more coarsely."
        )


def size_of(companion: Path) -> int:
    if not companion.is_file():
        raise InputError(f'needs the file "{companion}", which is not there. Restore that file.')
    return companion.stat().st_size


def checked_companions(path: Path) -> tuple[Path, ...]:
    """The files that meshio will open beside `path`, if they exist and keep within the limit."""
    suffix = path.suffix.lower()
    arrays = list(_xdmf_arrays(path)) if suffix in (".xdmf", ".xmf") else []
    found = [file for file, _ in arrays]
    if suffix in (".node", ".ele"):
        found = [path.with_suffix(".ele" if suffix == ".node" else ".node")]
    elif suffix == ".xml":
        found = sorted(path.parent.glob(f"{glob.escape(path.stem)}_*.xml"))
    total = path.stat().st_size
    for file in dict.fromkeys(found):
        total += size_of(file)
        check_bytes(total, file.name)
    check_bytes(sum(_unpacked(*array) for array in arrays), "its arrays, once they are unpacked")
    return tuple(dict.fromkeys(found))


def _xdmf_arrays(path: Path) -> Iterator[tuple[Path, str]]:
    """The file of each array that is kept outside, and its dataset there if that is HDF5."""
    try:
        root = ElementTree.parse(path).getroot()
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"is not valid XML: {error}. Export it again.") from None
    for item in root.iter("DataItem"):
        text = "" if "Reference" in item.attrib else (item.text or "").strip()
        if text and item.get("Format") == "HDF":
            name, _, dataset = text.rpartition(":")
            yield path.parent / name, dataset
        elif text and item.get("Format") == "Binary":
            yield path.parent / text, ""


def _unpacked(file: Path, dataset: str) -> int:
    if not dataset:
        return 0
    import h5py

    try:
        with h5py.File(file, "r") as arrays:
            return int(math.prod(arrays[dataset].shape) * arrays[dataset].dtype.itemsize)
    except (OSError, KeyError, AttributeError, TypeError):
        raise InputError(
            f'needs the array "{dataset}" of {file.name}, which cannot be read. Export both again.'
        ) from None
