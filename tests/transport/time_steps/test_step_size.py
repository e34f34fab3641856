import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chlorfem.transport.time_steps.step_size import StepSizeRule, bdf_weights, step_lengths

quick = settings(derandomize=True, max_examples=60, deadline=None)
NONE = np.empty(0)


@quick
@given(
    first=st.floats(0.01, 5),
    origin=st.floats(0, 50),
    since=st.floats(0, 100),
    span=st.floats(0.5, 300),
    breaks=st.lists(st.integers(0, 2000), max_size=30),
)
def test_steps_land_on_every_break_and_are_never_too_long(first, origin, since, span, breaks):
    start, breaks = origin + since, np.array(breaks) / 4
    ends = StepSizeRule(first, 0.06, 5.0).ends(origin, start, start + span, breaks)
    lengths = np.diff(ends, prepend=start)
    assert ends[-1] == start + span
    assert set(breaks[(breaks > start + 1e-4) & (breaks < start + span - 1e-4)]) <= set(ends)
    assert lengths.min() > 0
    assert (lengths <= np.minimum(first + 0.06 * (ends - origin), 5.0) * (1 + 1e-5)).all()
    assert np.array_equal(step_lengths(start, ends), lengths)


def test_young_steps_grow_geometrically_and_old_ones_are_even():
    step_rule = StepSizeRule(1.0, 0.1, 20.0)
    young = step_rule.ends(7.0, 7.0, 7.0 + 10 * math.expm1(2.5), NONE)
    assert young == pytest.approx(7 + 10 * np.expm1(0.1 * np.arange(1, 26)))
    assert step_rule.ends(0.0, 1000.0, 1100.0, NONE) == pytest.approx(
        [1020, 1040, 1060, 1080, 1100]
    )


def test_breaks_a_rounding_error_apart_are_one():
    breaks = np.array([3.0, 3.0 + 1e-12, 3.0, 1e-12, 5.0 - 1e-12])
    assert StepSizeRule(10.0, 0.06, 10.0).ends(0.0, 0.0, 5.0, breaks).tolist() == [3.0, 5.0]


@quick
@given(ratios=st.lists(st.floats(0.3, 1.14), min_size=2, max_size=12))
def test_the_weights_differentiate_a_parabola_exactly(ratios):
    lengths = np.cumprod([1.0, *ratios])
    times = np.append(0.0, lengths.cumsum())
    values = times**2 - 3 * times
    a0, a1, a2, _ = bdf_weights(lengths[1:].copy(), 1.0).T
    slopes = (a0 * values[2:] - a1 * values[1:-1] + a2 * values[:-2]) / lengths[1:]
    assert slopes == pytest.approx(2 * times[2:] - 3, abs=1e-6)


def test_the_first_step_a_restart_and_a_far_longer_step_are_backward_euler():
    restarts = np.array([False, False, True, False])
    weights = bdf_weights(np.array([1.0, 1.0, 1.0, 50.0]), math.inf, restarts)
    assert weights[:, :3].tolist() == [[1, 1, 0], [1.5, 2, 0.5], [1, 1, 0], [1, 1, 0]]
