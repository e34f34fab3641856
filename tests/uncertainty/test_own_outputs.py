"""Sampling an output of the user's own, against the error function."""

import math

import numpy as np
import pytest
from scipy.special import erfcinv
from uncertain_cases import DIFFUSIVITY, fickian

import chlorfem
from chlorfem.uncertainty import draw, sobol_indices, solve_samples

COVER = "section.cover"
COVS = {COVER: 0.1, DIFFUSIVITY: 0.3}


@pytest.fixture(scope="module")
def case():
    uncertain = {key: {"distribution": "lognormal", "cov": cov} for key, cov in COVS.items()}
    return chlorfem.load_case(fickian(uncertain, life="200 year"))


def initiation(case, record):
    return {"initiation": record.initiation, "end": record.times[-1]}


def test_times_and_their_sobol_indices_follow_the_error_function(case):
    design = draw(case, 48)
    outputs = solve_samples(case, design, initiation, stop_at_initiation=True, workers=1)
    inputs = dict(zip(design.keys, design.values.T, strict=True))
    exact = (inputs[COVER] / (2 * erfcinv(1 / 3))) ** 2 / inputs[DIFFUSIVITY]
    np.testing.assert_allclose([outputs["initiation"], outputs["end"]], [exact] * 2, rtol=0.005)
    # The logarithm of the time is 2 ln(cover) − ln(D), and a constant.
    variances = {COVER: 4 * math.log(1 + 0.1**2), DIFFUSIVITY: math.log(1 + 0.3**2)}
    shares = {key: each / sum(variances.values()) for key, each in variances.items()}
    found = sobol_indices(design, np.log(outputs["initiation"]))
    assert found.first == pytest.approx(shares, abs=0.005)
    assert found.total == pytest.approx(shares, abs=0.005)
    assert found.validation_error < 1e-3


def test_a_checkpoint_is_resumed_only_by_the_same_study(case, tmp_path):
    design, same = draw(case, 4), {"out": tmp_path, "workers": 1}
    solve_samples(case, design, initiation, **same)
    assert solve_samples(case, design, initiation, **same).resumed == 4
    with pytest.raises(chlorfem.InputError, match="another"):
        solve_samples(case, design, initiation, stop_at_initiation=True, **same)
    assert solve_samples(case, design, initiation, fresh=True, **same).resumed == 0


@pytest.mark.parametrize(
    ("count", "output", "words"),
    [
        (32, np.arange(31), "one number for each of the 32"),
        (8, np.arange(8), "at least 32 samples"),
        (32, np.ones(32), "the same in every sample"),
    ],
)
def test_an_output_that_cannot_be_ranked_is_refused(case, count, output, words):
    with pytest.raises(chlorfem.InputError, match=words):
        sobol_indices(draw(case, count), output)
