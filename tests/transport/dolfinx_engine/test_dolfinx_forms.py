"""The pieces of the DOLFINx engine, and the compiled engine's elements against its assembly."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_models import darcy_concrete, graded_box, rich_concrete

from chlorfem import runtime
from chlorfem.transport import elements

if not runtime.dolfinx_available():
    pytest.skip("no DOLFINx", allow_module_level=True)

from chlorfem.transport.dolfinx import forms, jit
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.extended_laws import extended

fem = runtime.load_dolfinx().fem
ufl = pytest.importorskip("ufl")


def jumbled(dimension):
    mesh = graded_box(dimension, 4, 2)
    moves = np.random.default_rng(1).uniform(-1e-3, 1e-3, mesh.points.shape)
    return Domain(replace(mesh, points=mesh.points + moves), runtime.world())


def assembled(form, domain):
    """In the order of the mesh."""
    order = np.argsort(domain.nodes)
    compiled = jit.compile_form(form, domain)
    if compiled.rank == 1:
        return fem.assemble_vector(compiled).array[order]
    return fem.assemble_matrix(compiled).to_dense()[np.ix_(order, order)]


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
    cells = Body(domain, [rich_concrete("old")] * 2).parts[0].cells
    assert volumes == pytest.approx(assembled(v * cells.lumped, domain), rel=1e-10, abs=0)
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
    cells = Body(domain, [rich_concrete("old")] * 2).parts[0].cells
    coefficient = fem.Function(domain.space)
    nodal = np.random.default_rng(2).uniform(1, 10, len(domain.nodes))
    coefficient.x.array[:] = nodal[domain.nodes]
    form = cells.divergence(lambda edge: -coefficient * ufl.grad(u), v)
    matrix = assembled(form + coefficient * u * v * cells.lumped, domain)
    links = assembled(ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx, domain)
    links *= np.add.outer(nodal, nodal) / 2
    stored = nodal * elements.lumped_volumes(domain.whole).sum(axis=0)
    expected = links + np.diag(stored - links.sum(axis=1))
    assert matrix == pytest.approx(expected, abs=1e-12 * expected.max())


def test_other_parameters_need_no_new_compilation():
    domain = jumbled(1)

    def signatures(concrete):
        part, u = Body(domain, [concrete] * 2).parts[0], forms.Variables(domain)
        made = (form(part, u) for form in (forms.heat, forms.moisture, forms.flow, forms.chloride))
        return [jit.lift_numbers(each, domain).signature() for each in made]

    first, *others = (signatures(rich_concrete("old", speed)) for speed in (1.0, 0.5, 1.9, 1.37))
    assert others == [first] * 3


def test_an_interrupted_compilation_does_not_block_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda: tmp_path)
    domain = jumbled(1)
    form = arguments(domain)[1] * ufl.dx
    expected = assembled(form, domain)
    (marker,) = tmp_path.glob("*.cached")
    marker.unlink()
    assert assembled(form, domain) == pytest.approx(expected)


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
    body = Body(jumbled(1), [rich_concrete("old"), darcy_concrete()])
    body.follow(humidity, 293.0)
    free = 10**power * np.linspace(0, 1, len(body.volume))
    assert body.free_holding(body.chloride(free)) == pytest.approx(free, rel=1e-9, abs=0)
