"""Assembling what is integrated at sites, and its derivatives, with DOLFINx."""

from collections.abc import Mapping, Sequence

import numpy as np
import ufl
from dolfinx import fem
from scipy import sparse

from chlorfem.arrays import Floats, Ints
from chlorfem.laws.ops import Value
from chlorfem.physics.tracing import lowered
from chlorfem.transport.dolfinx.assembly.sites import Sites
from chlorfem.transport.dolfinx.assembly.store import Store
from chlorfem.transport.dolfinx.assembly.terms import is_zero
from chlorfem.transport.dolfinx.domain import cpp
from chlorfem.transport.dolfinx.jit import compile_form, lift_numbers


class _Assembler:
    """A linear form with its own test functions in each cell, assembled into `values`.

    Packing coefficients costs DOLFINx more than the kernels do. So it packs once, with the place of
    each value in the store in place of that value, and afterwards one `take` does the same.
    """

    def __init__(
        self, form: ufl.Form, numbers: Mapping[Value, Floats], sites: Sites, store: Store, part: int
    ) -> None:
        compiled = compile_form(form)
        element, names = form.arguments()[0].ufl_element(), sites.symbols.names
        self._flat, self._form = store.flat, None
        self.values = np.zeros(len(sites.nodes) * element.dim)
        # (sites, corners or 1, components): where each result is in `values`.
        self.places = np.empty((0, element.dim // element.block_size, element.block_size), np.int64)
        if not len(sites.nodes):
            return
        mesh = sites.mesh
        order = mesh.topology.original_cell_index
        functions = {}
        for each in form.coefficients():
            functions[each] = function = fem.Function(fem.functionspace(mesh, each.ufl_element()))
            places = store.places(names[each], part, sites)
            function.x.array[function.function_space.dofmap.list] = places[order]
        constants = {
            each: numbers[each] if each in numbers else store.array(names[each])
            for each in form.constants()
        }
        space = fem.functionspace(mesh, element)
        made = fem.create_form(
            compiled,
            [space],
            mesh,
            {},
            functions,
            {each: fem.Constant(mesh, np.array(value)) for each, value in constants.items()},
        )
        self._form = made._cpp_object
        ((key, packed),) = cpp.fem.pack_coefficients(self._form).items()
        self._index, self._packed = packed.astype(np.intp), np.array(packed)
        self._coefficients = {key: self._packed}
        self._constants = np.array(cpp.fem.pack_constants(self._form))
        starts = np.cumsum([0, *(value.size for value in constants.values())]).tolist()
        self._varying = [
            (start, value)
            for start, (each, value) in zip(starts, constants.items(), strict=False)
            if each not in numbers
        ]
        block = element.block_size
        dofs = space.dofmap.list[np.argsort(order)].astype(np.int64)
        self.places = block * dofs[..., None] + np.arange(block)

    def __call__(self) -> Floats:
        if self._form is not None:
            self._flat.take(self._index, out=self._packed, mode="clip")
            for place, value in self._varying:
                self._constants[place] = value
            self.values.fill(0.0)
            cpp.fem.assemble_vector(self.values, self._form, self._constants, self._coefficients)
        return self.values


class Integral:
    """The fluxes or the sources of equations that are solved together, at some sites.

    Args:
        integrands: For each equation, flux · t at an edge or the source at a corner.
        unknowns: The name of each equation's unknown.
        points: The number of Gauss points on an edge.

    Attributes:
        reads: The names of all that the integrands read.
        slope_reads: The same for their derivatives.
        entries: The equation and node of the row, then of the column, of each of `slopes()`.
    """

    def __init__(
        self,
        integrands: Sequence[Value],
        unknowns: Sequence[str],
        points: int,
        sites: Sites,
        store: Store,
        part: int,
    ) -> None:
        self.sites, symbols = sites, sites.symbols
        rows = [row for row, each in enumerate(integrands) if not is_zero(each)]
        lifted, numbers = lift_numbers([integrands[row] for row in rows], symbols.mesh)
        self.reads = symbols.read_by(lifted)

        def assembler(parts: Sequence[Value]) -> _Assembler:
            form = sites.mean(sum(parts), points)
            return _Assembler(form, numbers, sites, store, part)

        def tests(degree: int, count: int) -> list[Value]:
            test: Value = ufl.TestFunction(symbols.space(degree, count))
            return [test] if count == 1 else [test[k] for k in range(count)]

        self._values = assembler([a * b for a, b in zip(lifted, tests(0, len(rows)), strict=True)])
        self._first = self._values.places[:, 0, 0].copy()
        self._spread = self._spreading(rows, len(unknowns), store.unknowns.shape[1])

        def slope(place: int, column: int, test: Value) -> Value:
            return lowered(ufl.derivative(lifted[place], symbols[unknowns[column]], test))

        pairs = [
            (place, column)
            for place, each in enumerate(lifted)
            for column, name in enumerate(unknowns)
            if name in symbols.read_by([each]) and not is_zero(slope(place, column, *tests(1, 1)))
        ]
        directions = tests(1, len(pairs)) if pairs else []
        slopes = [slope(*pair, test) for pair, test in zip(pairs, directions, strict=True)]
        self.slope_reads = symbols.read_by(slopes)
        self._slopes = assembler(slopes) if slopes else None
        self._list_entries(np.array([(rows[p], column) for p, column in pairs], int).reshape(-1, 2))

    def _spreading(self, rows: Sequence[int], equations: int, nodes: int) -> sparse.csr_array:
        sites, signs = self.sites, np.array(self.sites.signs)
        row = sites.nodes[:, : len(signs), None] + nodes * np.array(rows)
        weight = (sites.weight[:, None] * signs)[..., None]
        weight, row, column = map(np.ravel, np.broadcast_arrays(weight, row, self._values.places))
        shape = equations * nodes, len(self._values.values)
        return sparse.csr_array((weight, (row, column)), shape)

    def _list_entries(self, pairs: Ints) -> None:
        """On the axes site, end, corner and pair of equation and unknown."""
        sites, signs = self.sites, np.array(self.sites.signs)
        conducts = sites.weight != 0
        nodes = sites.nodes[conducts]
        places = self._slopes.places[conducts][:, None] if self._slopes else np.zeros(0, np.int64)
        arrays = np.broadcast_arrays(
            (sites.weight[conducts, None] * signs)[..., None, None],
            places,
            pairs[:, 0],
            nodes[:, : len(signs), None, None],
            pairs[:, 1],
            nodes[:, None, :, None],
        )
        self._weights, self._places, *self.entries = map(np.ravel, arrays)

    def assemble(self) -> None:
        self._values()

    def outflow(self) -> Floats:
        """What leaves each local node in a second, for one equation after another."""
        return self._spread @ self._values.values

    def means(self) -> Floats:
        """The first integrand at each site."""
        return self._values.values.take(self._first)

    def slopes(self, out: Floats) -> None:
        """Fill `out` with the derivatives of `outflow`, which add up where entries coincide."""
        if self._slopes:
            np.multiply(self._slopes().take(self._places), self._weights, out=out)
