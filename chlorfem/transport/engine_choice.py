"""The choice of the engine that solves a model."""

from chlorfem import limits, runtime
from chlorfem.errors import InputError
from chlorfem.geometry.mesh import Mesh
from chlorfem.transport.engine import Engine
from chlorfem.transport.model import Model

# Above this many nodes DOLFINx is the faster, even on one rank.
_COMPILED_IS_FASTER = 30_000


def choose_engine(mesh: Mesh, wanted: str = "auto") -> str:
    """The engine asked for if it can solve the mesh, or for "auto" the faster one that can."""
    nodes = len(mesh.points)
    fits = mesh.dimension < 3 and nodes <= limits.COMPILED_NODES
    if wanted == "auto":
        faster = nodes <= _COMPILED_IS_FASTER or not runtime.dolfinx_available()
        return "compiled" if fits and faster else "dolfinx"
    if wanted == "compiled" and not fits:
        raise InputError(
            f'"compiled" takes up to {limits.COMPILED_NODES:,} nodes in one or two dimensions, '
            f'and this mesh has {nodes:,} in {mesh.dimension}D. Use "dolfinx" or "auto".',
            "engine",
        )
    return wanted


def make_engine(model: Model, wanted: str = "auto") -> Engine:
    if choose_engine(model.mesh, wanted) == "compiled":
        from chlorfem.transport.compiled import CompiledEngine

        return CompiledEngine(model)
    runtime.load_dolfinx()
    from chlorfem.transport.dolfinx import DolfinxEngine

    return DolfinxEngine(model)
