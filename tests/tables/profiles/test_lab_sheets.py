"""Which columns of a laboratory's sheet are used, and what is said of those that cannot be."""

import json
import re
import zipfile
from itertools import product

import numpy as np
import openpyxl
import pytest
from core_files import YEAR, curve, layer_means, saved
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit

import chlorfem
from chlorfem import InputError
from chlorfem.case.schema.observations import Cores
from chlorfem.cli import main
from chlorfem.tables.profiles import read_profiles

MM, A, B = [5, 15, 25, 35], [1.2, 0.7, 0.3, 0.1], [0.9, 0.5, 0.2, 0.05]
NO_SAVED_VALUE = "formulas with no saved value"


def found(summary):
    return {e["name"]: [e["surface"], e["diffusivity_m2_s"] * 1e12] for e in summary["profiles"]}


def workbook(folder, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def with_saved_values(path, values):
    """As a spreadsheet program saves it, with each formula's result beside it."""
    results = iter(values)

    def filled(match):
        value = next(results)
        kind = ' t="str"' * isinstance(value, str)
        return f'<c r="{match[1]}"{kind}>{match[2]}<v>{value}</v>'

    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    with zipfile.ZipFile(path, "w") as new:
        for name, text in parts.items():
            new.writestr(name, re.sub(r'<c r="(\w+)">(<f>[^<]*</f>)<v ?(/>|></v>)', filled, text))
    return path


def titration(folder):
    rows = [
        (mm, 2 + 4 * cl, f"=(B{at}-2)/4") for at, mm, cl in zip(range(2, 6), MM, A, strict=True)
    ]
    return workbook(folder, ("Depth (mm)", "AgNO3 (mL)", "Chloride (% cement)"), *rows)


def test_formulas_are_named_until_the_workbook_holds_their_values(tmp_path):
    with pytest.raises(InputError, match=f"{NO_SAVED_VALUE}.*Chloride.*C2, C3, C4, C5"):
        chlorfem.fit(titration(tmp_path), age="10 year")
    with pytest.raises(InputError, match=NO_SAVED_VALUE):
        read_profiles(with_saved_values(titration(tmp_path), [0] * 4))
    (core,) = read_profiles(with_saved_values(titration(tmp_path), [*A[:3], ""])).cores
    assert list(core.values) == A[:3]


@pytest.mark.parametrize("index", range(4))
def test_one_formula_in_any_column_that_is_used_is_refused(tmp_path, index):
    rows = [["N", 9, mm, cl] for mm, cl in zip(MM, A, strict=True)]
    rows[2][index] = "=1+1"
    with pytest.raises(InputError, match=f"{NO_SAVED_VALUE}.*{'ABCD'[index]}4"):
        read_profiles(workbook(tmp_path, ("Core", "Age (years)", "mm", "Cl"), *rows))


def test_formulas_that_the_fit_does_not_use_are_only_reported(tmp_path):
    rows = [(mm, cl, "=1+1") for mm, cl in zip(MM, A, strict=True)]
    read = read_profiles(
        workbook(tmp_path, ("mm", "Cl", "Check"), *rows, ("Mean", "=AVERAGE(B2:B5)"))
    )
    assert list(read.cores[0].values) == A
    assert "C2, C3, C4, C5, B6" in read.notes[-1]


def test_a_titrant_is_never_taken_for_chloride(tmp_path):
    with pytest.raises(InputError, match="no chloride values") as error:
        read_profiles(saved(tmp_path, "mm,AgNO3 (mL),Cl", zip(MM, A, [""] * 4, strict=True)))
    assert error.value.key == "column"


def test_two_columns_name_the_cores_of_a_table_in_order_of_depth(tmp_path):
    truth = {
        "OPC, Wet": [0.6, 9],
        "OPC, Air": [0.7, 12],
        "Slag, Wet": [0.9, 2],
        "Slag, Air": [0.8, 3],
    }
    rows = [
        (*name.split(", "), 90, mm, round(curve(mm, surface, d * 1e-12, 90 / 365.25), 4))
        for mm in (1, 3, 5, 8, 11, 15)
        for name, (surface, d) in truth.items()
    ]
    header = "Binder,Condition,Exposure_Days,Depth_mm,Chloride_Mass_Pct"
    results = chlorfem.fit(saved(tmp_path, header, rows))
    assert found(results.summary) == {k: pytest.approx(v, rel=1e-3) for k, v in truth.items()}
    assert results.summary["columns"]["core"] == ["Binder", "Condition"]
    assert '"Binder", "Condition" for the names of cores' in str(results)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.lists(
        st.sampled_from(["Pier", "Curing", "w/c", "Core", "Side"]),
        min_size=1,
        max_size=3,
        unique=True,
    ),
    st.randoms(use_true_random=False),
)
def test_cores_are_separated_in_any_order_of_rows_and_columns(tmp_path_factory, names, random):
    labels = [("0.4", "0.5") if name == "w/c" else ("left", "right") for name in names]
    truth = {key: [n + value for value in A] for n, key in enumerate(product(*labels))}
    rows = [(*key, mm, cl) for key, own in truth.items() for mm, cl in zip(MM, own, strict=True)]
    random.shuffle(rows)
    order = random.sample(range(len(names) + 2), len(names) + 2)
    header = ",".join([*names, "mm", "Cl"][at] for at in order)
    path = saved(
        tmp_path_factory.getbasetemp(), header, ([row[at] for at in order] for row in rows)
    )
    assert sorted(list(core.values) for core in read_profiles(path).cores) == sorted(truth.values())


