"""A transport problem, ready for either engine."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from chlorfem.aliases import former_attribute
from chlorfem.arrays import Floats, Ints
from chlorfem.exposure.boundary import Boundary
from chlorfem.exposure.climate import Climate
from chlorfem.geometry.mesh import Mesh
from chlorfem.laws.basis import NO_CHLORIDE, Amount, Basis
from chlorfem.laws.concrete import Concrete
from chlorfem.physics.added import AddedPhysics


@dataclass(frozen=True, eq=False)
class Start:
    """The state of newly exposed concrete. An array gives a value for each node of the mesh."""

    temperature: float | Floats
    humidity: float | Floats
    chloride: Amount = NO_CHLORIDE
    profile: Floats | None = None  # multiplies the chloride amount at each node
    added: Mapping[str, Floats] = field(default_factory=dict)  # the user's fields, by name
    # The total chloride by concrete, where it depends on more than the laws' own arguments.
    total: Mapping[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Model:
    """A transport problem in SI units, ready for either engine.

    It is frozen. `dataclasses.replace` gives a changed copy.

    Attributes:
        mesh: The finite element mesh, with its regions, faces and monitoring points.
        concretes: The laws of every concrete that is ever in the member, by name.
        climate: The temperature and humidity of the air over time.
        boundaries: The distinct boundary conditions.
        face_boundary: For each of `mesh.faces`, its index in `boundaries`.
        start: The temperature, humidity and chloride at first exposure.
        threshold: The chloride threshold (critical chloride content), with its basis.
        duration: The analysis period, in s.
        refinement: The factor by which the time steps are made shorter.
        sources: A function from the time in s to an array (3, nodes) of source terms: heat in W/m³,
            water in 1/s and chloride in kg/(m³ s). None if there are none.
        warnings: Warnings about the case, as sentences.
        renewed: The state of repair concrete when it is cast. None stands for `start`.
        convection: A factor on the diffusion coefficient of each cell, for a convection zone.
        physics: The terms and fields that the user adds.
    """

    mesh: Mesh
    concretes: Mapping[str, Concrete]
    climate: Climate
    boundaries: tuple[Boundary, ...]
    face_boundary: Ints
    start: Start
    threshold: Amount
    duration: float
    refinement: float = 1.0
    sources: Callable[[float], Floats] | None = None
    warnings: tuple[str, ...] = ()
    renewed: Start | None = None
    convection: Floats | None = None
    physics: AddedPhysics = field(default_factory=AddedPhysics)

    def units_of(self, name: str) -> str:
        """The SI units of a field that the user adds."""
        return self.physics.fields[name].units

    @property
    def needs_dolfinx(self) -> bool:
        """Whether it has terms, fields or laws that the compiled engine does not solve."""
        return bool(self.physics) or any(each.reads for each in self.concretes.values())

    @property
    def drivers(self) -> tuple[Climate | Boundary, ...]:
        """The climate and the boundary conditions, which the time steps must follow."""
        return (self.climate, *self.boundaries)

    @property
    def interval(self) -> float:
        """The longest time step in s that follows all the drivers; infinite if none varies."""
        return min(self.physics.longest_step, *(each.interval for each in self.drivers))

    @property
    def moisture_moves(self) -> bool:
        """Whether moisture transport is solved. If not, T and h everywhere are the air's."""
        return next(iter(self.concretes.values())).moisture.flux is not None

    @property
    def heat_moves(self) -> bool:
        """Whether heat conduction is solved. If not, T everywhere is the air's."""
        return self.moisture_moves and next(iter(self.concretes.values())).heat is not None

    @property
    def threshold_basis(self) -> Basis:
        """The basis of the chloride threshold, such as total chloride by mass of cement."""
        return self.threshold.basis

    watch_basis = former_attribute("threshold_basis")
