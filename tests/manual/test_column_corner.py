"""The study of a column corner, on its small mesh."""

import runpy
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from pages import ROOT

from chlorfem import runtime

pytestmark = pytest.mark.skipif(not runtime.dolfinx_available(), reason="needs DOLFINx")


@pytest.fixture
def study(monkeypatch):
    folder = ROOT / "studies" / "column-corner"
    monkeypatch.syspath_prepend(folder)
    scripts = (runpy.run_path(str(folder / name)) for name in ("corner_mesh.py", "study.py"))
    return SimpleNamespace(**next(scripts) | next(scripts))


@pytest.mark.parametrize("divisions", [1, 3])
def test_the_cells_fill_an_eighth_of_the_column_and_follow_the_joints(study, divisions):
    axes = study.ACROSS, study.ACROSS, study.UPWARDS
    points, cells = study.simplices([study.grid_lines(each, divisions) for each in axes])
    corners = points[cells]
    volumes = abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 6
    x, _, z = corners.mean(axis=1).T
    assert volumes.sum() == pytest.approx(0.4**2 * 0.8 / 8)
    assert volumes[(x < 0.09) & (abs(z) < 0.15)].sum() == pytest.approx(0.09**2 * 0.3 / 2)


def test_the_year_of_initiation_is_interpolated_between_months(study):
    years = np.arange(121) / 12
    again = np.where(years < 5, years / 2.3, (years - 5) / 3.1)
    history = xr.DataArray(np.c_[again, years / 2.3, years / 20], dims=("month", "x"))
    np.testing.assert_allclose(study.initiation(history), [2.3, 2.3, np.nan])
    np.testing.assert_allclose(study.initiation(history, since=5), [8.1, 5, np.nan])


@pytest.mark.manual
def test_the_solid_agrees_with_plane_sections_except_near_its_joints(study):
    solid, section = study.solid_history(1), study.tagged_mesh(1, solid=False)
    patched, unrepaired = study.plane_histories(study.OVERRIDES, **section)
    found = study.figures(solid.sel(z=0), solid.sel(z=[-study.FAR, study.FAR]))
    assert found == pytest.approx(study.figures(patched, unrepaired), rel=0.01)

    bar = study.near_the_joints(solid)["corner bar"]
    np.testing.assert_allclose(bar["upper"], bar["lower"], atol=0.25)
    assert bar["upper"].is_monotonic_decreasing
    assert study.REPAIR < bar["upper"][0] < bar["upper"][-150] - 5
    assert len(study.draw(solid, patched, unrepaired).axes) == 3
