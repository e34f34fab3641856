"""One member's life: initiation, propagation and repairs."""

from chlorfem.life.record import Life
from chlorfem.life.simulation import simulate

__all__ = ["Life", "simulate"]
