"""Sampling the uncertain keys of a case.

For an output that `chlorfem.sample` does not give: `draw` the inputs, `solve_samples` with a
function that reads the output from each simulation, and rank the inputs with `sobol_indices`.
"""

from typing import TYPE_CHECKING

from chlorfem.lazy import on_first_use

if TYPE_CHECKING:
    from chlorfem.uncertainty.design import Design, draw
    from chlorfem.uncertainty.outputs import Outputs
    from chlorfem.uncertainty.own_outputs import SobolIndices, sobol_indices, solve_samples

__all__ = ["Design", "Outputs", "SobolIndices", "draw", "sobol_indices", "solve_samples"]

_HOMES = {
    "Design": "design",
    "Outputs": "outputs",
    "SobolIndices": "own_outputs",
    "draw": "design",
    "sobol_indices": "own_outputs",
    "solve_samples": "own_outputs",
}

if not TYPE_CHECKING:
    __getattr__ = on_first_use(__name__, _HOMES)
