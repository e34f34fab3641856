"""The compiled engine: finite elements as a network of edges, marched by Numba loops."""

from chlorfem.transport.compiled.engine import CompiledEngine

__all__ = ["CompiledEngine"]
