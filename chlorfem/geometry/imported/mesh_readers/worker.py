"""Reads one mesh file, and leaves what it finds in OUTPUT.npz and OUTPUT.json."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from .by_gmsh import by_gmsh
from .by_meshio import by_meshio
from .found import Refusal
from .med import read_med


def main(reader: str, path: str, output: str, most_nodes: str) -> None:
    report: dict[str, Any]
    try:
        if reader == "gmsh-library":
            found = by_gmsh(path, int(most_nodes))
        elif reader == "med":
            found = read_med(path, int(most_nodes), Path(output).parent)
        else:
            found = by_meshio(Path(path), reader or None, Path(output).parent)
        np.savez(f"{output}.npz", *(entry[3] for entry in found.entries), points=found.points)
        blocks = [entry[:3] for entry in found.entries]
        report = {"blocks": blocks, "warnings": found.warnings, "scaling": found.scaling}
    except Refusal as refusal:
        report = {"refusal": str(refusal)}
    except Exception as error:  # the libraries raise errors of many types
        report = {"failure": str(error) or type(error).__name__}
    Path(f"{output}.json").write_text(json.dumps(report))
