"""Observations from several places are not passed off as those of one, whatever their errors."""

import numpy as np
import pytest
from core_files import curve
from updated_cases import COVER, SURFACE, D, slab

import chlorfem
from chlorfem.calibration.likelihood import CoreData, Evidence
from chlorfem.calibration.spatial_scatter import signs_of_several_places

DEPTHS = np.array([5, 10, 15, 20, 30, 40, 50])


def survey(seed, between, cores=5):
    """Cores with 5 % of noise, whose surface values differ by `between`, and generous errors."""
    luck, tables = np.random.default_rng(seed), []
    for share in 1 + between * np.linspace(-1.4, 1.4, cores):
        values = curve(DEPTHS, 2 * share, 1e-12, 20) * luck.normal(1, 0.05, len(DEPTHS))
        points = [[f"{x} mm", f"{value} % cement"] for x, value in zip(DEPTHS, values, strict=True)]
        tables.append({"points": points, "age": "20 year", "relative_error": "40 %"})
    return {"profiles": tables}


def signs(observations):
    evidence = Evidence(chlorfem.load_case(slab(observations, (D, SURFACE, COVER))))
    true = curve(DEPTHS, 2, 1e-12, 20)
    row = [each.smooth(true) if isinstance(each, CoreData) else [0.0] for each in evidence.data]
    return list(signs_of_several_places(evidence, np.concatenate(row)[None]))


@pytest.mark.parametrize("seed", range(10))
def test_cores_of_one_location_pass_and_those_of_several_do_not(seed):
    assert signs(survey(seed, 0)) == []
    (sign,) = signs(survey(seed, 0.25))
    assert float(sign.split()[-2]) == pytest.approx(25, abs=4)


@pytest.mark.parametrize(
    ("count", "spread", "several"), [(40, 8, True), (40, 2, False), (3, 8, False)]
)
def test_many_readings_that_scatter_as_the_prior_are_of_several_locations(count, spread, several):
    values = [f"{each} mm" for each in np.random.default_rng(0).normal(50, spread, count)]
    measured = {"measurements": [{"key": COVER, "values": values, "error": "8 mm"}]}
    assert bool(signs(measured)) == several


def test_their_answer_is_untrusted():
    summary = chlorfem.sample(slab(survey(0, 0.25)), n=16, workers=1).summary
    assert summary["doubt"] == "untrusted" and "several locations" in summary["answer"][0]
    assert "and those below on 16" in " ".join(summary["answer"])
