import math

import pytest
from example_cases import EXAMPLES, example
from hypothesis import given, settings
from hypothesis import strategies as st

from chlorfem.case import load_case
from chlorfem.case.chloride_content import parse_amount
from chlorfem.case.overrides import parse_settings
from chlorfem.case.schema.fatigue import Fatigue
from chlorfem.errors import InputError

SLAB = (EXAMPLES / "slab-repairs.toml").read_text(encoding="utf-8")
DIFFUSIVITY = "materials.opc.chloride.diffusivity"


def value_at(case, key):
    for part in key.split("."):
        case = case[part] if isinstance(case, dict) else getattr(case, part)
    return case


@pytest.mark.parametrize(
    ("key", "text", "si"),
    [
        ("section.cover", "5 cm", 0.05),
        ("section.cover", "2 in", 0.0508),
        ("section.cover", "45mm", 0.045),
        ("life", "2 years", 2 * 365.25 * 86400),
        ("life", "2 y", 2 * 365.25 * 86400),
        ("exposure.temperature", "59 degF", 288.15),
        ("exposure.temperature", "15 °C", 288.15),
        ("exposure.temperature", "−5 degC", 268.15),
        ("exposure.humidity", "70 %", 0.7),
        ("exposure.heat_transfer", "8 W/(m^2 degC)", 8),
        ("exposure.heat_transfer", "8 W/m²K", 8),
        (DIFFUSIVITY, "3e-11 m2.s-1", 3e-11),
        (DIFFUSIVITY, "3e-11 m²/s", 3e-11),
        (DIFFUSIVITY, "3e-11 m2/s", 3e-11),
        (DIFFUSIVITY, "3E-11 m2 s-1", 3e-11),
        (DIFFUSIVITY, "31.5576 mm^2/year", 1e-12),
    ],
)
def test_any_compatible_spelling_gives_the_si_value(key, text, si):
    assert value_at(example("slab-repairs", {key: text}), key) == pytest.approx(si, 1e-9, 0)


@pytest.mark.parametrize(
    ("text", "value", "per", "free"),
    [
        ("6 kg/m^3 solution", 6, "solution", True),
        ("6 g/L", 6, "solution", True),
        ("0.5 mol/L", 17.7265, "solution", True),
        ("2 kg/m3 concrete", 2, "volume", False),
        ("100 mol/m^3 concrete", 3.5453, "volume", False),
        ("0.4 % cement", 0.004, "cement", False),
        ("0.4% of cement free", 0.004, "cement", True),
        ("0.05 % concrete", 0.0005, "concrete", False),
    ],
)
def test_chloride_amounts_name_their_basis(text, value, per, free):
    amount = parse_amount(text)
    assert (amount.value, amount.basis.per, amount.basis.free) == (pytest.approx(value), per, free)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("section.cover", 50, '"50 mm"'),
        ("section.cover", "-5 mm", "at least"),
        ("section.cover", "5 kg", "wrong kind of unit"),
        ("section.cover", "4,5 cm", "decimal point"),
        ("section.cover", "nan mm", "not a number"),
        ("section.cover", "1 m**9**9**9", "not a known unit"),
        ("section.covr", "5 mm", 'Did you mean "cover"'),
        ("section.shape", "slap", 'Did you mean "slab"'),
        ("section.material", "opx", 'Did you mean "opc"'),
        ("exposure.temperature", "15 K", "at least"),
        ("exposure.temperature", "15 C", "degC"),
        ("exposure.humidity", 70, "at most 1"),
        ("exposure.humidity", "40 deg", "wrong kind of unit"),
        ("exposure.chloride", "6 kg/m^3", "basis"),
        ("exposure.chloride", "0.5 %", "basis"),
        ("corrosion.threshold", 0.4, "basis"),
        ("corrosion.threshold", "0 g/L", "above zero"),
        ("repair.when", ["20 year", "10 year"], "in order"),
        ("repair.every", "1 day", "limit"),
        ("life", "5000 year", "at most"),
        ("format", 2, "Upgrade"),
        ("materials.opc.like", "opc", "circular reference"),
    ],
)
def test_a_wrong_value_names_the_file_the_key_and_the_fix(key, value, words):
    with pytest.raises(InputError) as caught:
        example("slab-repairs", {key: value})
    assert caught.value.source.endswith("slab-repairs.toml")
    assert caught.value.key == key
    assert words in caught.value.problem


