"""Sobol indices against those known exactly."""

import math

import numpy as np
import pytest
from example_cases import plain_case
from uncertain_cases import normal, scattered

import chlorfem
from chlorfem.constants import YEAR
from chlorfem.uncertainty.chaos import Basis
from chlorfem.uncertainty.design import draw
from chlorfem.uncertainty.sensitivity import grow

KEYS = [f"exposure.temperature.phases.{place}" for place in range(3)]
WAVES = {"exposure.temperature": {"mean": "15 degC", "amplitudes": ["1 K"] * 3, "phases": [0] * 3}}


def expand(scatters, function, target, count=640):
    design = draw(scattered(dict(zip(KEYS, scatters, strict=True)), WAVES), count)
    outputs = function(*design.values.T)
    growth = grow(Basis(design.joint), design.unit, lambda runs: outputs[:runs], target, count)
    return growth, growth.expansion.sobol(design.joint.families)


def test_the_indices_of_the_ishigami_function_are_within_a_hundredth():
    uniform = {"distribution": "uniform", "lower": -math.pi, "upper": math.pi}
    growth, (first, total) = expand(
        [uniform] * 3, lambda x, y, z: np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2, 0.002
    )
    one, two, both = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * math.pi**8 / 225
    variance = one + two + both
    np.testing.assert_allclose(first, np.array([one, two, 0]) / variance, atol=0.01)
    np.testing.assert_allclose(total, np.array([one + both, two, both]) / variance, atol=0.01)
    assert growth.expansion.mean == pytest.approx(3.5, abs=0.02)
    assert growth.runs < 512
    assert growth.fresh_error < 0.006


def test_correlated_inputs_share_one_exact_index():
    scatters = [normal(sd=1, correlation={KEYS[2]: 0.5}), normal(sd=1), normal(sd=1)]
    growth, (first, total) = expand(scatters, lambda x, y, z: x + y + z, 1e-6)
    np.testing.assert_allclose([first, total], [[0.75, 0.25]] * 2, atol=1e-6)
    assert growth.runs == 64


def test_fresh_runs_expose_a_surrogate_of_noise():
    noise = np.random.default_rng(0).normal(size=100)
    growth, _ = expand([normal(sd=1)] * 3, lambda *_: noise, 0.002, 100)
    assert growth.fresh_error > 0.5


def test_many_outputs_fitted_together_keep_their_own_indices():
    design = draw(scattered(dict.fromkeys(KEYS, normal(sd=1)), WAVES), 400)
    (x, y, z), weights = design.values.T, np.linspace(0, 3, 7)
    basis, outputs = Basis(design.joint), x[:, None] + np.outer(y * z, weights)
    germs = basis.germs(design.unit)
    expansions = basis.fit_many(germs, outputs, basis.fit_degree(germs, outputs[:, 0], 3))
    totals = [each.sobol(design.joint.families)[1][2] for each in expansions]
    np.testing.assert_allclose(totals, weights**2 / (1 + weights**2), atol=1e-6)


def test_chloride_at_the_bar_does_not_depend_on_a_table_of_thresholds():
    key = "materials.c.chloride.diffusivity"
    case = plain_case(uncertain={key: {"distribution": "lognormal", "cov": 0.1}})
    inputs = {"corrosion.threshold": np.linspace(0.5, 1.5, 64)}
    chaos = chlorfem.sample(case, chaos=True, inputs=inputs, workers=1).summary["chaos"]
    exact = 10 * math.erfc(0.05 / (2 * math.sqrt(1e-12 * 50 * YEAR)))
    assert chaos["mean"] == pytest.approx(exact, rel=0.01)
    assert not chaos["poor"]
