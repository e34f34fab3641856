"""The error-function fit, its intervals, and the concrete that it hands to a case."""

import json
import tomllib

import numpy as np
import pytest
from core_files import ASTM, DEPTHS, YEAR, curve, layer_means, saved
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import chlorfem
from chlorfem.calibration.ageing import trend_of
from chlorfem.calibration.fit_intervals import reaches
from chlorfem.calibration.profile_fit import fit_profile
from chlorfem.cli import main
from chlorfem.tables.profiles import Profile

EDGES = np.array([0, 5, 10, 15, 20, 30, 40, 50, 65, 80])
CASE = {
    "format": 1,
    "life": "50 year",
    "section": {"shape": "slab", "thickness": "600 mm", "cover": "50 mm", "material": "old"},
    "materials": {
        "old": {
            "cement": "400 kg/m^3",
            "chloride": {
                "diffusivity": "3e-11 m^2/s",
                "activation_energy": "40 kJ/mol",
                "critical_humidity": 0.75,
                "binding": {"law": "linear", "alpha": 0.3},
            },
            "moisture": {"law": "ambient", "water_content": 0.13},
        }
    },
    "exposure": {"temperature": "8 degC", "humidity": 0.7, "chloride": "20 g/L"},
    "corrosion": {"threshold": "0.4 % cement"},
}


def layers(values, years=10.0, limit=0.0, edges=EDGES):
    top, bottom = edges[:-1] / 1e3, edges[1:] / 1e3
    return Profile("", top, bottom, np.maximum(values, limit), values < limit, years * YEAR)


def test_the_example_of_astm_c1556_gives_its_published_values(tmp_path, capsys):
    path = saved(tmp_path, "depth_mm,chloride", zip(DEPTHS, ASTM, strict=True))
    flags = ["--age", "365 day", "--initial", "0.085", "--skip", "1", "--out", str(tmp_path / "o")]
    with pytest.raises(SystemExit) as stop:
        main(["fit", str(path), *flags])
    assert stop.value.code == 0
    (found,) = json.loads((tmp_path / "o/summary.json").read_text())["profiles"]
    assert found["surface"] == pytest.approx(0.60484, abs=0.000005)
    assert found["diffusivity_m2_s"] == pytest.approx(4.8593e-13, abs=0.00005e-13)
    assert "--unit" in capsys.readouterr().out
    assert not (tmp_path / "o/fragment.toml").exists()
    assert chlorfem.open_results(tmp_path / "o").data.used.sum() == 12


@pytest.mark.parametrize("proportional", [False, True])
@pytest.mark.parametrize(
    ("edges", "limit", "initial"),
    [
        (np.arange(0, 61, 10), -np.inf, 0.1),
        (np.arange(0, 61, 5), -np.inf, 0.1),
        (EDGES, 0.25, 0.1),
        (EDGES, -np.inf, None),
    ],
    ids=["six", "twelve", "limit", "initial"],
)
def test_nine_in_ten_intervals_hold_the_truth(edges, limit, initial, proportional):
    random, exact = np.random.default_rng(1), layer_means(edges, 3.0, 1e-12, 10, 0.1)
    hits = []
    for _ in range(200):
        values = random.normal(exact, 0.06 * (exact if proportional else 1))
        fit = fit_profile(layers(values, limit=limit, edges=edges), initial)
        ends = np.array([fit.surface_interval, fit.diffusivity_interval])
        hits.append((ends[:, 0] < [3, 1e-12]) & (ends[:, 1] > [3, 1e-12]))
    assert all(170 <= count <= 190 for count in np.sum(hits, axis=0))


@pytest.mark.parametrize("count", [8, 300])
def test_the_interval_of_a_mean_is_students(count):
    values, ones = np.random.default_rng(0).normal(size=count), np.ones(count)
    (reach,) = reaches(ones[:, None], values - values.mean(), ones, ones > 0)
    assert reach == pytest.approx(stats.t(count - 1).ppf(0.95) * stats.sem(values), rel=0.03)


def test_nine_in_ten_intervals_hold_the_ageing_exponent():
    random, hits = np.random.default_rng(0), 0
    exact = {age: layer_means(EDGES, 3.0, 2e-12 * age**-0.4, age) + 0.2 for age in (3, 25)}
    for _ in range(200):
        cores = [layers(random.normal(values, 0.05), age) for age, values in exact.items()]
        trend = trend_of([fit_profile(core, 0.2) for core in cores])
        hits += abs(trend.exponent - 0.4) < trend.reach
    assert 170 <= hits <= 190


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.floats(0.01, 5000), st.floats(2e-13, 5e-12), st.floats(0, 0.2))
def test_exact_layers_give_back_their_parameters(surface, diffusivity, share):
    values = layer_means(EDGES, surface, diffusivity, 10, share * surface)
    fit = fit_profile(layers(values), share * surface)
    assert [fit.surface / surface, fit.diffusivity / diffusivity] == pytest.approx([1, 1], 1e-6)