@pytest.mark.parametrize("text", ["500 /day", "500 cycles/day", "500 per day", "3500 cycle/week"])
def test_a_cycle_of_load_counts_as_one(text):
    fatigue = Fatigue.model_validate({"frequency": text, "cyclic_moment": "100 kNm"})
    assert (*fatigue.frequency, fatigue.cyclic_moment) == pytest.approx((500 / 86400, 1e5))


def test_an_angle_means_the_same_with_its_unit_as_without():
    directions = [90, "90 deg", "90°", f"{math.pi / 2} rad"]
    case = example("beam-capacity", {"capacity.directions": directions})
    assert case.capacity.directions == pytest.approx([90] * 4)
    source = {"file": "slab-repairs.toml", "latitude": "48.4°", "longitude": "-4.5 deg"}
    weather = example("slab-repairs", {"exposure.weather": source}).exposure.weather
    assert (weather.latitude, weather.longitude) == (48.4, -4.5)
    wave = {"mean": 0.7, "amplitudes": [0.1, 0.1], "phases": [math.pi, "180 deg"]}
    humidity = example("slab-repairs", {"exposure.humidity": wave}).exposure.humidity
    assert humidity.phases == pytest.approx([math.pi] * 2)


def test_endless_repairs_are_refused_before_they_are_listed():
    seen = {"age": "20 year", "found": "cracking", "error": 0.1}
    keys = {"observations.inspections": [seen], "corrosion.propagation": "6 year"}
    with pytest.raises(InputError, match="the limit is 200"):
        example("slab-repairs", keys | {"repair.every": "1 ms"})


def test_a_basis_asks_for_the_mass_that_it_needs():
    with pytest.raises(InputError, match=r"materials\.mix\.cement"):
        example("slab-life365", {"corrosion.threshold": "0.4 % cement"})


def test_a_material_like_another_takes_every_key_that_it_does_not_set():
    case = example("column-risk", {"materials.opc.chloride.ageing_exponent": 0.3})
    chloride = case.materials["shotcrete"].chloride
    assert (chloride.diffusivity, chloride.ageing_exponent) == (2.5e-11, 0.3)


def test_settings_are_toml_values_or_bare_text():
    settings = ["section.cover=60 mm", "exposure.humidity=0.8", 'repair.when=["5 year"]']
    assert list(parse_settings(settings).values()) == ["60 mm", 0.8, ["5 year"]]


def test_setting_a_key_replaces_its_alternative():
    repair = example(
        "slab-repairs", {"repair.every": "9 year", "repair.behind_cover": "0 mm"}
    ).repair
    assert (repair.when, repair.depth) == (None, None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_file_saved_by_another_editor_is_the_same_case(tmp_path, encoding, ending):
    (tmp_path / "case.toml").write_bytes(SLAB.replace("\n", ending).encode(encoding))
    assert dict(load_case(tmp_path / "case.toml")) == dict(example("slab-repairs"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SLAB.replace('"50 mm"', "50 mm").encode(), "in quotes"),
        (SLAB.replace('"50 mm"', "“50 mm”").encode(), "straight quotes"),
        (SLAB.replace("0.7\n", "0,7\n").encode(), "decimal point"),
        (SLAB.replace("15 degC", "15 °C").encode("cp1252"), "UTF-8"),
        (b"", "format = 1"),
        (b"#" * 3_000_000, "too large"),
        (f"format = 1\n[{'.'.join('a' * 900)}]".encode(), "too deep"),
    ],
    ids=["unquoted", "curly", "comma", "code page", "empty", "huge", "deep"],
)
def test_a_broken_file_names_the_cause(tmp_path, content, words):
    (tmp_path / "case.toml").write_bytes(content)
    with pytest.raises(InputError, match=words):
        load_case(tmp_path / "case.toml")


KEYS = ["life", "section", "section.sealed", "materials", "materials.opc.moisture", "exposure"]
KEYS += ["repair.when", "repair.material", "initial.chloride", "exposure.chloride", DIFFUSIVITY]
LEAVES = st.one_of(st.floats(), st.integers(), st.booleans(), st.text(min_size=1, max_size=12))
NAMES = st.sampled_from(["law", "like", "shape", "value", "profile", "monthly", "x"])
VALUES = st.recursive(
    LEAVES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner, max_size=2)
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.sampled_from(KEYS), VALUES)
def test_any_value_gives_a_case_or_an_error_with_a_key(key, value):
    try:
        case = example("slab-repairs", {key: value})
    except InputError as error:
        assert error.key
    else:
        assert case.life > 0
