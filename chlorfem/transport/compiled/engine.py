"""The compiled engine, with the interface that both engines share."""

from collections.abc import Mapping, Sequence
from operator import is_

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import DAY
from chlorfem.laws.concrete import Concrete
from chlorfem.transport.compiled import levels, march, network, tables
from chlorfem.transport.compiled.heat import HeatSystem
from chlorfem.transport.compiled.sparse import empty_matrix
from chlorfem.transport.compiled.state import NOW, Bases, System, empty_scratch, empty_state, pack
from chlorfem.transport.cycle import empty_cycle, forget, interrupt
from chlorfem.transport.engine import READINGS, Fields, Marched, Outcome, Steps
from chlorfem.transport.engine_choice import beyond_compiled, require_dolfinx
from chlorfem.transport.model import Model
from chlorfem.transport.time_steps.bounds import common_period, longest_step
from chlorfem.transport.time_steps.local_error import StepCheck, no_check

_OUTCOMES = tuple(Outcome)


class CompiledEngine:
    """The engine of compiled Numba loops, for 1D and 2D meshes of up to 50,000 nodes.

    It runs in one process. Call `reset` before any other method. `simulate` does all this for you.

    Args:
        model: The model to solve, from `build_model`.
    """

    name = "compiled"

    def __init__(self, model: Model) -> None:
        self._factors: Floats | None = None
        self._inherited = np.empty(0)  # temperatures that an earlier exposure left in the concrete
        self._take_model(model)

    def _take_model(self, model: Model) -> None:
        if beyond := beyond_compiled(model.physics, model.concretes):
            require_dolfinx(self.name, beyond)
        self._model = model
        self._coupled = coupled = model.moisture_moves
        self._hourly = hourly = longest_step(model) <= DAY
        self._topology = topology = network.topology_of(model.mesh, model.face_boundary, hourly)
        self._by_cell = network.cell_conductances(model.mesh)
        self._sizes = sizes = network.sizes_of(model.mesh, topology, self._by_cell)
        self._monitor = network.monitor_of(model.mesh, topology)
        links, nodes = topology.links, len(topology.links.order)
        self._state = empty_state(nodes, len(links.slot_node))
        self._scratch = empty_scratch(nodes, links)
        self._matrix = empty_matrix(topology.pattern)
        self._shares = np.zeros((len(model.mesh.regions), nodes))
        self._shares[links.slot_region, links.slot_node] = sizes.slot_volume
        self._shares /= sizes.node_volume
        self._reading = np.zeros((len(model.mesh.probes.names), READINGS))
        self._concretes: tuple[Concrete, ...] = ()
        if coupled:
            self._cycle = empty_cycle(common_period(model), longest_step(model), nodes)

    def reset(
        self,
        concretes: Sequence[Concrete],
        temperature: Floats,
        humidity: Floats,
        mass: Floats,
        added: Mapping[str, Floats] | None = None,
        time: float = 0.0,
    ) -> None:
        """Set the concrete of each region and the state of each node.

        Args:
            concretes: The concrete of each region of the mesh.
            temperature: The temperature of each node, in K.
            humidity: The pore humidity of each node, from 0 to 1.
            mass: The total chloride in kg/m³ of concrete, times the lumped volume of each node.
            added: Empty, since this engine solves no fields of the user's.
            time: The time in s since first exposure, which only the user's terms read.
        """
        if not self._concretes or not all(map(is_, concretes, self._concretes)):
            self._take_laws(tuple(concretes))
        self._start(temperature, humidity, mass)

    def _start(self, temperature: Floats, humidity: Floats, mass: Floats) -> None:
        self._reading = reading = np.empty(self._reading.shape)
        if self._coupled:
            interrupt(self._cycle)
            march.start_coupled(self._system, temperature, humidity, mass, self._climate, reading)
            return
        water = np.empty(self._shares.shape)
        for region, concrete in enumerate(self._concretes):
            water[region] = concrete.moisture.water(humidity, temperature)
        march.start_ambient(self._system, temperature, humidity, mass, water, reading)

    def save(self) -> dict[str, Floats]:
        """The last two time levels, and any stored period of weather, in the order of the mesh."""
        order = self._topology.links.order
        return self._levels() | {
            "compiled_held": levels.in_mesh_order(self._scratch.held.astype(float), order),
            "compiled_inherited": self._inherited,
            **(levels.saved_cycle(self._cycle, order) if self._coupled else {}),
        }

    def _levels(self) -> dict[str, Floats]:
        solved = self._coupled and not march.replays(self._cycle)
        return levels.saved_levels(self._state, self._topology.links, self._sizes, solved)

    def restore(self, saved: Mapping[str, Floats]) -> None:
        """After `reset`, take the time levels that `save` gave, on either engine."""
        order, temperature = self._topology.links.order, saved["temperature"]
        extremes = np.array([temperature.min(), temperature.max()])
        self._inherited = saved.get("compiled_inherited", extremes)
        self._take_laws(self._concretes)
        levels.restore_levels(self._state, order, saved, self._start)
        self._scratch.held[:] = saved.get("compiled_held", np.zeros(len(order)))[order]
        if self._coupled:
            levels.restore_cycle(self._cycle, order, saved)

    def expose(self, model: Model) -> None:
        """Keep the state, and go on under the exposure of a model with the same mesh and laws."""
        saved, concretes = self._levels(), self._concretes
        self._take_model(model)
        self._concretes = concretes
        if self._factors is not None:
            self.scale_diffusivity(self._factors)
        self.restore(saved)

    def _take_laws(self, concretes: tuple[Concrete, ...]) -> None:
        model, topology = self._model, self._topology
        self._concretes = concretes
        self._steady_laws: Floats | None = None
        if self._coupled:
            forget(self._cycle)
            self._climate = tables.climate_tables(
                concretes, *self._temperature_range(), model.refinement
            )
            self._heat = HeatSystem(
                empty_matrix(topology.pattern),
                np.zeros(1 + len(model.boundaries)),
                np.zeros(len(topology.links.order)),
                np.zeros((len(topology.links.slot_node), 4)),
            )
        system = System(
            topology.links,
            self._sizes,
            topology.pattern,
            self._matrix,
            network.shortcut_of(topology, self._sizes, self._hourly),
            self._chloride_tables(),
            self._bases(),
            self._monitor,
            self._state,
            self._scratch,
            1 / max(float(model.refinement), 1.0) ** 2,
        )
        self._system = pack(system)

    def _temperature_range(self) -> tuple[float, float]:
        model = self._model
        ranges = [each.temperature_range(model.duration) for each in model.drivers]
        starts = [start.temperature for start in (model.start, model.renewed) if start]
        known = np.concatenate([np.ravel(ranges), self._inherited, *map(np.ravel, starts)])
        return float(known.min()), float(known.max())

    def _chloride_tables(self) -> tables.ChlorideTables:
        refinement, concretes = self._model.refinement, self._concretes
        knots = tables.chloride_knots(refinement)
        curves = [tables.bound_curve(each.chloride.bound, refinement) for each in concretes]
        wettest = 1.0
        if any(each.chloride.concentration_factor for each in concretes):
            extremes = np.array(self._temperature_range())
            wettest = max(float(np.max(each.moisture.water(1.0, extremes))) for each in concretes)
        return tables.ChlorideTables(
            knots,
            *tables.blend_curves(curves, self._shares),
            tables.concentration_factor_table(concretes, knots, wettest),
            wettest,
        )

    def _bases(self) -> Bases:
        model, links = self._model, self._topology.links
        bases = [boundary.basis for boundary in model.boundaries]
        scales = np.array([[each.scale(basis) for each in self._concretes] for basis in bases])
        threshold = model.threshold
        return Bases(
            np.array([basis.counts for basis in bases], np.int64),
            (scales @ self._shares)[links.patch_boundary, links.patch_node],
            threshold.basis.counts,
            np.array([threshold.value * each.scale(threshold.basis) for each in self._concretes]),
        )

    def march(self, steps: Steps, limit: float, check: StepCheck | None = None) -> Marched:
        """Take time steps until one fails, is too long, or would take C/C_crit to `limit`.

        Args:
            steps: The steps, with their boundary values.
            limit: The C/C_crit at which to stop; infinity for none.
            check: The limit on the local error of a step. Without it, no step is too long.

        Returns:
            Why it stopped, the number of steps taken, and the readings after each.
        """
        stops = float(limit), tuple(check or no_check())
        if len(steps.sources):
            steps = steps._replace(sources=steps.sources.take(self._topology.links.order, axis=2))
        readings = np.empty((len(steps.time), *self._reading.shape))
        if self._coupled:
            outcome, taken = march.march_coupled(
                self._system, self._climate, self._heat, self._cycle, steps, *stops, readings
            )
        else:
            laws = self._ambient_laws(steps.air)
            outcome, taken = march.march_ambient(self._system, laws, steps, *stops, readings)
        if taken:
            self._reading = readings[taken - 1].copy()
        ended = _OUTCOMES[outcome]
        return Marched(ended, taken, readings[: taken + (ended is Outcome.CROSSED)])

    def _ambient_laws(self, air: Floats) -> Floats:
        """(steps, regions, 2): w and w D. Under steady air, one row serves all steps."""
        if self._steady_laws is not None:
            return self._steady_laws
        steady = self._model.climate.interval == np.inf
        laws = np.empty((1 if steady else len(air), len(self._concretes), 2))
        temperature, humidity = air[0].tolist() if steady else air.T
        for region, concrete in enumerate(self._concretes):
            if region and concrete is self._concretes[region - 1]:
                laws[:, region] = laws[:, region - 1]
                continue
            laws[:, region, 0] = water = concrete.moisture.water(humidity, temperature)
            laws[:, region, 1] = water * concrete.chloride.diffusivity(humidity, temperature, water)
        if steady:
            self._steady_laws = laws
        return laws

    def read(self) -> Floats:
        """The present readings (bars, 5), in the order of `SimulationRecord.readings`."""
        return self._reading

    def fields(self) -> Fields:
        """The present temperature, humidity, and free and total chloride at every node."""
        regions, nodes = self._shares.shape
        rows = np.zeros((3 + regions, nodes))
        march.give_fields(self._system, rows)
        return Fields(rows[0], rows[1], rows[2], rows[3:])

    def added(self) -> dict[str, Floats]:
        """Nothing, since this engine solves no fields of the user's."""
        return {}

    def inflow(self) -> tuple[float, float]:
        """The net and the gross mass of chloride that has entered since `reset`."""
        net, gross = self._state.inflow[NOW].tolist()
        return net, gross

    def scale_diffusivity(self, factors: Floats) -> None:
        """From now on, multiply the chloride diffusion coefficient of each cell by its factor."""
        self._factors = factors
        by_cell = self._by_cell * factors[:, None]
        self._sizes.edge_chloride[:] = network.sum_edges(self._topology, by_cell)

    def close(self) -> None:
        """Do nothing, since this engine holds no memory outside Python."""
