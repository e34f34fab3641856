"""Weather and salt at the faces of a member."""

from chlorfem.exposure.air import is_random
from chlorfem.exposure.build import Surroundings, build_surroundings

__all__ = ["Surroundings", "build_surroundings", "is_random"]
