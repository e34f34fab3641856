"""The pieces of the DOLFINx engine, and the compiled engine's elements against its assembly."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_models import darcy_concrete, graded_box, rich_concrete, rich_model

from chlorfem import runtime
from chlorfem.laws.concrete import ChlorideLaw, Concrete, MoistureLaw
from chlorfem.transport import elements
from chlorfem.transport.driver import Transport

if not runtime.dolfinx_available():
    pytest.skip("no DOLFINx", allow_module_level=True)

from chlorfem.physics import Term
from chlorfem.physics.added import AddedPhysics, Entry
from chlorfem.physics.symbols import TAU
from chlorfem.transport.dolfinx import jit
from chlorfem.transport.dolfinx.assembly.edges import Edges
from chlorfem.transport.dolfinx.assembly.equations import Equations
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.extended_laws import extended
from chlorfem.transport.dolfinx.surfaces import Surface

fem = runtime.load_dolfinx().fem
ufl = pytest.importorskip("ufl")


def jumbled(dimension):
    mesh = graded_box(dimension, 4, 2)
    moves = np.random.default_rng(1).uniform(-1e-3, 1e-3, mesh.points.shape)
    return Domain(replace(mesh, points=mesh.points + moves), runtime.world())


def assembled(form, domain):
    """By DOLFINx on the mesh itself, in the order of the mesh."""
    order = np.argsort(domain.nodes)
    compiled = fem.form(form)
    if compiled.rank == 1:
        return fem.assemble_vector(compiled).array[order]
    return fem.assemble_matrix(compiled).to_dense()[np.ix_(order, order)]


def body_of(domain, concretes, *terms):
    physics = AddedPhysics(tuple(Entry(each, "physics") for each in terms))
    return Body(domain, Edges(domain), concretes, physics)


def arguments(domain):
    return ufl.TrialFunction(domain.space), ufl.TestFunction(domain.space)


@pytest.mark.parametrize("dimension", [1, 2])
def test_compiled_elements_are_those_that_dolfinx_assembles(dimension):
    domain = jumbled(dimension)
    mesh, (u, v) = domain.whole, arguments(domain)
    stiffness = np.zeros((len(mesh.points),) * 2)
    conductances = elements.edge_conductances(mesh.points, mesh.cells)
    for (a, b), conductance in zip(elements.EDGES[dimension], conductances.T, strict=True):
        drops = np.eye(len(stiffness))[mesh.cells[:, a]] - np.eye(len(stiffness))[mesh.cells[:, b]]
        stiffness += drops.T * conductance @ drops
    expected = assembled(ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx, domain)
    assert stiffness == pytest.approx(expected, abs=1e-12 * expected.max())


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_lumped_volumes_and_areas_are_those_that_dolfinx_assembles(dimension):
    domain = jumbled(dimension)
    mesh, (_, v) = domain.whole, arguments(domain)
    volumes = elements.lumped_volumes(mesh).sum(axis=0)
    if dimension != 2:  # where a corner stands for the area nearest to it
        assert volumes == pytest.approx(assembled(v * ufl.dx, domain), rel=1e-10, abs=0)
    assert volumes.sum() == pytest.approx(assembled(v * ufl.dx, domain).sum(), rel=1e-10, abs=0)
    sides = np.sort([np.delete(mesh.cells, each, axis=1) for each in range(dimension + 1)])
    sides, counts = np.unique(sides.reshape(-1, dimension), axis=0, return_counts=True)
    outer = sides[counts == 1]
    shares = np.repeat(elements.simplex_sizes(mesh.points, outer) / dimension, dimension)
    areas = np.bincount(outer.ravel(), shares)
    assert areas == pytest.approx(assembled(v * ufl.ds, domain), rel=1e-10, abs=1e-16)


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_edge_integrals_take_each_coefficient_at_the_middle_of_its_own_edge(dimension):
    domain = jumbled(dimension)
    u, v = arguments(domain)
    term = Term("chloride", flux=lambda u: -u.temperature * ufl.grad(u.free_chloride))
    body = body_of(domain, [plain_concrete()] * 2, term)
    nodal, free = np.random.default_rng(2).uniform(1, 10, (2, len(domain.nodes)))
    body.store.unknowns[[0, 2]] = nodal[domain.nodes], free[domain.nodes]
    body.follow()
    body.store.array("ageing × damage")[:] = 1.0
    own, added = Equations("chloride", domain, body, ["free_chloride"], 1).integrals
    stiffness = assembled(ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx, domain)
    links = stiffness * np.add.outer(nodal, nodal) / 2
    for integral, expected in ((own, 0.3 * stiffness), (added, links - np.diag(links.sum(axis=1)))):
        integral.assemble()
        slopes, matrix = np.empty(len(integral.entries[0])), np.zeros(expected.shape)
        integral.slopes(slopes)
        np.add.at(matrix, tuple(domain.nodes[each] for each in integral.entries[1::2]), slopes)
        assert matrix == pytest.approx(expected, abs=1e-12 * expected.max())
        outflow = (expected @ free)[domain.nodes]
        assert integral.outflow() == pytest.approx(outflow, abs=1e-11 * expected.max())


def plain_concrete():
    return Concrete("plain", ChlorideLaw(lambda h, T, w: 3.0), MoistureLaw(lambda h, T: 0.1))


@pytest.mark.parametrize("row", range(3))
def test_a_correction_is_that_of_the_exact_jacobian(row):
    """So it undoes a small change of the unknown."""
    domain, random = jumbled(2), np.random.default_rng(3)
    body = body_of(domain, [rich_concrete("old"), rich_concrete("new", 0.7)])
    store = body.store
    store.flat[:] = 1e-9
    store.array("ageing × damage")[:], store.array(TAU)[...] = 1.0, 1e5
    store.unknowns[:] = [[290], [0.7], [5]] * random.uniform(0.9, 1.1, store.unknowns.shape)
    body.follow()
    equations = Equations("any", domain, body, [body.physics.unknowns[row]], 6 if row < 2 else 1)
    equations.prepare(1e5, 0.0, Surface(None, None, []))
    before = equations.residual()
    assert equations.linearise()
    change = 1e-6 * random.uniform(-1, 1, equations.values.shape)
    equations.values += change
    assert equations.solver.solve(equations.residual() - before) == pytest.approx(change, abs=1e-9)
    equations.solver.close()


def test_other_parameters_and_dimensions_need_no_new_compilation(monkeypatch):
    def solve(dimension, speed):
        model = rich_model(graded_box(dimension, 4, 2))
        model = replace(model, concretes={"old": rich_concrete("old", speed)})
        with Transport(model, "dolfinx") as transport:
            transport.advance(60.0)
            return transport.steps

    solve(1, 1.0)
    monkeypatch.delattr(jit, "_compile")
    assert all(solve(*each) for each in ((1, 0.5), (2, 1.9), (3, 1.37)))


def test_an_interrupted_compilation_does_not_block_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda: tmp_path)
    form = arguments(jumbled(1))[1] * ufl.dx
    jit._compile(form)
    (marker,) = tmp_path.glob("*.cached")
    marker.unlink()
    assert jit._compile(form).ufcx_form.rank == 1
    assert marker.exists()


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.floats(-1, 2), st.floats(-50, 500), st.sampled_from([rich_concrete, darcy_concrete]))
def test_storage_rises_and_laws_are_finite_at_any_humidity_and_chloride(h, C, make):
    concrete = extended(make("old"))
    water = concrete.moisture.water(np.array([h, h + 0.01]), 293.0)
    bound = concrete.chloride.bound(np.array([C, C + 0.01]))
    assert water[1] > water[0]
    assert bound[1] > bound[0]
    assert 0 < concrete.moisture.flux(h, 293.0)[0] < np.inf


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.floats(-30, 3), st.floats(0.05, 1))
def test_the_chloride_found_from_a_mass_holds_that_mass(power, humidity):
    body = body_of(jumbled(1), [rich_concrete("old"), darcy_concrete()])
    free = 10**power * np.linspace(0, 1, len(body.volume))
    body.store.unknowns[:] = np.broadcast_arrays(293.0, humidity, free)
    body.follow()
    mass = body.chloride().copy()
    body.store.unknowns[2] = 1.0
    with np.errstate(all="ignore"):
        assert body.free_holding(mass, slice(None)) == pytest.approx(free, rel=1e-9, abs=0)
