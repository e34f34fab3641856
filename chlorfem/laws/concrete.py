"""The transport laws of one concrete, as the functions that the engines evaluate.

Each function takes numbers, NumPy arrays or UFL expressions, and may return a plain number
where it is constant. h is pore humidity, between 0 and 1; T is in K; w is m³ of water per m³ of
concrete; C is free chloride in kg per m³ of pore water, and never negative.
"""

from collections.abc import Callable
from dataclasses import dataclass

from chlorfem.aliases import former_attribute
from chlorfem.laws.basis import FREE, IN_SOLUTION, Basis
from chlorfem.laws.diffusion import APPARENT_LAG
from chlorfem.laws.ops import Value

# (h, T) -> (K_h, K_T), for the flux −K_h grad h − K_T grad T in m³ of water per m² and second.
Flux = Callable[[Value, Value], tuple[Value, Value]]


@dataclass(frozen=True)
class MoistureLaw:
    """The sorption isotherm and the moisture flux."""

    water: Callable[[Value, Value], Value]  # (h, T) -> w
    flux: Flux | None = None  # None: no flow, and T and h inside are the air's
    carried: Callable[[Value], Value] = lambda water: 1.0  # w -> κ, the share of C q that moves
    vapour: Flux | None = None  # the part of the flux that carries latent heat
    latent_heat: float = 2.5e9  # J per m³ of water


@dataclass(frozen=True)
class HeatLaw:
    """The thermal conductivity and the volumetric heat capacity."""

    conductivity: Callable[[Value, Value], Value]  # (w, T) -> W/(m K)
    capacity: Callable[[Value, Value], Value]  # (w, T) -> J/(m³ K)


@dataclass(frozen=True)
class ChlorideLaw:
    """Binding, and D as the product of `diffusivity`, `ageing` and `concentration_factor`."""

    diffusivity: Callable[[Value, Value, Value], Value]  # (h, T, w) -> m²/s
    ageing: Callable[[Value], Value] = lambda age: 1.0  # of the age in s, never a UFL expression
    bound: Callable[[Value], Value] = lambda free: 0.0 * free  # C -> kg per m³ of concrete
    concentration_factor: Callable[[Value, Value], Value] | None = None  # (C, w) -> factor
    first_step: float = float("inf")  # the longest, in s, that the steps may start with
    # (age at first exposure, time since) -> the mean of `ageing` over that time. Without it, the
    # value in the middle of each step stands for the mean over that step.
    mean_ageing: Callable[[float, Value], Value] | None = None

    crowding = former_attribute("concentration_factor")


@dataclass(frozen=True)
class Concrete:
    """One material: its laws, its age in s, and its masses for the bases of chloride content."""

    name: str
    chloride: ChlorideLaw
    moisture: MoistureLaw
    heat: HeatLaw | None = None  # None: T inside is the air's
    age: float = 0.0  # at first exposure
    cement: float | None = None  # kg/m³
    density: float | None = None  # kg/m³
    reads: frozenset[str] = frozenset()  # what its laws take from `laws.local_state`

    def ageing_integral(self, exposure: Value) -> Value:
        """The integral of the ageing factor over the first `exposure` seconds in service."""
        if self.chloride.mean_ageing is None:
            return exposure * self.chloride.ageing(self.age + exposure / 2)
        return exposure * self.chloride.mean_ageing(self.age, exposure + APPARENT_LAG)

    def scale(self, basis: Basis) -> float:
        """The factor from an amount on `basis` to kg/m³ of what that basis counts."""
        mass = {"cement": self.cement, "concrete": self.density}.get(basis.per, 1.0)
        if mass is None:
            raise ValueError(
                f"{self.name} has no cement content or density, which {basis.label} needs"
            )
        return mass

    def amount(self, free: Value, water: Value, basis: Basis) -> Value:
        """The chloride on `basis` when the pore water holds C = `free`."""
        if basis.counts == IN_SOLUTION:
            return free
        bound = 0.0 if basis.counts == FREE else self.chloride.bound(free)
        return (water * free + bound) / self.scale(basis)
