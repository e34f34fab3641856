"""Gmsh's constrained Delaunay triangulation, without disturbing a Gmsh that is in use."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.errors import SolverError

_LOCK = threading.Lock()  # Gmsh has one state for the whole process
# Rectangles of nodes have two Delaunay diagonals. A slight skew picks the same one in all of
# them, so that rounding does not decide the mesh.
_SKEW = np.eye(2) + 1e-9 * np.array([[0.3, -1.0], [0.0, 0.0]])


def triangulate(points: Floats, edges: Ints) -> Ints:
    """Anticlockwise triangles on the points that follow the edges, outside ones included."""
    skewed = (points - points[0]) @ _SKEW
    with _quiet_gmsh() as gmsh:
        # Gmsh breaks ties with C's rand(), so a mesh would depend on those made before it.
        if os.name == "posix":
            ctypes.CDLL(None).srand(1)
        try:
            found = gmsh.algorithm.triangulate(skewed.ravel(), edges.ravel() + 1)
        except Exception as error:  # Gmsh raises nothing narrower
            raise SolverError(f"Gmsh could not mesh the section: {error}") from error
    cells = np.sort(np.asarray(found, dtype=np.int64).reshape(-1, 3) - 1, axis=1)
    cells = cells[np.lexsort(cells.T[::-1])]
    return np.where(signed_areas(points, cells)[:, None] > 0, cells, cells[:, ::-1])


def signed_areas(points: Floats, cells: Ints) -> Floats:
    first, second = (points[cells[:, corner]] - points[cells[:, 0]] for corner in (1, 2))
    return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2


@contextmanager
def _quiet_gmsh() -> Iterator[Any]:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise SolverError(f"Gmsh cannot be loaded: {error}. Run chlorfem doctor.") from error

    with _LOCK:
        ours = not gmsh.isInitialized()
        if ours:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        terminal = gmsh.option.getNumber("General.Terminal")
        gmsh.option.setNumber("General.Terminal", 0)
        try:
            yield gmsh
        finally:
            if ours:
                gmsh.finalize()
            else:
                gmsh.option.setNumber("General.Terminal", terminal)
