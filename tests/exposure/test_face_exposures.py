import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import erfc
from weather_fixtures import DAY, FLOWING, HOUR, MILD, YEAR, slab, surround

from chlorfem.errors import InputError
from chlorfem.exposure.boundary import CHLORIDE, CHLORIDE_TRANSFER
from chlorfem.exposure.cyclic_faces import Cycle
from chlorfem.life import simulate
from chlorfem.transport.engine import FREE

TIDE = {"kind": "tidal", "wet": "6 hour", "dry": "18 hour", "sea_temperature": "10 degC"}
WINTER = {"kind": "de-icing", "season": ["October", "February"]}
SERIES = {"times": [2, 4, 10], "time_unit": "year", "values": [1, 3, 2], "unit": "% cement"}


def top(times, moisture=FLOWING, **exposure):
    return surround(moisture, **MILD | exposure).faces["top"].conditions(np.array(times, float))


def test_a_tide_alternates_sea_and_closed_air():
    wet, dry = [283.15, 1, 6, 1e4, 1e-2, math.inf], [288.15, 0.7, 0, 7.75, 3e-7, 0]
    hours = np.array([0, 3, 6, 6.01, 24, 24.01]) * HOUR
    np.testing.assert_allclose(top(hours, **TIDE), [wet, wet, wet, dry, dry, wet])
    assert top([7 * HOUR], **TIDE, washing=True)[0, [CHLORIDE, CHLORIDE_TRANSFER]].tolist() == [
        0,
        math.inf,
    ]


def test_a_tide_repeats_with_the_weather_only_if_it_fits():
    assert surround(FLOWING, **MILD, **TIDE).faces["top"].period == DAY
    assert surround(FLOWING, weather="sample:miami", **TIDE).faces["top"].period == 365 * DAY
    lunar = TIDE | {"dry": "6.42 hour"}
    assert surround(FLOWING, weather="sample:miami", **lunar).faces["top"].period is None


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(360, 10**7), st.integers(360, 10**7), st.floats(0, 0.99), st.floats(0, 1000))
def test_a_cycle_changes_at_its_switches_and_nowhere_else(on, off, offset, years):
    cycle = Cycle(on + off, on, round(offset * (on + off)))
    switches = cycle.switches(1 + years * YEAR, 1 + years * YEAR + 3 * (on + off))
    at, after = cycle.is_on(switches), cycle.is_on(switches + 0.01)
    assert len(switches) >= 6
    assert (at != after).all() and (after[:-1] == at[1:]).all()
    assert np.diff(switches).tolist() == np.where(at[1:], on, off).tolist()


def test_winters_keep_to_the_calendar_of_the_weather():
    face = surround(weather="sample:sand-point", **WINTER).faces["top"]
    days = np.array([1, 59, 62, 272, 275, 365]) + 200 * 365
    assert face.conditions(days * DAY)[:, CHLORIDE].tolist() == [6, 6, 0, 0, 6, 6]


def test_salting_in_summer_is_queried():
    hot_new_year = {"temperature": {"min": "0 degC", "max": "20 degC", "high_from": 10}}
    assert "warmer" in surround(**MILD | hot_new_year, **WINTER).warnings[0]


def test_faces_take_what_they_do_not_set_and_share_equal_boundaries():
    same = surround(**MILD, faces={"top": {"chloride": "6 kg/m^3 solution"}}).faces
    assert same["top"] is same["bottom"]
    apart = surround(**MILD, heat_transfer="20 W/(m^2 K)", faces={"top": {"kind": "air"}}).faces
    rows = [apart[name].conditions(np.ones(1))[0, 2:].tolist() for name in ("top", "bottom")]
    assert rows == [[0, 20, 3e-7, 0], [6, 20, 3e-7, math.inf]]


