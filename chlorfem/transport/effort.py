"""An estimate of the computing effort of a model, so that error control can keep to a budget.

The unit is about a second on one processor. It is counted and never timed, so that a case gets the
same mesh and steps on every machine.
"""

from chlorfem.transport.model import Model
from chlorfem.transport.time_steps.bounds import longest_step

_COUPLED = 4.0  # times the work of chloride alone


def effort(model: Model, steps: float, finer: float = 1.0) -> float:
    """The effort of `steps` of the model, or of one with cells and steps `finer` times smaller."""
    mesh = model.mesh
    in_a_row = mesh.dimension == 1 or len(mesh.facets) == 1
    nodes = len(mesh.points) * finer ** (1 if in_a_row else mesh.dimension)
    if in_a_row:
        each = 5e-8 * nodes
    elif mesh.dimension == 3:
        each = 2e-3 + 1e-5 * nodes
    elif follows_readings(model) and model.moisture_moves:  # steps so short are mostly explicit
        each = 2.5e-8 * nodes
    else:
        each = min(1.7e-8 * nodes**1.4, 6e-6 * nodes)
    if model.needs_dolfinx and mesh.dimension < 3:  # no check can be made on the faster engine
        each = max(each, 1e-4 + 5e-7 * nodes) * (1 + len(model.physics.fields))
    return each * steps * finer * (_COUPLED if model.moisture_moves else 1.0)


def follows_readings(model: Model) -> bool:
    """Whether weather sets the steps, which can then be divided but not made longer."""
    return model.interval < 2 * longest_step(model) * max(model.refinement, 1.0)
