"""Laws written by the user: two published benchmarks, and what happens when a law is wrong."""

import math

import numpy as np
import pytest
from example_cases import ENGINES, needs_dolfinx, plain_case, profile, simulate_example
from scipy.special import erfcinv

from chlorfem.constants import DAY, HOUR, YEAR
from chlorfem.errors import InputError
from chlorfem.life import simulate
from chlorfem.transport.setup import check_model

ERFC_TIME = (0.05 / (2 * erfcinv(0.2))) ** 2 / 1e-12
WATER_DEPTHS = [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.10]
HEAT_DEPTHS = [0.5, 1, 1.5, 2, 2.5, 3, 4, 5]
EN_15026 = {
    7: (
        [52.4, 43.4, 42.9, 42.9, 42.9, 42.9, 42.9, 42.9],
        [26.64, 23.84, 21.91, 20.82, 20.30, 20.09, 20.01, 20.00],
    ),
    30: (
        [83.1, 53.3, 45.7, 43.6, 43.0, 42.9, 42.9, 42.9],
        [28.35, 26.75, 25.29, 24.01, 22.93, 22.07, 20.92, 20.35],
    ),
    365: (
        [119.7, 106.6, 90.8, 75.7, 64.9, 57.8, 50.0, 46.3],
        [29.54, 29.06, 28.58, 28.11, 27.64, 27.19, 26.30, 25.47],
    ),
}


def water_at(record, years, depths):
    law = record.model.concretes["wall"].moisture.water
    return 1000 * law(profile(record, years, depths, "humidity"), 293.15)


@pytest.mark.parametrize("engine", ENGINES)
def test_en_15026_is_met(engine):
    record = simulate_example(
        "own-laws/en15026", {"engine": engine}, [days * DAY / YEAR for days in EN_15026]
    )
    for days, (water, celsius) in EN_15026.items():
        years = days * DAY / YEAR
        assert water_at(record, years, WATER_DEPTHS) == pytest.approx(water, rel=0.025)
        found = profile(record, years, HEAT_DEPTHS, "temperature") - 273.15
        assert found == pytest.approx(celsius, rel=0.01)


@pytest.mark.parametrize("engine", ENGINES)
def test_hamstad_2_is_met(engine):
    record = simulate_example("own-laws/hamstad2", {"engine": engine})
    found = water_at(record, 1000 * HOUR / YEAR, [0.02, 0.05, 0.10, 0.15, 0.18])
    assert found == pytest.approx([34.84, 54.41, 69.46, 59.07, 43.13], rel=0.01)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("key", "law", "slower"),
    [
        ("chloride__binding", lambda free: 0.05 * free, 1.5),
        ("chloride__factor", lambda h, temperature, w: 20 * w, 0.5),
        ("chloride__concentration_effect", lambda free, w: 8 * w, 1.25),
    ],
    ids=["binding", "factor", "concentration"],
)
def test_a_function_passed_from_python_scales_the_service_life(key, law, slower, engine):
    case = plain_case(engine=engine, **{f"materials__c__{key}": law})
    assert simulate(case).initiation == pytest.approx(slower * ERFC_TIME, rel=0.003)


def test_an_edited_file_is_read_again(tmp_path):
    file, found = tmp_path / "law.py", []
    for alpha in (0.01, 0.05):
        file.write_text(f"def bound(free):\n    return {alpha} * free\n")
        law = {"file": str(file), "function": "bound"}
        found.append(simulate(plain_case(materials__c__chloride__binding=law)).initiation)
    assert found == pytest.approx([1.1 * ERFC_TIME, 1.5 * ERFC_TIME], rel=0.003)


@pytest.mark.parametrize(
    ("key", "law", "words"),
    [
        ("chloride__binding", lambda free: 1 + free, "zero at C = 0"),
        ("chloride__binding", lambda free: math.sqrt(free), "chlorfem.laws.ops"),
        ("chloride__binding", lambda: 0, "TypeError"),
        ("chloride__factor", lambda h, t, w: 1 / (1 - h), "not finite"),
        ("chloride__factor", lambda h, t, w: "fast", "must give"),
        ("moisture__isotherm", lambda h, t: 120 * h, "between 0 and 1"),
        ("moisture__isotherm", lambda h, t: 0.2 - 0.1 * h, "never falling"),
    ],
)
def test_a_wrong_law_is_refused_by_its_key_before_solving(key, law, words):
    with pytest.raises(InputError, match=words) as caught:
        check_model(plain_case(**{f"materials__c__{key}": law}))
    assert caught.value.key == "materials.c." + key.replace("__", ".")


@pytest.mark.parametrize(
    ("source", "words"),
    [("def bind(c):\n    return c\n", 'Did you mean "bind"'), ("def (", "SyntaxError")],
)
def test_a_file_without_the_function_says_so(tmp_path, source, words):
    (tmp_path / "law.py").write_text(source)
    law = {"file": str(tmp_path / "law.py"), "function": "binds"}
    with pytest.raises(InputError, match=words):
        check_model(plain_case(materials__c__chloride__binding=law))


@needs_dolfinx
def test_a_law_that_only_numpy_can_read_gets_a_message_from_dolfinx():
    case = plain_case(engine="dolfinx", materials__c__chloride__binding=lambda c: np.log1p(c))
    with pytest.raises(InputError, match=r"chlorfem\.laws\.ops"):
        simulate(case)
