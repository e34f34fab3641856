"""An unfit term fails before any solving, and the message is about that term."""

import math

import numpy as np
import pytest
from small_models import needs_dolfinx

ufl = pytest.importorskip("ufl")

from research_script import SLAB, SQUARE, plain_case  # noqa: E402

import chlorfem  # noqa: E402
from chlorfem.errors import InputError  # noqa: E402
from chlorfem.physics import Exchange, Field, Inflow, Term  # noqa: E402
from chlorfem.physics.symbols import Symbols  # noqa: E402
from chlorfem.transport import driver  # noqa: E402

pytestmark = needs_dolfinx
grad = ufl.grad
FIT = Term("chloride", source=lambda u: -1e-10 * u.free_chloride)


def odd(equation="chloride", **parts):
    return Term(equation, name="odd", **parts)


def diffusing(u):
    return -1e-10 * grad(u.odd)


UNFIT = [
    (odd("cloride", source=1e-9), 'Did you mean "chloride"'),
    (odd("heat", source=1.0), "not solved"),
    (odd(source=1e-9, materials="plane"), 'Did you mean "plain"'),
    (odd(source=lambda u: u.temprature), 'Did you mean "temperature"'),
    (odd(source=lambda u: math.exp(-u.free_chloride)), "without if, min, max, math or numpy"),
    (odd(source=lambda u: math.sin(u.time)), "no value before it is solved"),
    (odd(source=lambda u: np.exp(-u.free_chloride)), "without if, min, max, math or numpy"),
    (odd(source=lambda u: 1 if u.time < 5 else 0), "without if"),
    (odd(source=lambda: 1), "TypeError"),
    (odd(source=lambda u: None), "neither a number"),
    (odd(source=lambda u: "1e-9"), "neither a number"),
    (odd(source=lambda u: u.time < 5), "a comparison"),
    (odd(source=lambda u: u.free_chloride * ufl.dx), "an integral"),
    (odd(source=lambda u: grad(u.free_chloride)), "a scalar is needed"),
    (odd(flux=lambda u: -u.free_chloride), "a vector of length 2 is needed"),
    (odd(flux=lambda u: ufl.as_vector([0, 0, 1e-9])), "a vector of length 2 is needed"),
    (odd(source=lambda u: ufl.div(grad(u.free_chloride))), "second derivative"),
    (odd(source=lambda u: ufl.Coefficient(Symbols(2, "a").space(1))), "does not come from u"),
    (odd(source=lambda u: math.nan), "not finite"),
    (odd(source=lambda u: 1 / u.free_chloride), "not finite at free_chloride = 0"),
    (odd(source=lambda u: ufl.sqrt(u.temperature - 400)), "not finite at temperature = 293"),
    (odd(storage=lambda u: grad(u.free_chloride)[0]), "reads a gradient"),
    (odd(storage=lambda u: -u.free_chloride), "fall as free_chloride rises"),
    (odd(flux=lambda u: 1e-11 * grad(u.free_chloride)), "from low free_chloride to high"),
    (odd(source=lambda u: 1e-9 * (1 + ufl.sin(u.time))), "too fast in time"),
    (Field("odd", flux=lambda u: 1e-10 * grad(u.odd)), "from low odd to high"),
    (Field("odd", storage=0, flux=diffusing, surface=Inflow(1.0)), "does not determine it"),
    (Field("odd", flux=diffusing, surface={"tpo": 1.0}), 'Did you mean "top"'),
    (Field("odd", flux=diffusing, surface=lambda u: grad(u.odd)[0]), "reads a gradient"),
    (Field("odd", flux=diffusing, surface=Exchange(1, lambda u: 1 / u.odd)), "not finite"),
    (Field("odd", flux=diffusing, initial=lambda u: u.free_chloride), "nothing but u.x"),
    (Field("odd", flux=diffusing, initial=lambda u: ufl.ln(u.x[0] - 1)), "no finite initial"),
]


@pytest.mark.parametrize(("unfit", "words"), UNFIT, ids=[words for _, words in UNFIT])
def test_it_is_named_before_an_engine_is_made(unfit, words, monkeypatch):
    monkeypatch.delattr(driver, "make_engine")
    with pytest.raises(InputError, match=words) as caught:
        chlorfem.run(plain_case(SQUARE, refinement=0.5), physics=[FIT, unfit])
    assert caught.value.key == "physics.1"
    assert '"odd"' in caught.value.problem


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Term("chloride"), "adds nothing"),
        (lambda: Term("chloride", source="1e-9 kg/m^3/s"), "finite number in SI units"),
        (lambda: Term("chloride", source=math.inf), "finite number in SI units"),
        (lambda: Term("chloride", flux=1e-9), "needs a function"),
        (lambda: Term("chloride", source=1, longest_step="1 day"), "number of seconds"),
        (lambda: Term("chloride", source=1, materials=[]), "names of concretes"),
        (lambda: Field("pore water"), "cannot be its name"),
        (lambda: Field("temperature"), "already has a meaning"),
        (lambda: Field("oxygen", surface=Exchange("high", 1)), "surface condition"),
    ],
)
def test_what_can_never_fit_is_refused_where_it_is_written(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_field_given_twice_is_refused():
    with pytest.raises(InputError, match="given twice"):
        chlorfem.run(plain_case(SLAB), physics=[Field("odd", flux=diffusing)] * 2)


def test_the_compiled_engine_refuses_terms():
    with pytest.raises(InputError, match='"compiled" does not solve the terms'):
        chlorfem.run(plain_case(SLAB), engine="compiled", physics=FIT)


def test_a_sink_that_outlasts_the_chloride_gives_no_result():
    with pytest.raises(InputError, match=r'"odd" removes chloride where there is none'):
        chlorfem.run(plain_case(SLAB), physics=odd(source=-1e-10))
