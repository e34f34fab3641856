"""The interface of an engine. Choosing steps, finding events and repairing all happen above it.

Both engines solve these equations on linear elements with lumped storage and lumped surfaces:

    ρc ∂T/∂t = div(λ grad T) − L div(vapour)     inflow  B_T (T_air − T)
    ∂w/∂t = −div q                               inflow  B_h (h_air − h)
    ∂(w C + Cb)/∂t = div(w D grad C − κ C q)     inflow  B_c (C_s − C), or C = C_s

Each step solves for T, then h, then C. What the heat equation needs of the new h is extrapolated
from the last two steps, which keeps the second order. ∂u/∂t stands for
(a0 u − a1 u_now + a2 u_before) / dt. Where convection outruns diffusion along an edge, a share
[(C_a − C_b) / (C_a + C_b)]² of what diffusion lacks is added, by the C foreseen at its two ends.
That is upwinding at a front, and of second order where C is smooth.

Where chloride is flushed from a node that is not held, a1 m_now − a2 m_before could turn negative.
The step then takes, for all three fields, the largest a2 that prevents it, with a0 = 1 + a2 / r and
a1 = a0 + a2. Any negative chloride still left, a mere trace on a good mesh, is set to zero, and
the other nodes that are not held give up that mass in proportion to what they hold.

C_s comes from the surface value on its own basis, with the node's water at the end of the step.
A node on several faces is held if any of them holds it, at the highest C_s.
"""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol

from chlorfem.aliases import add_former_names
from chlorfem.arrays import Floats
from chlorfem.laws.concrete import Concrete
from chlorfem.transport.model import Model
from chlorfem.transport.time_steps.local_error import StepCheck

# The last axis of readings. THRESHOLD_RATIO is C/C_crit, on the basis of the threshold; TOTAL
# is in kg per m³ of concrete.
THRESHOLD_RATIO, FREE, TOTAL, TEMPERATURE, HUMIDITY = range(5)
READINGS = 5

TRACE = 1e-6  # a share of the highest total chloride that is too small to limit a2
FAINT = 1e-12  # (kg/m³)²: an edge with less chloride than this counts as a front


class Steps(NamedTuple):
    """Consecutive time steps, with everything that drives them, taken at the end of each."""

    time: Floats  # (steps,)
    length: Floats  # (steps,): dt
    weights: Floats  # (steps, 4): a0, a1, a2, and r for the guess u_now + r (u_now − u_before)
    air: Floats  # (steps, 2): T and h, for a field that does not move
    surface: Floats  # (steps, boundaries, exposure.boundary.COLUMNS)
    ageing: Floats  # (steps, regions): factor on the chloride diffusivity
    sources: Floats  # (steps, 3, nodes), or (0, 3, 0) for none


class Outcome(IntEnum):
    DONE = 0  # every step was taken
    CROSSED = 1  # the next step would take C/C_crit to the limit or over it
    FAILED = 2  # the next step did not converge
    TOO_LONG = 3  # the local error of the next step is too large


class Marched(NamedTuple):
    """Whatever the outcome, the engine stands at the end of its last good step."""

    outcome: Outcome
    taken: int
    readings: Floats  # (taken, bars, READINGS), and one more row for the step that CROSSED


class Fields(NamedTuple):
    """Values at every node, in the order of the mesh and the same on every rank."""

    temperature: Floats
    humidity: Floats
    free: Floats
    # (regions, nodes): w C + Cb by the laws of each region's concrete, worked out from `free`.
    # Any finite value will do where a node does not touch a region.
    total: Floats


class Engine(Protocol):
    """Made from a `Model`, and of use once `reset` has been called."""

    name: str

    def reset(
        self,
        concretes: Sequence[Concrete],
        temperature: Floats,
        humidity: Floats,
        mass: Floats,
        added: Mapping[str, Floats] | None = None,
        time: float = 0.0,
    ) -> None:
        """Give each region its concrete and each node its state. The next step is of first order.

        `mass` is the total chloride in each node's lumped volume, and C is what holds exactly it.
        `added` holds the values of the user's fields, and `time` is what the user's terms read.
        """

    def save(self) -> dict[str, Floats]:
        """The last two time levels, the newer first, in the order of the whole mesh.

        Every engine gives "temperature", "humidity", "free", "water" and "mass" as (2, nodes), the
        last two as amounts in each node's lumped volume, and the net and gross "inflow" as (2, 2).
        Other keys are the engine's own.
        """

    def restore(self, saved: Mapping[str, Floats]) -> None:
        """After `reset`, take the time levels that `save` gave, on any engine and any ranks."""

    def expose(self, model: Model) -> None:
        """Keep the state, and go on under the exposure of a model with the same mesh and laws."""

    def march(self, steps: Steps, limit: float, check: StepCheck | None = None) -> Marched:
        """Take steps until one fails or is too long, or would take C/C_crit to `limit`."""

    def read(self) -> Floats:
        """(bars, READINGS) now, each bar at its probe with the highest C/C_crit."""

    def fields(self) -> Fields: ...

    def added(self) -> dict[str, Floats]:
        """The user's fields at every node, as in `fields`."""

    def inflow(self) -> tuple[float, float]:
        """Chloride that surfaces and sources brought since `reset`: the net, and the gross.

        The net is integrated by the formula of the steps themselves, so that it balances the
        chloride held. The gross sums the size of each step's net, and serves as a scale.
        """

    def scale_diffusivity(self, factors: Floats) -> None:
        """From now on, multiply the chloride diffusivity of each cell by its factor."""

    def close(self) -> None:
        """Free what the engine holds outside Python."""


add_former_names(__name__)