def test_cores_at_different_depths_are_separated_and_the_zones_of_one_are_not(tmp_path):
    rows = [("PQ"[at % 2], 5 * at + 2, 9 - at) for at in range(8)]
    path = saved(tmp_path, "Pile,mm,Cl", rows)
    assert [core.name for core in read_profiles(path).cores] == ["P", "Q"]
    assert len(read_profiles(path, core_column="").cores) == 1
    rows = [("outer" if at < 4 else "inner", 5 * at + 2, 9 - at) for at in range(8)]
    assert len(read_profiles(saved(tmp_path, "Part,mm,Cl", rows)).cores) == 1


def test_a_name_that_is_typed_two_ways_is_one_core_and_a_total_is_none(tmp_path):
    names = ["pier 1.", "Pier 1", "Pier  1", "Pier 1", *"aaaaAAAA"]
    rows = [*zip(names, MM * 3, A + B + A, strict=True), ("Total", 240, 6.25)]
    cores = read_profiles(saved(tmp_path, "Pile,mm,Cl", rows)).cores
    assert {core.name: list(core.values) for core in cores} == {"Pier 1": A, "a": B, "A": A}


def test_depths_that_repeat_with_no_name_are_reported(tmp_path):
    rows = [(mm, cl) for mm, *both in zip(MM, A, B, strict=True) for cl in both]
    assert "--core-column" in read_profiles(saved(tmp_path, "mm,Cl", rows)).notes[0]


def test_clean_steep_profiles_are_fitted_with_a_caveat(tmp_path):
    inches = np.array([0.125, 0.375, 0.75, 1.5])
    piles = [
        [6.1, 1.3, 0.28, 0.08],
        [3.9, 0.8, 0.3, 0.12],
        [30, 17, 7.4, 0.5],
        [26, 16.5, 8.6, 1.1],
    ]
    rows = [
        (f"P{n}", 12, *point)
        for n, own in enumerate(piles)
        for point in zip(inches, own, strict=True)
    ]
    results = chlorfem.fit(saved(tmp_path, "Core,Age (years),Depth (in),Chloride (pcy)", rows))
    for own, fit in zip(piles, found(results.summary).values(), strict=True):
        best, _ = curve_fit(
            lambda mm, s, d: curve(mm, s, d * 1e-12, 12), 25.4 * inches, own, [own[0], 0.1]
        )
        assert fit == pytest.approx(best, rel=1e-3)
    apparent = results.summary["concrete"]["apparent_diffusivity_m2_s"]
    assert apparent == pytest.approx(1.31e-13, rel=4e-3, abs=0)
    assert re.search(r'so few layers.*"P0", "P1"\.', str(results))


