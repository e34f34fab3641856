"""The choice of the engine that solves a model."""

from collections.abc import Mapping

from chlorfem import limits, runtime
from chlorfem.errors import InputError
from chlorfem.geometry.mesh import Mesh
from chlorfem.laws.concrete import Concrete
from chlorfem.physics.added import AddedPhysics
from chlorfem.transport.engine import Engine
from chlorfem.transport.model import Model

# Above this many nodes DOLFINx is the faster, even on one rank.
_COMPILED_IS_FASTER = 30_000


def beyond_compiled(physics: AddedPhysics, concretes: Mapping[str, Concrete]) -> str:
    """What a model has that only DOLFINx solves, in words. Empty if it has nothing such."""
    if physics:
        return "the terms and fields of `physics`"
    warm = next((name for name, each in concretes.items() if each.reads), None)
    return "" if warm is None else f"the effect of temperature on binding, in materials.{warm}"


def require_dolfinx(wanted: str, beyond: str) -> None:
    if wanted == "compiled":
        raise InputError(f'"compiled" does not solve {beyond}. Use "dolfinx" or "auto".', "engine")
    runtime.load_dolfinx()


def engine_for(model: Model, wanted: str = "auto") -> str:
    return choose_engine(model.mesh, wanted, beyond_compiled(model.physics, model.concretes))


def choose_engine(mesh: Mesh, wanted: str = "auto", beyond: str = "") -> str:
    """The engine asked for if it can solve the mesh, or for "auto" the faster one that can.

    `beyond` is what `beyond_compiled` gives.
    """
    if beyond:
        require_dolfinx(wanted, beyond)
        return "dolfinx"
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
    if engine_for(model, wanted) == "compiled":
        from chlorfem.transport.compiled import CompiledEngine

        return CompiledEngine(model)
    runtime.load_dolfinx()
    from chlorfem.transport.dolfinx import DolfinxEngine

    return DolfinxEngine(model)
