"""VIKOR and the Pareto front, against the thesis, pymcdm and their definitions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pymcdm.methods import VIKOR

from chlorfem.decision.ranking import pareto_front, vikor, weight_range

TABLE_4_5 = np.array([[852720, 368320, 150], [833280, 353280, 164.4], [786480, 335200, 168.8]])
WEIGHTS = np.array([0.5, 0.25, 0.25])
small_matrices = arrays(
    float, st.tuples(st.integers(1, 6), st.just(3)), elements=st.sampled_from([0.0, 1.0, 2.0, 7.0])
)


def test_table_4_6_of_the_thesis_is_reproduced():
    found = vikor(TABLE_4_5, WEIGHTS)
    assert found.regret == pytest.approx([0.5, 0.353, 0.25], abs=5e-4)
    assert found.utility == pytest.approx([0.75, 0.681, 0.25], abs=5e-4)
    assert found.index == pytest.approx([1, 0.638, 0], abs=5e-4)
    assert found.ranks.tolist() == [3, 2, 1]
    assert found.advantage and found.stable and found.compromise.tolist() == [2]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("majority", [0.2, 0.5, 1.0])
def test_vikor_agrees_with_pymcdm_on_random_matrices(majority):
    stream = np.random.default_rng(1)
    for _ in range(100):
        matrix = stream.lognormal(size=(stream.integers(3, 12), stream.integers(2, 6)))
        weights = stream.dirichlet(np.ones(matrix.shape[1]))
        expected = VIKOR(v=majority)(matrix, weights, -np.ones(len(weights)))
        assert vikor(matrix, weights, majority).index == pytest.approx(expected, abs=1e-12)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(small_matrices, st.sampled_from([(2, 1, 1), (1, 0, 0), (0, 1, 1)]))
def test_ties_and_constant_criteria_give_a_finite_ranking_led_from_the_front(matrix, weights):
    with np.errstate(all="raise"):
        found = vikor(matrix, np.array(weights, float))
        low, high = weight_range(matrix, np.array(weights, float), 0)
    beaten = [any((b <= a).all() and (b < a).any() for b in matrix) for a in matrix]
    assert (~pareto_front(matrix)).tolist() == beaten
    assert ((found.index >= 0) & (found.index <= 1)).all()
    assert not beaten[found.order[0]] and found.compromise[0] == found.order[0]
    assert low <= weights[0] / sum(weights) <= high


def test_equal_alternatives_share_first_place_despite_rounding():
    found = vikor(np.array([[0.3, 5, 1], [0.1 + 0.2, 5, 1]]), WEIGHTS)
    assert found.ranks.tolist() == [1, 1]
    assert not found.advantage and sorted(found.compromise) == [0, 1]


def test_a_narrow_lead_gives_all_that_are_within_one_step_of_it():
    matrix = np.array([[0.0], [0.1], [0.3], [1.0]])  # Q is the value, and a step is a third
    found = vikor(matrix, np.ones(1))
    assert not found.advantage and found.compromise.tolist() == [0, 1, 2]


def test_a_clear_winner_that_leads_in_neither_utility_nor_regret_shares_with_the_second():
    # S = 0.333, 0.350, 0.5 and 1; R = 0.333, 0.175, 0.167 and 0.333; copies shorten the step.
    matrix = np.array([[1, 0, 0], [0, 0.525, 0.525], [0.5, 0.5, 0.5], *[[1, 1, 1]] * 20])
    found = vikor(matrix, np.ones(3))
    assert found.advantage and not found.stable
    assert found.compromise.tolist() == [1, 2]


def test_the_winner_holds_until_the_weights_of_two_opposed_criteria_are_equal():
    matrix = np.array([[1.0, 2.0], [2.0, 1.0]])
    assert weight_range(matrix, np.array([0.7, 0.3]), 0) == pytest.approx((0.5, 1))
    assert weight_range(matrix, np.array([0.7, 0.3]), 1) == pytest.approx((0, 0.5))
