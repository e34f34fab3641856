"""Meshing a case without solving it."""

from chlorfem.api.inputs import Folder, Overrides, prepare
from chlorfem.api.results import Results, finished, reserve
from chlorfem.case import CaseLike
from chlorfem.report.mesh import mesh_bundle
from chlorfem.transport.setup import build_model


def mesh(case: CaseLike, overrides: Overrides = None, *, out: Folder | None = None) -> Results:
    """The mesh that `run` starts from, on the whole section. It is saved in `out`, if given."""
    loaded = prepare(case, overrides)
    reserve(out, "mesh", loaded)
    model = build_model(loaded)
    return finished(mesh_bundle(loaded, model.mesh, model.warnings), out)
