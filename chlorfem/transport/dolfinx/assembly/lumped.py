"""The parts of equations that are lumped at the nodes: storage, sources and fields' surfaces."""

from collections.abc import Sequence

import numpy as np
import ufl

from chlorfem.arrays import Floats
from chlorfem.laws.ops import Value
from chlorfem.physics import symbols as names
from chlorfem.physics.tracing import is_nodal, surface_of, with_safe_roots
from chlorfem.transport.dolfinx.assembly.terms import Terms, is_zero
from chlorfem.transport.dolfinx.body import CHLORIDE, Body, derivative
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.surfaces import NO_NODES, face_areas


class Lumped:
    """For the equations of `unknowns`. Arrays are by equation and owned node.

    Attributes:
        stored: After `evaluate`, what each node stores.
        created: After `evaluate`, what its sources create in a second.
        kept: After `evaluate`, stored − τ (created + the inflow of a field).
        slopes: After `differentiate`, the derivatives of `kept`, by unknown on the second axis.
        held: For each equation, the nodes that a field's surface condition holds.
        open: Whether a field has a surface condition at the node.
        transient: For each equation, whether it stores anything.
        curved: For each equation, whether it is nonlinear in its own unknown.
        reads: The names of all that is read.
        slope_reads: The same for the derivatives.
    """

    def __init__(self, domain: Domain, body: Body, unknowns: Sequence[str]) -> None:
        self._domain, self._body, self._unknowns = domain, body, unknowns
        count, nodes, owned = len(unknowns), len(domain.nodes), domain.owned
        stored, created, kept, held_at = arrays = np.zeros((4, count, nodes))
        slopes = np.zeros((count, count, nodes))
        self.stored, self.created, self.kept, self._held_at = arrays[..., :owned]
        self.slopes = slopes[..., :owned]
        self.held = [NO_NODES] * count
        self.open = np.zeros((count, owned), bool)
        self.transient = []
        values, derivatives, holds = [], [], []
        for row, name in enumerate(unknowns):
            storages = [p.terms.whole(name, "storage", p.terms.of(name)) for p in body.parts]
            sources = [nodal_source(part.terms, name) for part in body.parts]
            inflows, hold = self._surface(row) if name in body.physics.fields else ([], None)
            self.transient.append(not all(map(is_zero, storages)))
            values += [(body.lumped(storages), stored[row]), (body.lumped(sources), created[row])]
            values.append((self._kept(storages, sources, inflows), kept[row]))
            for column, other in enumerate(unknowns):
                derivatives.append(
                    (self._kept(storages, sources, inflows, other), slopes[row, column])
                )
            if hold is not None:
                holds.append((hold, held_at[row]))
        diagonal = zip(unknowns, derivatives[:: count + 1], strict=True)
        self.curved = [name in self._read([slope]) for name, slope in diagonal]
        self.reads, self.slope_reads = self._read(values + holds), self._read(derivatives)
        contents = body.contents if CHLORIDE in unknowns else []
        self.evaluate = body.pointwise([each for each in values if not is_zero(each[0])] + contents)
        self.differentiate = body.pointwise([each for each in derivatives if not is_zero(each[0])])
        self._hold = body.pointwise(holds) if holds else None

    def hold(self, values: Floats) -> None:
        """Set the held nodes of the fields."""
        if self._hold:
            self._hold()
            for row, nodes in enumerate(self.held):
                values[row, nodes] = self._held_at[row, nodes]

    def _kept(
        self,
        storages: Sequence[Value],
        sources: Sequence[Value],
        inflows: Sequence[tuple[list[Value], list[Value]]],
        by: str | None = None,
    ) -> Value:
        body = self._body

        def summed(by_part: Sequence[Value], weights: Sequence[Value] = ()) -> Value:
            if by is not None:
                symbols = (part.terms.symbols[by] for part in body.parts)
                by_part = list(map(derivative, by_part, symbols))
            return body.lumped(by_part, weights)

        gained = sum((summed(*each) for each in inflows), summed(sources))
        return summed(storages) - body.parts[0].terms.symbols[names.TAU] * gained

    def _surface(self, row: int) -> tuple[list[tuple[list[Value], list[Value]]], Value]:
        """A field's inflow and area by face and part, and the value at which it is held.

        Concretes share the area of a node as they share its volume. Faces that hold one node at
        different values hold it at their mean by area.
        """
        body, owned, name = self._body, self._domain.owned, self._unknowns[row]
        entry, faces = body.physics.entry_of(name), self._domain.whole.faces
        areas = dict(zip(faces, face_areas(self._domain), strict=True))
        inflows, weighted, holding = [], None, np.zeros(len(body.volume))
        for face, *others in body.physics.fields[name].faces_alike(faces):
            area = sum((areas[each] for each in others), areas[face])
            weights = [body.given(area * share) for share in body.volumes / body.volume]
            found = [surface_of(entry, face, part.terms.of(name)) for part in body.parts]
            by_part = [with_safe_roots(rate if at is None else at) for at, rate in found]
            self.open[row] |= area[:owned] > 0
            if found[0][0] is None:
                inflows.append((by_part, weights))
            else:
                weighted = body.lumped(by_part, weights) + (0 if weighted is None else weighted)
                holding += area
        self.held[row] = np.flatnonzero(holding[:owned])
        return inflows, None if weighted is None else weighted / body.given(holding)

    def _read(self, outputs: Sequence[tuple[Value, Floats]]) -> set[str]:
        expressions = [ufl.as_ufl(each) for each, _ in outputs]
        return set().union(*(p.terms.symbols.read_by(expressions) for p in self._body.parts))


def nodal_source(terms: Terms, unknown: str, nodal: bool = True) -> Value:
    """The sources that have one value at a node, or else those that have one in each cell."""
    u = terms.of(unknown)
    sources = [terms.built_in(unknown, "source", u), *terms.each_added(unknown, "source", u)]
    return sum((each for each in sources if is_nodal(each, terms.symbols) == nodal), ufl.zero())