def test_values_under_a_limit_give_the_greatest_likelihood():
    noisy = layer_means(EDGES, 3.0, 1e-12, 10) + np.random.default_rng(3).normal(0, 0.1, 9)
    core = layers(noisy, limit=0.3)
    fit = fit_profile(core, 0.0)

    def cost(x):
        law = stats.norm(layer_means(EDGES, x[0], x[1] * 1e-12, 10), fit.scatter)
        return -np.where(core.below, law.logcdf(0.3), law.logpdf(core.values)).sum()

    best = optimize.minimize(cost, [3, 1]).x
    assert [fit.surface, fit.diffusivity * 1e12] == pytest.approx(best, 1e-3)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([0.3] * 6, "flat"),
        ([0.1, 0.2, 0.3, 0.35, 0.4, 0.5], "rises"),
        ([0.31, 0.29, 0.3, 0.31, 0.29, 0.29], "too flat"),
        ([0.5, 0.1, 0.6, 0.1, 0.5, 0.1], "scatters"),
        ([0.9, 0, 0, 0, 0, 0], "too few points"),
        ([0.9, 0.5], "needs at least 3"),
        ([0.9, 0.5, "<0.1", "<0.1"], "needs at least 3"),
    ],
)
def test_a_profile_that_tells_no_diffusivity_gets_a_message(tmp_path, values, words):
    path = saved(tmp_path, "mm,Cl", zip(range(5, 65, 10), values, strict=False))
    with pytest.raises(chlorfem.InputError, match=words):
        chlorfem.fit(path, age="10 year", out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_one_bad_core_is_named_and_the_others_are_fitted(tmp_path):
    mm = np.arange(5, 65, 10)
    path = saved(tmp_path, "mm,good,bad", zip(mm, curve(mm, 2, 1e-12, 10), mm * 0 + 1, strict=True))
    summary = chlorfem.fit(path, age="10 year").summary
    assert [each["name"] for each in summary["profiles"]] == ["good"]
    assert summary["not_fitted"][0]["name"] == "bad"


def test_a_washed_zone_and_a_forgotten_initial_value_are_pointed_out(tmp_path):
    path = saved(tmp_path, "mm,Cl", zip(DEPTHS, ASTM, strict=True))
    assert "--skip" in str(chlorfem.fit(path, age="1 year", initial=0.085))
    assert "--initial" in str(chlorfem.fit(path, age="1 year", skip="1.5 mm"))
    assert "--initial" not in str(chlorfem.fit(path, age="1 year", skip=1, initial=0.085))


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"age": None}, "--age"),
        ({"age": "365"}, "--age"),
        ({"initial": "-1"}, "--initial"),
        ({"skip": "1.5"}, "--skip"),
        ({"ageing": "1.2"}, "--ageing"),
        ({"unit": "% concrete"}, "--unit"),
        ({"unit": "ppm cement"}, "--unit"),
        ({"column": "none"}, "--column"),
        (
            {"case": CASE | {"corrosion": {"threshold": "2 g/L"}}, "initial": 0.085},
            "corrosion.threshold",
        ),
    ],
)
def test_a_bad_option_is_named(tmp_path, options, key):
    path = saved(tmp_path, "mm,Cl (% cement)", zip(DEPTHS, ASTM, strict=True))
    with pytest.raises(chlorfem.InputError) as error:
        chlorfem.fit(path, **{"age": "1 year"} | options)
    assert error.value.key == key


def deep_merge(base, more):
    both = {key for key in more if isinstance(base.get(key), dict)}
    return base | more | {key: deep_merge(base[key], more[key]) for key in both}


@pytest.mark.parametrize(
    ("ages", "ageing", "exponent", "source"),
    [
        ([20], None, 0, "none"),
        ([20], "fly ash", 0.6, "fly-ash"),
        ([20], 0.7, 0.7, "given"),
        ([2, 10, 20], None, 0.35, "cores"),
    ],
)
def test_the_fitted_concrete_gives_back_the_profiles(tmp_path, ages, ageing, exponent, source):
    mm = np.array([2, 5, 10, 15, 20, 30, 40, 55, 70])
    measured = {age: curve(mm, 3, 1e-12 * (20 / age) ** exponent, age, 0.1) for age in ages}
    rows = [(age, *point) for age in ages for point in zip(mm, measured[age], strict=True)]
    path, out = saved(tmp_path, "age (years),mm,Cl (% cement)", rows), tmp_path / "out"
    fitted = chlorfem.fit(path, initial=0.1, ageing=ageing, case=CASE, out=out)
    concrete = fitted.summary["concrete"]
    assert concrete["ageing_source"] == source
    assert concrete["instantaneous_diffusivity_m2_s"] * 1e12 == pytest.approx(1 - exponent, 1e-4)
    assert ("No ageing is assumed" in str(fitted)) == (source == "none")
    by_hand = deep_merge(CASE, tomllib.loads((out / "fragment.toml").read_text()))
    for case in (by_hand, out / "case.toml"):
        solved = chlorfem.run(case).data.profile_chloride
        for age in ages:
            again = solved.sel(profile_time=age).interp(depth=mm)
            assert again.values == pytest.approx(measured[age], abs=0.005 * 3)


def test_a_wide_interval_stops_at_the_initial_value_and_an_unfitted_repair_is_named(tmp_path):
    rows = "0-10,2.1\n10-20,2.45\n20-35,1.62\n35-50,0.81\n50-65,0.33\n65-80,0.09\n"
    (path := tmp_path / "core.csv").write_text("Depth (mm),Chloride (% cement)\n" + rows)
    case = chlorfem.new("slab", tmp_path / "slab.toml")
    summary = chlorfem.fit(path, age="26 year", initial=0.05, case=case).summary
    lower, upper = summary["profiles"][0]["surface_interval"]
    assert lower == 0.05 < summary["profiles"][0]["surface"] < upper
    assert "still repairs with opc" in " ".join(summary["warnings"])