def test_an_exact_profile_that_falls_a_hundredfold_in_a_layer_is_fitted(tmp_path):
    path = saved(tmp_path, "mm,Cl", zip(MM, curve(MM, 4, 3.5e-14, 10).round(5), strict=True))
    results = chlorfem.fit(path, age="10 year")
    assert found(results.summary)["core"] == pytest.approx([4, 0.035], rel=2e-3)
    assert "only a rough guide" in str(results)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("mm,Core A,Core B", "{0},{1},1"),
        ("mm,Core A,Core B", "{0},{1},"),
        ("mm,Core A (%),Core B (ppm)", "{0},{1},{0}"),
        ("Core,mm,Cl", "A,{0},{1}\nB,{0},n.d."),
    ],
)
def test_a_core_that_is_left_out_reaches_the_headline(tmp_path, header, form):
    rows = [[form.format(mm, curve(mm, 2, 1e-12, 10))] for mm in range(5, 65, 10)]
    results = chlorfem.fit(saved(tmp_path, header, rows), age="10 year")
    assert list(found(results.summary).values()) == [pytest.approx([2, 1])]
    assert "only a rough guide: a core is left out" in str(results)


def test_a_second_basis_of_one_core_is_no_core_left_out(tmp_path):
    path = saved(tmp_path, "mm,Cl (% cement),Cl (% concrete)", zip(MM, A, B, strict=True))
    read = read_profiles(path)
    assert "left out of the fit" not in " ".join(read.notes)
    assert read.columns["chloride"] == ["Cl (% cement)"]


def test_the_only_length_beside_the_chloride_is_the_depth(tmp_path):
    mm = np.array([0.5, 1.5, 3, 4.5, 6, 8, 10])
    values = curve(mm, 0.8, 4e-12, 60 / 365.25).round(4)
    path = saved(tmp_path, "x_mm_total,chlorures_total", zip(mm, values, strict=True))
    fitted = found(chlorfem.fit(path, age="60 day").summary)
    assert fitted == {"core": pytest.approx([0.8, 4], rel=1e-3)}
    path = saved(tmp_path, "Layer,x_mm_total,Cl", zip(range(1, 5), MM, A, strict=True))
    assert read_profiles(path).columns["depth"] == ["x_mm_total"]


@pytest.mark.parametrize("header", ["p,q,Cl", "u_mm_x,v_mm_x,Cl", "Crack width (mm),q,Cl"])
def test_a_depth_that_cannot_be_identified_is_asked_for(tmp_path, header):
    path = saved(tmp_path, header, zip([9, 2, 7, 4], MM, A, strict=True))
    with pytest.raises(InputError) as error:
        read_profiles(path)
    assert error.value.key == "depth_column"
    assert read_profiles(path, depth_column=2, depth_unit="mm").cores[
        0
    ].depth * 1e3 == pytest.approx(MM)


def test_ages_with_no_unit_take_that_of_the_age_given_or_ask(tmp_path):
    def sheet(*ages):
        mm = (5, 15, 25, 35, 50)
        rows = [("A", age, x, round(curve(x, 0.5, 1e-12, age), 4)) for age in ages for x in mm]
        return saved(tmp_path, "Core,Age,Depth (mm),Chloride (% concrete)", rows)

    summary = chlorfem.fit(sheet(15), age="15 year").summary
    assert found(summary) == {"A": pytest.approx([0.5, 1], rel=1e-3)}
    assert not summary["warnings"]
    assert "not used" in read_profiles(sheet(15), age=9 * YEAR).notes[0]
    for options in ({"age": 15 * YEAR}, {"age_unit": "year"}):
        assert [core.age / YEAR for core in read_profiles(sheet(5, 15), **options).cores] == [5, 15]
    with pytest.raises(InputError, match="--age-unit"):
        chlorfem.fit(sheet(5, 15), age="9 year")


