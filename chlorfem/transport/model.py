"""A transport problem, ready for either engine."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from chlorfem.arrays import Floats, Ints
from chlorfem.exposure.boundary import Boundary
from chlorfem.exposure.climate import Climate
from chlorfem.geometry.mesh import Mesh
from chlorfem.laws.basis import NO_CHLORIDE, Amount, Basis
from chlorfem.laws.concrete import Concrete


@dataclass(frozen=True, eq=False)
class Start:
    """The state of newly exposed concrete. An array gives a value for each node of the mesh."""

    temperature: float | Floats
    humidity: float | Floats
    chloride: Amount = NO_CHLORIDE
    profile: Floats | None = None  # multiplies the chloride amount at each node


@dataclass(frozen=True, eq=False)
class Model:
    mesh: Mesh
    concretes: Mapping[str, Concrete]  # all that are ever in the member
    climate: Climate
    boundaries: tuple[Boundary, ...]
    face_boundary: Ints  # for each of `mesh.faces`, its place in `boundaries`
    start: Start
    threshold: Amount
    duration: float
    refinement: float = 1.0
    # Time -> (3, nodes): heat in W/m³, water in 1/s and chloride in kg/(m³ s).
    sources: Callable[[float], Floats] | None = None
    warnings: tuple[str, ...] = ()
    renewed: Start | None = None  # the state of repair concrete
    convection: Floats | None = None  # a factor on the chloride diffusivity of each cell

    @property
    def drivers(self) -> tuple[Climate | Boundary, ...]:
        """Everything that the time steps must follow."""
        return (self.climate, *self.boundaries)

    @property
    def interval(self) -> float:
        """The longest time step that still follows all the drivers; infinite if none varies."""
        return min(each.interval for each in self.drivers)

    @property
    def moisture_moves(self) -> bool:
        """If not, T and h everywhere are the air's."""
        return next(iter(self.concretes.values())).moisture.flux is not None

    @property
    def heat_moves(self) -> bool:
        """If not, T everywhere is the air's."""
        return self.moisture_moves and next(iter(self.concretes.values())).heat is not None

    @property
    def threshold_basis(self) -> Basis:
        return self.threshold.basis
