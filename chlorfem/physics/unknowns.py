"""The `u` that the functions of terms and fields get."""

from collections.abc import Callable
from contextlib import AbstractContextManager

import ufl
from ufl.algorithms import extract_coefficients

from chlorfem.errors import suggest
from chlorfem.laws.concrete import Concrete, Flux
from chlorfem.laws.local_state import local_state
from chlorfem.laws.ops import Value
from chlorfem.physics import symbols as names
from chlorfem.physics.symbols import Symbols
from chlorfem.physics.terms import QUANTITIES

_FAINT = 1e-12  # an edge whose values have a smaller square than this counts as a front


class Unknowns:
    """The state at the end of a step in one concrete, as UFL expressions in SI units.

    Args:
        symbols: The symbols to write them in.
        concrete: The laws of the concrete.
        solved: Whether T and h are already solved, so that what follows from them is stored.
        edge: For a flux, the vector along the edge on which it is taken.
        added_flow: Gives the flux of water that the user's terms add.
    """

    def __init__(
        self,
        symbols: Symbols,
        concrete: Concrete,
        solved: bool = False,
        edge: Value = None,
        added_flow: Callable[[], Value] | None = None,
    ) -> None:
        self.concrete = concrete
        self._symbols, self._solved, self._edge = symbols, solved, edge
        self._added_flow = added_flow

    def __getattr__(self, name: str) -> Value:
        if not name.startswith("_") and name in self._symbols.unknowns:
            return self._symbols[name]
        fields = [] if name.startswith("_") else self._symbols.unknowns[3:]
        raise AttributeError(f'u has no "{name}". {suggest(name, [*QUANTITIES, *fields])}')

    def for_laws(self) -> AbstractContextManager[None]:
        """Inside it, laws that read the temperature or a field get their symbols."""
        return local_state({name: self._symbols[name] for name in self._symbols.unknowns})

    @property
    def time(self) -> Value:
        return self._symbols[names.TIME]

    @property
    def x(self) -> Value:
        return self._symbols.x

    @property
    def water(self) -> Value:
        if self._solved:
            return self._symbols[names.WATER]
        return ufl.as_ufl(self.concrete.moisture.water(self.humidity, self.temperature))

    @property
    def bound_chloride(self) -> Value:
        return ufl.as_ufl(self.concrete.chloride.bound(self.free_chloride))

    @property
    def convection(self) -> Value:
        if self._solved:
            return self._symbols[names.CONVECTION]
        return ufl.as_ufl(self.concrete.moisture.carried(self.water))

    @property
    def diffusion_coefficient(self) -> Value:
        """On an edge, w D is the mean of its values at the two ends."""
        law, water = self.concrete.chloride, self.water
        stored = self._solved and self.concrete.reads <= {"temperature"}
        if stored:
            conductance = self._symbols[names.CONDUCTANCE]
        else:
            conductance = water * law.diffusivity(self.humidity, self.temperature, water)
        if law.concentration_factor is not None:
            conductance *= law.concentration_factor(self.free_chloride, water)
        if self._solved and self._edge is not None:
            linear = stored and law.concentration_factor is None
            conductance = conductance if linear else _mean_of_ends(conductance, self._edge)
        return self._symbols[names.FACTOR] * conductance / water

    @property
    def water_flux(self) -> Value:
        """Along an edge, chloride and fields get the very flow that moved the water."""
        edge, flow = self._edge, self._symbols[names.FLOW]
        if self.concrete.moisture.flux is None:
            return ufl.zero(self._symbols.dimension)
        if self._solved and edge is not None and self._symbols.dimension == 1:
            return ufl.as_vector([flow / edge[0]])
        flux = self.flux_of(self.concrete.moisture.flux)
        if self._added_flow:
            flux += self._added_flow()
        if not self._solved or edge is None:
            return flux
        return flux + (flow - ufl.dot(flux, edge)) * edge / ufl.dot(edge, edge)

    def flux_of(self, law: Flux) -> Value:
        """−K_h grad h − K_T grad T, by a law that gives (K_h, K_T)."""
        by_humidity, by_temperature = law(self.humidity, self.temperature)
        return -by_humidity * ufl.grad(self.humidity) - by_temperature * ufl.grad(self.temperature)

    def rate(self, unknown: Value) -> Value:
        """The derivative in time of an unknown, such as `u.temperature`."""
        before = self._symbols[names.past(self._name_of(unknown))]
        return (unknown - before) / self._symbols[names.TAU]

    def convection_diffusion(self, unknown: Value, diffusion: Value, velocity: Value) -> Value:
        """The flux −diffusion grad(unknown) + velocity unknown, upwinded at a front."""
        foreseen = self._symbols[names.foreseen(self._name_of(unknown))]
        if self._edge is not None and not isinstance(velocity, ufl.classes.Zero):
            lacking = ufl.max_value(abs(ufl.dot(velocity, self._edge)) / 2 - diffusion, 0)
            rise = ufl.dot(ufl.grad(foreseen), self._edge)
            front = ufl.min_value((rise**2 + _FAINT) / ((2 * foreseen) ** 2 + _FAINT), 1)
            diffusion = diffusion + front * lacking
        return -diffusion * ufl.grad(unknown) + unknown * velocity

    def _name_of(self, unknown: Value) -> str:
        name = self._symbols.names.get(unknown)
        if name is None or name not in self._symbols.unknowns:
            raise TypeError("an unknown itself is needed here, such as u.free_chloride")
        return name


def _mean_of_ends(value: Value, edge: Value) -> Value:
    """The mean of `value` at the two ends of `edge`, for use at its middle."""
    halves = {each: ufl.dot(ufl.grad(each), edge) / 2 for each in extract_coefficients(value)}
    ends = ({each: each + sign * half for each, half in halves.items()} for sign in (1, -1))
    return sum(ufl.replace(value, end) for end in ends) / 2
