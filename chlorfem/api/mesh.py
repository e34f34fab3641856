"""Meshing a case without solving it."""

from chlorfem.api.inputs import Folder, Overrides, prepare
from chlorfem.api.results import Results, finished, reserve
from chlorfem.case import CaseLike
from chlorfem.report.mesh import mesh_bundle
from chlorfem.transport.setup import build_model


def mesh(case: CaseLike, overrides: Overrides = None, *, out: Folder | None = None) -> Results:
    """Make the mesh that `run` starts from, without solving.

    Args:
        case: The path of a case file, a dictionary of the same keys, or a loaded case.
        overrides: Changes to the case, by dotted key, as in `{"section.cover": "60 mm"}`.
        out: A folder to save the results in. By default, nothing is saved.

    Returns:
        `Results` with the nodes, cells, regions and monitoring points of the whole section.
    """
    loaded = prepare(case, overrides)
    reserve(out, "mesh", loaded)
    model = build_model(loaded)
    return finished(mesh_bundle(loaded, model.mesh, model.warnings), out)
