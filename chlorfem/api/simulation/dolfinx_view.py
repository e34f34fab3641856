"""The mesh, the tags and the fields of a simulation, as DOLFINx objects."""

import numpy as np
from dolfinx import fem
from dolfinx import mesh as meshes

from chlorfem.api.simulation.field_values import FieldValues
from chlorfem.api.simulation.tags import Tags
from chlorfem.arrays import Floats, Ints
from chlorfem.errors import InputError
from chlorfem.report.text import listed
from chlorfem.transport.dolfinx.domain import Domain


class DolfinxView:
    """The functions are copies that `show` keeps up to date: the engine's own hold trial values."""

    def __init__(self, domain: Domain, tags: Tags) -> None:
        self.mesh = mesh = domain.mesh
        self._domain = domain
        self._functions: dict[str, fem.Function] = {}
        self._shown: dict[str, Floats] = {}
        dimension, regions = mesh.topology.dim, tags.of_cells[domain.cells]
        self.cell_tags = self._tags("regions", dimension, np.arange(len(regions)), regions)
        self.facet_tags = self._tags("faces", dimension - 1, *_local_facets(domain, tags))

    def function(self, name: str, values: FieldValues) -> fem.Function:
        if not isinstance(name, str) or name not in self._functions:
            self._shown[name] = local = values.at_nodes(name)[self._domain.nodes]
            self._functions[name] = fem.Function(self._domain.space, name=name)
            self._functions[name].x.array[:] = local
        return self._functions[name]

    def show(self, values: FieldValues) -> None:
        for name, function in self._functions.items():
            function.x.array[:] = self._shown[name] = values.at_nodes(name)[self._domain.nodes]

    def refuse_writes(self) -> None:
        """Undo any write to a function, and raise on every rank if one rank saw it."""
        changed = [
            name
            for name, function in self._functions.items()
            if not np.array_equal(function.x.array, self._shown[name])
        ]
        for name in changed:
            self._functions[name].x.array[:] = self._shown[name]
        if anywhere := sorted(
            {name for each in self.mesh.comm.allgather(changed) for name in each}
        ):
            names = listed([f'"{name}"' for name in anywhere])
            raise InputError(
                f"The script wrote to the function of {names}, which the simulation cannot follow. "
                "Its values have been put back. Work on function.copy(), or change the solution "
                "with [initial], a Term, `repair` or `expose`."
            )

    def _tags(self, name: str, dimension: int, entities: Ints, values: Ints) -> meshes.MeshTags:
        tags = meshes.meshtags(
            self.mesh, dimension, entities.astype(np.int32), values.astype(np.int32)
        )
        tags.name = name
        return tags


def _local_facets(domain: Domain, tags: Tags) -> tuple[Ints, Ints]:
    """This rank's facets that have a tag, and that tag."""
    topology = domain.mesh.topology
    dimension = topology.dim
    topology.create_connectivity(dimension - 1, 0)
    topology.create_connectivity(dimension - 1, dimension)
    node = np.empty(len(domain.nodes), np.int64)  # in the whole mesh, of each local vertex
    node[topology.connectivity(dimension, 0).array] = domain.nodes[domain.space.dofmap.list.ravel()]
    corners = node[topology.connectivity(dimension - 1, 0).array].reshape(-1, dimension)
    near = np.flatnonzero(np.isin(corners, tags.facets).all(axis=1))
    place_of = {frozenset(each): place for place, each in enumerate(tags.facets.tolist())}
    places = np.array([place_of.get(frozenset(each), -1) for each in corners[near].tolist()], int)
    return near[places >= 0], tags.of_facets[places[places >= 0]]
