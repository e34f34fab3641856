"""UFL expressions on arrays, against NumPy and against UFL's own evaluation."""

import operator

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

ufl = pytest.importorskip("ufl")

from chlorfem.laws import ops  # noqa: E402
from chlorfem.physics.pointwise import Pointwise, evaluate  # noqa: E402
from chlorfem.physics.symbols import Symbols  # noqa: E402

OF_TWO = [
    operator.add,
    operator.sub,
    operator.mul,
    ops.minimum,
    ops.maximum,
    lambda a, b: a / (1.5 + b**2),
    lambda a, b: ops.where(a + 0.123 < b, a, ops.tanh(b)),
    lambda a, b: ops.sqrt(1.0 + a**4) * ops.log(2.0 + abs(b)),
    lambda a, b: (1.0 + abs(a)) ** 0.3 + ops.exp(-(b**2)),
]
TREES = st.recursive(
    st.integers(0, 1), lambda tree: st.tuples(st.sampled_from(OF_TWO), tree, tree), max_leaves=8
)


def built(tree, leaves):
    return leaves[tree] if isinstance(tree, int) else tree[0](*(built(e, leaves) for e in tree[1:]))


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.lists(TREES, min_size=1, max_size=3))
def test_expressions_that_share_equal_parts_give_what_numpy_gives(trees):
    symbols, arrays = Symbols(1, "ab"), np.zeros((2, 7))
    leaves = symbols["a"], symbols["b"]
    trees = trees + [(operator.add, each, trees[0]) for each in trees]
    out = np.empty((len(trees), 7))
    run = Pointwise([built(e, leaves) for e in trees], dict(zip(leaves, arrays, strict=True)), out)
    for seed in range(2):
        arrays[:] = np.random.default_rng(seed).uniform(-2, 2, arrays.shape)
        run()
        assert out == pytest.approx(np.array([built(each, arrays) for each in trees]), abs=1e-12)


def test_tensor_algebra_and_derivatives_give_what_ufl_gives():
    x = Symbols(3, "a").x
    matrix = ufl.outer(x, ufl.as_vector([1.0, 2.0, x[0]])) + 3 * ufl.Identity(3)
    wave = ufl.sin(x[0]) * ufl.erf(x[1]) * ufl.atan(x[2])
    expression = ufl.det(matrix) + ufl.div(ufl.inv(matrix) * ufl.grad(wave)) + ufl.tr(matrix.T)
    points = np.random.default_rng(0).uniform(0.1, 1, (3, 3))
    expected = [expression(tuple(point)) for point in points]
    assert evaluate(expression, {x: points.T}, 3) == pytest.approx(expected)
