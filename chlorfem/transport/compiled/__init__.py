"""The compiled engine: finite elements as a network of edges, solved by Numba loops.

`engine` is the interface, and `march` holds the loops over time steps. `heat`, `moisture` and
`chloride` each take one step, on the mesh's `network` with the `sparse` solver. `tables` and
`lookup` tabulate the laws, `state` holds the arrays, and `cycle` replays a periodic climate.
"""

from chlorfem.transport.compiled.engine import CompiledEngine

__all__ = ["CompiledEngine"]
