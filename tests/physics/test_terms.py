"""Terms against closed forms, and against the compiled engine on the equivalent case."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erfc
from small_models import needs_dolfinx

ufl = pytest.importorskip("ufl")

from research_script import SLAB, SQUARE, SURFACE, WATER, YEAR, D, danckwerts, plain_case  # noqa: E402

import chlorfem  # noqa: E402
from chlorfem.errors import InputError  # noqa: E402
from chlorfem.laws import ops  # noqa: E402
from chlorfem.physics import Exchange, Field, Term  # noqa: E402

pytestmark = needs_dolfinx
grad = ufl.grad
DEPTHS = np.array([0.005, 0.015, 0.03])
REPAIR = {"when": "initiation", "behind_cover": "10 mm", "material": "plain"}
WEATHER = "examples/slab-weather.toml"


def sink(rate=1e-9):
    return Term("chloride", source=lambda u: -rate * u.water * u.free_chloride)


def initiation(rate):
    return brentq(lambda years: SURFACE * danckwerts(0.05, years * YEAR, rate) - 5, 1, 300)


def profile(case, overrides=None, physics=None, name="free_chloride", until=None, x=DEPTHS):
    with chlorfem.Simulation(case, overrides, physics=physics) as sim:
        sim.advance(until)
        return sim.at(name, x=x)


def test_a_run_with_a_sink_meets_its_tolerance_and_balances():
    summary = chlorfem.run(plain_case(SLAB), physics=[sink()]).summary
    assert summary["engine"] == "dolfinx"
    assert summary["initiation_years"] == pytest.approx(initiation(1e-9), rel=0.005)
    assert summary["error_estimate"] < 0.005
    assert summary["mass_balance_error"] < 1e-7


def test_drift_matches_ogata_and_banks_as_a_flux_and_as_a_source():
    speed, time = 5e-11, 10 * YEAR
    ahead, behind = ((DEPTHS + s * speed * time) / math.sqrt(4 * D * time) for s in (-1, 1))
    exact = SURFACE / 2 * (erfc(ahead) + np.exp(speed * DEPTHS / D) * erfc(behind))
    for drift in (
        Term("chloride", flux=lambda u: [speed * u.water * u.free_chloride]),
        Term("chloride", source=lambda u: -speed * u.water * grad(u.free_chloride)[0]),
    ):
        assert profile(plain_case(SLAB, "10 year"), physics=drift) == pytest.approx(exact, rel=3e-3)


def test_storage_counts_as_binding_on_every_basis_and_through_repairs():
    case = plain_case(
        SLAB, "80 year", repair={**REPAIR, "initial": {"chloride": "1 kg/m^3 solution"}}
    )
    case["materials"]["plain"]["cement"] = "400 kg/m^3"
    case["initial"] = {"chloride": "0.5 kg/m^3 solution"}
    case["exposure"]["chloride"], case["corrosion"]["threshold"] = "2 % cement", "0.5 % cement"
    held = Term("chloride", storage=lambda u: 0.3 * u.free_chloride / (1 + 0.1 * u.free_chloride))
    binding = {"law": "langmuir", "alpha": 0.3, "beta": "0.1 m^3/kg"}
    expected = chlorfem.run(case, {"materials.plain.chloride.binding": binding}).summary
    found = chlorfem.run(case, physics=held).summary
    assert len(expected["repair_years"]) > 1
    assert found["repair_years"] == pytest.approx(expected["repair_years"], rel=1e-3)


def test_a_term_applies_in_the_materials_that_it_names():
    case = plain_case(SLAB, "50 year", repair={**REPAIR, "material": "open"})
    case["materials"]["open"] = {"like": "plain"}
    more = Term(
        "chloride",
        flux=lambda u: -u.water * u.diffusion_coefficient * grad(u.free_chloride),
        materials="open",
    )
    doubled = {"materials.open.chloride.diffusivity": f"{2 * D} m^2/s"}
    expected = chlorfem.run(case, doubled).summary["repair_years"]
    assert len(expected) > 2
    assert chlorfem.run(case, physics=more).summary["repair_years"] == pytest.approx(expected, 2e-3)


def test_a_term_with_a_direction_turns_symmetry_off():
    sinking = Term("chloride", flux=lambda u: ufl.as_vector([0, -5e-12]) * u.free_chloride)
    with chlorfem.Simulation(plain_case(SQUARE, "5 year", refinement=0.5), physics=sinking) as sim:
        sim.advance()
        top, bottom, left, right = sim.at(
            "free_chloride", x=[0.1, 0.1, 0.02, 0.18], y=[0.18, 0.02, 0.1, 0.1]
        )
    assert top / bottom == pytest.approx(math.exp(5e-11 * 0.02 / D), rel=0.02)
    assert left == pytest.approx(right, rel=1e-3)


def test_steps_follow_a_source_that_varies_in_time():
    """The default steps grow to a year, and would meet this source at the same phase each time."""
    pace = 2 * math.pi / YEAR
    seasonal = Term("chloride", source=lambda u: 1e-9 * (1 + ufl.cos(pace * u.time)))
    time = 29.25 * YEAR
    exact = 1e-9 * (time + math.sin(pace * time) / pace) / WATER
    found = profile(plain_case(SLAB), physics=seasonal, until=time, x=0.39)
    assert found == pytest.approx(exact, rel=1e-3)


def test_a_root_of_chloride_is_solved_at_a_front():
    half = Term("chloride", source=lambda u: -1e-9 * u.water * ufl.sqrt(u.free_chloride))
    reach = math.sqrt(12 * D / 1e-9) * SURFACE**0.25  # the steady profile is a quartic
    found = profile(plain_case(SLAB, "900 year"), physics=half)
    assert found == pytest.approx(SURFACE * (1 - DEPTHS / reach) ** 4, rel=2e-3)


def test_a_field_with_the_equation_of_chloride_is_chloride_under_weather(request):
    twin = Field(
        "twin",
        storage=lambda u: u.water * u.twin,
        flux=lambda u: u.convection_diffusion(
            u.twin, u.water * u.diffusion_coefficient, u.convection * u.water_flux
        ),
        surface=20.0,
    )
    changes = {
        "materials.opc.chloride.binding": None,
        "exposure.chloride": "20 kg/m^3 solution",
        "life": "10 day",
    }
    case, x = request.config.rootpath / WEATHER, np.array([2e-4, 1e-3, 2e-3])
    with chlorfem.Simulation(case, changes, physics=twin) as sim:
        sim.advance()
        assert sim.at("twin", x=x) == pytest.approx(sim.at("free_chloride", x=x), rel=1e-3)
        assert sim.at("twin", x=x) == pytest.approx(profile(case, changes, x=x), rel=5e-3)


def wet_case(life):
    case = plain_case({"shape": "slab", "thickness": "200 mm", "cover": "50 mm"}, life)
    case["materials"]["plain"] |= {
        "density": "2400 kg/m^3",
        "heat": {"conductivity": "2 W/(m K)", "specific_heat": "1000 J/(kg K)"},
        "moisture": {
            "law": "python",
            "isotherm": lambda h, T: 0.1 * h,
            "flux": lambda h, T: (1e-10, 0.0),
        },
    }
    case["exposure"] |= {
        "humidity": 0.9,
        "heat_transfer": "10 W/(m^2 K)",
        "moisture_transfer": "1e-6 m/s",
    }
    return case


def test_heat_and_moisture_follow_terms_that_read_a_field():
    """A steady field of one heats and dries the slab evenly, which gives parabolas."""
    physics = [
        Field("fuel", storage=0, flux=lambda u: -grad(u.fuel), surface=Exchange(5.0, 1.0)),
        Term("heat", source=lambda u: 1000 * u.fuel),
        Term("moisture", source=lambda u: -2e-9 * u.fuel),
    ]
    with chlorfem.Simulation(wet_case("5 year"), physics=physics) as sim:
        sim.advance()
        assert sim.at("temperature", x=0.1) - 293 == pytest.approx(100 / 10 + 10 / 4, rel=1e-3)
        assert 0.9 - sim.at("humidity", x=0.1) == pytest.approx(2e-4 + 0.1, rel=1e-3)


def test_chloride_rides_on_the_water_that_a_term_moves():
    case = wet_case("1 year")
    case["initial"] = {"chloride": "20 kg/m^3 solution", "humidity": 0.5}
    faster = Term("moisture", flux=lambda u: -2e-10 * u.humidity * grad(u.humidity))
    assert profile(case, physics=faster, until="30 day") == pytest.approx(20, rel=1e-4)


def test_slow_binding_is_a_field_that_stores_chloride():
    """Binding far faster than diffusion is the linear isotherm."""
    physics = [
        Field("held", source=lambda u: 1e-5 * (0.3 * u.free_chloride - u.held), units="kg/m^3"),
        Term("chloride", storage=lambda u: u.held),
    ]
    case = plain_case(SLAB)
    case["exposure"]["chloride"] = "8 kg/m^3 concrete"
    exact = 8 * erfc(DEPTHS / math.sqrt(4 * D / 4 * 30 * YEAR))
    assert profile(case, physics=physics, name="total_chloride") == pytest.approx(exact, rel=3e-3)


def test_a_law_reads_a_field_by_the_name_of_its_argument():
    def factor(h, T, w, cracking):
        return 1 + cracking

    growing = Field("cracking", source=0.1 / YEAR)  # so D t becomes D (t + 0.05 t²)
    found = profile(
        plain_case(SLAB, "20 year"), {"materials.plain.chloride.factor": factor}, growing
    )
    assert found == pytest.approx(SURFACE * erfc(DEPTHS / math.sqrt(4 * D * 40 * YEAR)), rel=2e-3)


def test_a_repair_renews_a_field_in_its_own_concrete():
    age = Field("age", source=1 / YEAR, initial=3.0, renewed=0.5, units="year")
    case = plain_case(SLAB, "10 year", repair={**REPAIR, "when": ["4 year"]})
    assert profile(case, physics=age, name="age", x=[0.02, 0.2]) == pytest.approx([6.5, 13])


@pytest.mark.parametrize("own", [False, True])
def test_binding_follows_temperature(own):
    def binding(C, T):
        return 0.4 * C * ops.exp(2e4 / 8.314462618 * (1 / T - 1 / 296))

    key, alpha = "materials.plain.chloride", binding(1.0, 313.0)
    changes = {"exposure.temperature": "313 K", f"{key}.binding": binding}
    if not own:
        changes[f"{key}.binding"] = {"law": "linear", "alpha": 0.4}
        changes[f"{key}.binding_energy"] = "20 kJ/mol"
    free = SURFACE * erfc(DEPTHS / math.sqrt(4 * D * WATER / (WATER + alpha) * 30 * YEAR))
    found = profile(plain_case(SLAB), changes, name="bound_chloride")
    assert found == pytest.approx(alpha * free, rel=3e-3)
    with pytest.raises(InputError, match="effect of temperature on binding"):
        chlorfem.run(plain_case(SLAB), changes, engine="compiled")


def test_a_saved_simulation_keeps_its_fields(tmp_path):
    physics = [
        Field("oxygen", flux=lambda u: -1e-11 * grad(u.oxygen), surface=1.0),
        Term("chloride", source=lambda u: -1e-10 * u.oxygen * u.free_chloride),
        Term("chloride", storage=lambda u: 1e-10 * u.time * u.free_chloride),
    ]
    found = []
    for restored in (False, True):
        with chlorfem.Simulation(plain_case(SLAB), physics=physics) as sim:
            if restored:
                sim.restore(tmp_path / "state.npz")
            else:
                sim.advance("10 year")
                sim.save(tmp_path / "state.npz")
            sim.advance()
            found.append([sim.at(name, x=DEPTHS) for name in ("oxygen", "total_chloride")])
    assert np.array(found[1]) == pytest.approx(np.array(found[0]), rel=1e-5)


def test_a_case_file_names_a_term_and_samples_its_parameter(tmp_path):
    (tmp_path / "decay.py").write_text(
        "from chlorfem.physics import Term\n"
        "def decay(rate):\n"
        "    return Term('chloride', source=lambda u: -rate * u.water * u.free_chloride)\n"
    )
    table = {"file": tmp_path / "decay.py", "function": "decay", "parameters": {"rate": 1e-9}}
    rates = [2e-10, 6e-10, 1e-9]
    results = chlorfem.sample(
        plain_case(SLAB, physics=[table]), inputs={"physics.0.parameters.rate": rates}, workers=1
    )
    assert results.summary["engine"] == "dolfinx"
    years = results.data["initiation"].values
    assert years == pytest.approx([initiation(each) for each in rates], rel=0.005)


def test_saved_samples_are_not_reused_for_another_term(tmp_path):
    given = {"inputs": {"section.cover": [0.04, 0.05]}, "out": tmp_path, "workers": 1}
    chlorfem.sample(plain_case(SLAB), physics=sink(1e-9), **given)
    with pytest.raises(InputError, match="samples of another case"):
        chlorfem.sample(plain_case(SLAB), physics=sink(2e-10), **given)


def test_a_plan_carries_a_field_through_its_repairs():
    """With a field that is always one, the term doubles the diffusion coefficient."""
    physics = [
        Field("one", initial=1.0),
        Term("chloride", flux=lambda u: -u.one * WATER * D * grad(u.free_chloride)),
    ]
    case = plain_case(SLAB, "20 year", repair=REPAIR, tolerance=0.05)
    given = {"inputs": {"section.cover": [0.045, 0.05] * 3}, "risk": 0.4, "workers": 1}
    doubled = {"materials.plain.chloride.diffusivity": f"{2 * D} m^2/s"}
    expected = chlorfem.plan(case, doubled, least_cover=False, **given).summary["repair_years"]
    found = chlorfem.plan(case, physics=physics, least_cover=False, **given).summary["repair_years"]
    assert len(expected) > 1
    assert found == pytest.approx(expected, rel=0.01)
