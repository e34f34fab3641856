"""The simulation of one member: corrosion initiation, propagation and repairs.

`simulation` is the entry point, and `record` holds its results. `simulator` is one simulation under
way: it takes the `actions` of a script, and gives its `saved_state`. In it, `member` advances
through time and makes the repairs of a `repair_policy`. `propagation` and `corrosion_rates` give
the loss of steel, and `history` stores the readings. `error_control` chooses the mesh and the time
steps, by comparing the `events` of two runs.
"""

from chlorfem.aliases import add_former_names
from chlorfem.life.record import SimulationRecord
from chlorfem.life.simulation import simulate

__all__ = ["SimulationRecord", "simulate"]


add_former_names(__name__)