def test_a_series_rises_from_zero_and_keeps_its_last_value():
    chloride = top(np.array([1, 3, 7, 40]) * YEAR, chloride=SERIES)[:, CHLORIDE]
    np.testing.assert_allclose(chloride, [0.005, 0.02, 0.025, 0.02])
    repeated = top(np.array([13, 15, 23]) * YEAR, chloride=SERIES | {"repeat": "12 year"})
    np.testing.assert_allclose(repeated[:, CHLORIDE], [0.0125, 0.02, 0.0175])


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Pile 3\nÂge (années);Chlorures (% ciment)\n10;2,0\n2;1,0\n3;\n4;3,0\n", {}),
        ("Cs,t\n1,730.5\n3,1461\n2,3652.5\n", {"time_unit": "day"}),
        ("Date,Cs\n2002-12-31 12:00,1\n2004-12-31,3\n2010-12-31 12:00,2", {"start": "2000-12-31"}),
    ],
)
def test_a_series_in_a_file_equals_the_listed_one(tmp_path, text, keys):
    (tmp_path / "cs.csv").write_text(text, "cp1252")
    in_file = {"file": str(tmp_path / "cs.csv"), "unit": "% cement"} | keys
    times = np.linspace(0, 12 * YEAR, 40)
    np.testing.assert_allclose(top(times, chloride=in_file), top(times, chloride=SERIES))


def test_a_file_on_another_basis_is_refused(tmp_path):
    (tmp_path / "cs.csv").write_text("years,chloride (% concrete)\n1,0.2\n2,0.3\n")
    with pytest.raises(InputError, match=r"chloride\.unit.*% concrete"):
        surround(**MILD, chloride={"file": str(tmp_path / "cs.csv"), "unit": "% cement"})


@pytest.mark.parametrize(
    ("keys", "overrides", "message"),
    [
        ({"faces": {"tpo": {}}}, {}, r'faces\.tpo: .*"top", "bottom"'),
        ({"wet": "6 hour"}, {}, r'exposure\.wet: .*set kind to "tidal"'),
        ({"faces": {"top": {"kind": "tidal"}}}, {}, r"faces\.top\.sea_temperature: is missing"),
        ({"chloride": None, "faces": {"top": {"kind": "air"}}}, {}, r'chloride: .*"bottom"'),
        ({"chloride": SERIES | {"times": [4, 2, 10]}}, {}, r"chloride\.times: must rise"),
        ({"faces": {"top": {"chloride": SERIES}}}, {"materials.opc.cement": None}, "opc.cement"),
        (TIDE, {"materials.opc.chloride.critical_humidity": 0.75}, r"moisture\.law: cannot"),
    ],
)
def test_a_bad_face_names_its_key(keys, overrides, message):
    with pytest.raises(InputError, match=message):
        surround(overrides=overrides, **MILD | keys)


def test_a_sealed_face_takes_no_exposure():
    with pytest.raises(InputError, match=r'section\.sealed.*"top"'):
        simulate(slab(overrides={"section.sealed": ["bottom"]}, **MILD, faces={"bottom": {}}))


def at_the_bar(case):
    return simulate(case).readings[-1, :, FREE].max()


def test_an_immersed_slab_is_saturated_whatever_the_air():
    keys = {"life": "5 year", "materials.opc.chloride.critical_humidity": 0.75}
    case = slab(overrides=keys, **MILD, kind="immersed", sea_temperature="10 degC")
    assert at_the_bar(case) == pytest.approx(6 * erfc(0.025 / (1e-11 * 5 * YEAR) ** 0.5), rel=5e-3)


def test_washed_winters_match_superposed_error_functions():
    case = slab(overrides={"life": "6 year"}, **MILD, **WINTER, washing=True)

    def step(since):
        return erfc(0.025 / np.sqrt(1e-11 * (6 - since) * YEAR)).sum()

    exact = 6 * (step(np.append(0, np.arange(6) + 9 / 12)) - step(np.arange(6) + 2 / 12))
    assert at_the_bar(case) == pytest.approx(exact, rel=0.01)