@pytest.mark.parametrize(
    ("header", "form", "unit"),
    [
        ("Age,Depth,Cl", "2 years,{mm} mm,{cl} % cement", "% cement"),
        ("Age,Depth,Cl", "24 months,{cm} cm,{cl} kg/m3", "kg/m^3"),
        ("Age,Depth,Cl", "730.5 d,{inch} in,{cl} lb/yd³", "lb/yd^3"),
        ("Age,Depth,Cl", '2y,{inch}",{cl}% by mass of concrete', "% concrete"),
        ("Age,Depth,Cl", "2 y,{either},{cl}", ""),
        ("Age,Unit,Depth,Unit,Cl,Unit", "2,years,{cm},cm,{cl},% cement", "% cement"),
        ("Age,Age unit,Depth,Depth unit,Cl,Cl unit", "2,year,{cm},cm,{cl},g/kg", "g/kg"),
        (
            "Age = years in the sea\nx = depth (cm)\nC = chloride (% cement)\nAge,x,C",
            "2,{cm},{cl}",
            "% cement",
        ),
        ("材齢(年),深さ(cm),塩化物イオン量(kg/m3)", "2,{cm},{cl}", "kg/m^3"),
    ],
)
def test_units_may_stand_in_the_cells_in_a_column_or_in_a_legend(tmp_path, header, form, unit):
    rows = [
        [
            form.format(
                mm=mm,
                cm=mm / 10,
                inch=mm / 25.4,
                cl=cl,
                either=f"{mm} mm" if mm < 20 else f"{mm / 10} cm",
            )
        ]
        for mm, cl in zip(MM, A, strict=True)
    ]
    read = read_profiles(saved(tmp_path, header, rows))
    (core,) = read.cores
    assert core.depth * 1e3 == pytest.approx(MM)
    assert (list(core.values), core.age, read.unit) == (A, 2 * YEAR, unit)


def test_the_command_the_function_and_a_case_name_every_column_alike(tmp_path):
    rows = [
        (
            pier,
            side,
            10,
            x,
            x + 1,
            7,
            0.1,
            *layer_means([10 * x, 10 * x + 10], 2, d, 10, 0.1),
            "% cement",
        )
        for x in range(6)
        for pier, side, d in [(1, 1, 1e-12), (1, 2, 2e-12), (2, 1, 3e-12)]
    ]
    path = saved(tmp_path, "Protokol,17\npilir,strana,stari,od,do,Cl,pozadi,obsah,jednotka", rows)
    options = {
        "depth_column": ["od", 5],
        "core_column": ["pilir", "strana"],
        "column": "obsah",
        "age_column": "stari",
        "initial_column": 7,
        "unit_column": "jednotka",
        "depth_unit": "cm",
        "age_unit": "year",
    }
    flags = [
        f"--{key.replace('_', '-')}={each}"
        for key, value in options.items()
        for each in (value if isinstance(value, list) else [value])
    ]
    with pytest.raises(SystemExit) as stop:
        main(["fit", str(path), *flags, "--out", str(tmp_path / "o")])
    assert stop.value.code == 0
    truth = {
        name: pytest.approx([2, d], rel=1e-5) for d, name in enumerate(["1, 1", "1, 2", "2, 1"], 1)
    }
    summary = json.loads((tmp_path / "o/summary.json").read_text())
    assert found(summary) == truth
    assert found(chlorfem.fit(path, **options).summary) == truth
    read = Cores.model_validate({"file": str(path), "relative_error": 0.1, **options}).read()
    assert ([core.name for core in read.cores], read.unit) == ([*truth], "% cement")
    assert read.columns == summary["columns"]
    assert read.columns["depth"] == ["od", "do"]


@pytest.mark.parametrize(
    "key", ["depth_column", "core_column", "age_column", "initial_column", "unit_column"]
)
@pytest.mark.parametrize("name", ["nothing", 9, 1.5])
def test_a_column_that_is_not_there_names_its_option(tmp_path, key, name):
    with pytest.raises(InputError) as error:
        read_profiles(saved(tmp_path, "mm,Cl", zip(MM, A, strict=True)), **{key: name})
    assert error.value.key == key
