"""One member's life: initiation, propagation and repairs."""

from chlorfem.aliases import add_former_names
from chlorfem.life.record import SimulationRecord
from chlorfem.life.simulation import simulate

__all__ = ["SimulationRecord", "simulate"]


add_former_names(__name__)
