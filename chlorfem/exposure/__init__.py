"""The conditions at the faces of a member over time: temperature, humidity and chloride.

- `build` and `faces` turn the [exposure] table into a `boundary` for each face, and `checks` warns
  of exposures that do not suit the laws of the case.
- `cyclic_faces`, `chloride_series` and `barrier` give tides, de-icing and varying surface chloride.
- `air` builds a `climate` from `signals` and `noise`, added up by `superposition`.
- `weather` reads weather files.
"""

from chlorfem.exposure.air import is_random
from chlorfem.exposure.build import Surroundings, build_surroundings

__all__ = ["Surroundings", "build_surroundings", "is_random"]
