"""The outputs of fields that a user adds, from snapshots in which they are known functions."""

import csv
from dataclasses import replace

import meshio
import numpy as np
import pytest
from example_cases import needs_dolfinx, plain_case
from matplotlib.figure import Figure
from scipy.special import erfc

import chlorfem
from chlorfem.constants import YEAR
from chlorfem.life import simulate
from chlorfem.physics import Field
from chlorfem.report.bundle import bundle_of
from chlorfem.report.run.fields import fields_part
from chlorfem.report.run.profiles import profiles_part
from chlorfem.report.run.steel import steel_part
from chlorfem.transport.model import Model

UNITS = {"O2": "mol/m^3", "time": "s", "added_time": "1", "points": "$<b>", "φ": "V"}


def oxygen(y, years):
    return -3 + 2 * y + years


def parts(record):
    return [steel_part(record), profiles_part(record), fields_part(record)]


@pytest.fixture(scope="module")
def solved():
    bars = [{"x": "50 mm", "y": y, "diameter": "20 mm"} for y in ("60 mm", "90 mm")]
    section = {"shape": "rectangle", "width": "100 mm", "height": "250 mm", "bars": bars}
    section |= {"material": "c", "sealed": ["left", "right", "top"]}
    case = plain_case(section=section, life="20 year", corrosion__threshold="0.4 % cement")
    return case, simulate(case, snapshots=[10 * YEAR])


@pytest.fixture(scope="module")
def folder(solved, tmp_path_factory):
    case, record = solved
    y = record.model.mesh.points[:, 1] * 1000
    snapshots = [
        replace(
            each,
            added={name: np.full(len(y), float(n)) for n, name in enumerate(UNITS)}
            | {"O2": oxygen(y, each.time / YEAR)},
        )
        for each in record.snapshots
    ]
    path = tmp_path_factory.mktemp("added")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Model, "units_of", lambda _, name: UNITS[name])
        bundle_of("run", case, parts(replace(record, snapshots=snapshots)), judged=False).save(path)
    return path


def test_the_arrays_hold_it_in_depth_over_the_section_and_at_the_bars(folder):
    data = chlorfem.open_results(folder).data
    assert data.profile_O2[1].values == pytest.approx(oxygen(data.depth.values, 10))
    assert data.field_O2[2].values == pytest.approx(oxygen(data.y.values, 20), abs=1e-4)
    nearest_the_face = np.array([50, 80])
    assert data.bar_O2.sel(profile_time=10).values == pytest.approx(oxygen(nearest_the_face, 10))
    assert {data[f"{group}_O2"].units for group in ("bar", "profile", "field")} == {"mol/m^3"}


def test_a_name_that_the_results_use_is_saved_under_another(folder):
    data = chlorfem.open_results(folder).data
    assert data.field_time.values.tolist() == [0, 10, 20]
    names = ("added_added_time", "added_time", "added_points", "φ")
    assert [float(data[f"field_{name}"].mean()) for name in names] == [1, 2, 3, 4]


def test_the_files_and_the_report_hold_it(folder):
    with (folder / "profiles.csv").open(encoding="utf-8-sig") as file:
        last = list(csv.DictReader(file))[-1]
    assert float(last["O2 (mol/m^3)"]) == pytest.approx(oxygen(float(last["depth_mm"]), 20))
    with meshio.xdmf.TimeSeriesReader(folder / "fields.xdmf") as reader:
        points, _ = reader.read_points_cells()
        years, at_nodes, _ = reader.read_data(1)
    assert at_nodes["O2"] == pytest.approx(oxygen(points[:, 1] * 1000, years), abs=1e-4)
    assert "The added field O2 over time" in (folder / "report.html").read_text("utf-8")


def test_it_is_plotted(folder):
    results, axes = chlorfem.open_results(folder), Figure().subplots(1, 3)
    depth, values = results.plot_profiles("O2", 10, ax=axes[0]).lines[0].get_data()
    assert values == pytest.approx(oxygen(depth, 10))
    years, values = results.plot_history("O2", "bar 2", ax=axes[1]).lines[0].get_data()
    assert values == pytest.approx(oxygen(80, years))
    levels = results.plot_map("O2", "start", ax=axes[2]).collections[0].levels
    assert levels[0] <= oxygen(0, 0) < oxygen(250, 0) <= levels[-1]
    assert axes[0].get_ylabel() == "O2 (mol/m³)"


def test_total_chloride_is_the_engines_own_whatever_the_binding_law_gives(solved):
    record = solved[1]
    snapshots = [
        replace(each, fields=each.fields._replace(total=np.full_like(each.fields.total, 2.0)))
        for each in record.snapshots
    ]
    for part in parts(replace(record, snapshots=snapshots))[1:]:
        (chloride,) = (x for x in part.variables if x.name.partition("_")[2] == "chloride")
        assert chloride.values == pytest.approx(100 * 2.0 / 400)


@needs_dolfinx
def test_a_solved_field_reaches_the_results_at_a_chosen_time():
    import ufl

    gas = Field("gas", flux=lambda u: -3e-12 * ufl.grad(u.gas), surface=8.0, units="mol/m^3")
    data = chlorfem.run(plain_case(life="10 year"), physics=[gas], times=["7 year"]).data
    exact = 8 * erfc(data.depth.values / 1000 / (2 * np.sqrt(3e-12 * 7 * YEAR)))
    assert data.profile_gas.sel(profile_time=7).values == pytest.approx(exact, abs=0.04)
    assert data.bar_gas.units == "mol/m^3"
