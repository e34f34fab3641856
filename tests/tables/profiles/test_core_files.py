"""Files of cores read the same however a laboratory lays them out."""

import datetime

import numpy as np
import openpyxl
import pytest
from core_files import YEAR, saved

from chlorfem import InputError
from chlorfem.tables.profiles import read_profiles

MM, A, B = [5, 15, 25, 35], [1.2, 0.7, 0.3, 0.1], [0.9, 0.5, 0.2, 0.05]


def read(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "a.csv").write_text(text, encoding)
    return read_profiles(tmp_path / "a.csv", **options)


def lines(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("depth,chloride", ""),
        ("depth_mm,chloride_pct", "%"),
        ("mm,%", "%"),
        ("x (mm),C (%)", "%"),
        ("x,c", ""),
        ("DepthMm,ClPercentConcrete", "% concrete"),
        ("Depth [mm],Cl- [% by mass of cement]", "% cement"),
        ("Sample depth in mm,Total chloride content (wt% binder)", "% cement"),
        ("Mid-layer depth (mm),Measured (% mass of concrete)", "% concrete"),
        ("Distance from surface / mm,Concentration / kg/m³ concrete", "kg/m^3 concrete"),
        ("Profondeur (mm),Chlorures libres (% béton)", "% concrete free"),
        ("Tiefe [mm],Chloridgehalt [M.-%/Zement]", "% cement"),
        ("Depth,Chloride\nmm,mg/kg concrete", "ppm concrete"),
        ("Depth\n(mm),(g/L)".replace("Depth", "Depth,Cl"), "g/L solution"),
        ("Chloride in % of cement\nDepth of cover: 50 mm\n\nDepth (mm),Result", "% cement"),
    ],
)
def test_two_columns_are_read_in_any_spelling(tmp_path, header, unit):
    found = read(tmp_path, header + "\n" + lines("{},{}", MM, A))
    (core,) = found.cores
    assert core.depth * 1e3 == pytest.approx(MM)
    assert (list(core.values), found.unit) == (A, unit)


TWO_CORES = {
    "long": "core,depth mm,Cl\n" + lines("A,{},{}", MM, A) + lines("B,{},{}", MM, B),
    "merged cells": "core,depth mm,Cl\nA" + lines(",{},{}", MM, A) + "B" + lines(",{},{}", MM, B),
    "wide": "Depth (mm),A,B\n" + lines("{},{},{}", MM, A, B),
    "wide, named": "Depth (mm),Core A (%),Core B (%),Mass (g)\n" + lines("{},{},{},5", MM, A, B),
    "two header rows": "Depth (mm),Chloride (%),\n,A,B\n" + lines("{},{},{}", MM, A, B),
    "side by side": "A,,,B,\nmm,Cl,,mm,Cl\n" + lines("{0},{1},,{0},{2}", MM, A, B),
    "stacked": "A\nmm,Cl\n" + lines("{},{}", MM, A) + "\nB\nmm,Cl\n" + lines("{},{}", MM, B),
    "labels": "mm,Cl\nCore A,\n" + lines("{},{}", MM, A) + "Core B,\n" + lines("{},{}", MM, B),
    "in rows": "Depth (mm),5,15,25,35\nA,1.2,0.7,0.3,0.1\nB,0.9,0.5,0.2,0.05\n",
    "ranges across": "Pile,0-10 mm,10-20 mm,20-30 mm,30-40 mm\n"
    "A,1.2,0.7,0.3,0.1\nB,0.9,0.5,0.2,0.05\n",
    "unknown heading": "Pile,mm,Cl\n" + lines("A,{0},{1}\nB,{0},{2}", MM, A, B),
    "with a total": "Core,mm,Cl\n" + lines("A,{0},{1}\nB,{0},{2}", MM, A, B) + "Total,160,3.95\n",
    "with their mean": "Core,mm,Cl\n" + lines("A,{0},{1}\nB,{0},{2}\nMean,{0},1", MM, A, B),
    "numbered samples": "Sample no,Core,Depth (cm),Cl\n"
    + lines("{},{},{},{}", range(8), "AAAABBBB", [0.5, 1.5, 2.5, 3.5] * 2, A + B),
}


@pytest.mark.parametrize("layout", TWO_CORES)
def test_several_cores_are_separated(tmp_path, layout):
    first, second = read(tmp_path, TWO_CORES[layout]).cores
    assert (list(first.values), list(second.values)) == (A, B)
    assert second.depth * 1e3 == pytest.approx(MM)
    assert "A" in first.name and "B" in second.name


def test_depths_that_start_again_are_another_core_but_repeats_and_disorder_are_not(tmp_path):
    assert len(read(tmp_path, "mm,Cl\n" + lines("{},{}", MM * 2, A + B)).cores) == 2
    assert len(read(tmp_path, "mm,Cl\n" + lines("{0},{1}\n{0},{2}", MM, A, B)).cores) == 1
    (core,) = read(tmp_path, "mm,Cl\n" + lines("{},{}", MM[::-1], A[::-1])).cores
    assert list(core.values) == A


@pytest.mark.parametrize(
    "text",
    [
        "Depth (mm);Cl\n0-7,5;1,2\n7,5 – 20;0,5\n20 to 30;< 0,01\n",
        "Depth,Cl\n0-7.5 mm,1.2\n7.5-20 mm,0.5\n20-30 mm,<0.01\nMean,0.6\n",
        "From (mm),To (mm),Mid (mm),Cl\n0,7.5,3.75,1.2\n7.5,20,13.75,0.5\n20,30,25,≤0.01\n",
        "Layer,Depth top (cm),Depth bottom (cm),Cl\n1,0,.75,1.2\n2,.75,2,0.5\n3,2,3,<0.01\n",
    ],
)
def test_ranges_and_detection_limits_are_kept(tmp_path, text):
    (core,) = read(tmp_path, text, "utf-16").cores
    assert np.array([core.top, core.bottom]).T.ravel() * 1e3 == pytest.approx(
        [0, 7.5, 7.5, 20, 20, 30]
    )
    assert (list(core.values), list(core.below)) == ([1.2, 0.5, 0.01], [False, False, True])


@pytest.mark.parametrize(
    "text",
    [
        "Age (years),mm,Cl\n" + lines("2,{},{}", MM, A) + lines("10,{},{}", MM, B),
        "Exposure,mm,Cl\n" + lines("24 months,{},{}", MM, A) + lines("10 y,{},{}", MM, B),
        "age_days,mm,Cl\n730.5" + lines(",{},{}", MM, A) + "3652.5" + lines(",{},{}", MM, B),
        "Depth (mm),2 years,10 years\n" + lines("{},{},{}", MM, A, B),
        "depth_mm,cl_2y,cl_10y\n" + lines("{},{},{}", MM, A, B),
    ],
)
def test_ages_come_from_a_column_or_a_name(tmp_path, text):
    assert [core.age / YEAR for core in read(tmp_path, text).cores] == pytest.approx([2, 10])


def test_title_rows_give_the_age_and_the_initial_chloride_unless_the_user_does(tmp_path):
    text = "Cured 28 days\nExposure (days):,35\nInitial chloride (%):,0.02\nmm,Cl\n"
    text += lines("{},{}", MM, A)
    (core,) = read(tmp_path, text).cores
    assert (core.age, core.initial) == (35 * 86400, 0.02)
    (core,) = read(tmp_path, text, age=YEAR, initial=0.0).cores
    assert (core.age, core.initial) == (YEAR, 0)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Upper depth (mm),Lower depth (mm),Cl", "{top},{bottom},{cl}"),
        ("Depth 1 (mm),Depth 2 (mm),Cl", "{top},{bottom},{cl}"),
        ("Depth (mm),,Cl", "{top},{bottom},{cl}"),
        ("Depth (mm),,,Cl", "{top},-,{bottom},{cl}"),
        ("Depth of cut (mm),Mid depth (mm),Cl", "{bottom},{mm},{cl}"),
        ("Layer,Depth,Cl", "{layer},{mm},{cl}"),
        ("Carbonation depth (mm),Distance from sea (m),Depth (mm),Cl", "4,1.5,{mm},{cl}"),
        ("Depths in cm\nDepth,Cl", "{cm},{cl}"),
        ("mm,Cement content (%),Cl (% cement),Sulfate (%),Alkali (%)", "{mm},14,{cl},{layer},1"),
        ("mm,Total Cl (%),Free Cl (%),Water-soluble Cl (%)", "{mm},{cl},0.1,0.1"),
        ("Curing time (days),Age at exposure (days),T (°C),mm,Cl,95% CI", "7,28,23,{mm},{cl},0.1"),
        ("Exposure class XS3; design life 50 years\nmm,Cl", "{mm},{cl}"),
        ("Exposure: 10-15 years\nInitial chloride survey 2019\nmm,Cl", "{mm},{cl}"),
        ("Background chloride taken at 80 mm\nmm,Cl", "{mm},{cl}"),
        ("mm,Cl", "{mm},{cl}\nsteel found here,"),
    ],
)
def test_other_numbers_in_a_report_are_not_taken_for_the_profile(tmp_path, header, form):
    rows = (
        form.format(mm=mm, cl=cl, top=mm - 5, bottom=mm + 5, layer=mm // 10 + 1, cm=mm / 10)
        for mm, cl in zip(MM, A, strict=True)
    )
    (core,) = read(tmp_path, "\n".join([header, *rows])).cores
    assert core.depth * 1e3 == pytest.approx(MM)
    assert (list(core.values), core.age, core.initial) == (A, None, None)


@pytest.mark.parametrize("mark", ",.")
def test_thousands_of_ppm_and_of_days_may_be_marked(tmp_path, mark):
    text = "Chloride in ppm\nAge (days);mm;Result\n3_650;5;2_310\n;15;1_200\n;25;640\n"
    (core,) = read(tmp_path, text.replace("_", mark)).cores
    assert (list(core.values), core.age) == ([2310, 1200, 640], 3650 * 86400)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Initial Cl: 0.1 % cement\nmm,Cl (% concrete)\n" + lines("{},{}", MM, A),
            "not used",
        ),
        ("mm,Cl (%),Background (ppm)\n" + lines("{},{},200", MM, A), "not used"),
        ("mm,Cl\n" + lines("{},{}", [*MM, 4, 13, 24, 36], A + B), "start again on line 6"),
        ("Depth A (mm),Depth B (cm),Cl\n" + lines("{0},{0},{1}", MM, A), 'not "Depth B'),
        ("mm,NaCl (%)\n" + lines("{},{}", MM, A), "taken as chloride"),
    ],
)
def test_what_is_doubtful_is_reported(tmp_path, text, words):
    found = read(tmp_path, text)
    assert found.cores[0].initial is None
    assert words in found.notes[0]


def test_sheets_with_no_chloride_do_not_stop_the_others(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Depth (mm)", "Chloride"])
    book.active.append([5])
    sheet = book.create_sheet("North")
    for row in [("Depth (mm)", "Chloride"), *zip(MM, A, strict=True)]:
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    found = read_profiles(tmp_path / "a.xlsx")
    assert [list(core.values) for core in found.cores] == [A]
    assert '"Sheet"' in found.notes[0]


def test_a_workbook_is_read_from_its_later_sheets_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Report on chloride depth", "Laboratory"])
    for name, values in (("North", A), ("South", B)):
        sheet = book.create_sheet(name)
        sheet.append(["Depth (mm)", "Chloride (of cement)"])
        for row, (depth, value) in enumerate(zip(MM, values, strict=True), 2):
            sheet.append([depth, value / 100])
            sheet.cell(row, 2).number_format = "0.00%"
    book.save(tmp_path / "a.xlsx")
    found = read_profiles(tmp_path / "a.xlsx")
    assert [(core.name, list(core.values)) for core in found.cores] == [("North", A), ("South", B)]
    assert found.unit == "% cement"
    sheet["A3"] = datetime.datetime(2024, 5, 10)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="turned a range into a date"):
        read_profiles(tmp_path / "a.xlsx")


def test_the_same_core_on_two_bases_is_not_two_cores(tmp_path):
    found = read(tmp_path, "mm,Cl % cement,Cl % concrete\n" + lines("{},{},{}", MM, A, B))
    assert (len(found.cores), found.unit) == (1, "% cement")
    assert "Cl % concrete" in found.notes[0]


@pytest.mark.parametrize(
    ("header", "rows", "words"),
    [
        ("depth,Cl", [(0.5, 1), (1.5, 0.5)], "has no unit"),
        ("depth (m),Cl", [(5, 1), (15, 0.5)], "Check its unit"),
        ("mm,Cl", [(5, 1), (15, "0.5O1")], "line 3"),
        ("mm,Cl", [(5, 1), (15, -0.5)], "not an amount"),
        ("mm,Cl", [(5, 1), (">15", 0.5)], "not a depth"),
        ("depth,Cl", [("5 mm", 1), ("1 cm", 0.5), ("20", 0.2)], "line 4"),
        ("depth,Cl", [("10 ft", 1), ("20 ft", 0.5)], "not a depth"),
        ("depth,Cl", [(2, 1), (6, 0.5), (12, 0.1)], "has no unit"),
        ("mm,Cl", [(5, "1 %"), (15, "0.5 %"), (25, "900 ppm")], "all in one unit"),
        ("mm,Cl (% x 10^-2)", [(5, 1), (15, 0.5)], "has a factor"),
        ("age,mm,Cl", [(9, 5, 1), (9, 15, 0.5)], r"Age \(years\)"),
        ("year,mm,Cl", [(2001, 5, 1), (2011, 5, 0.5)], "several dates"),
        ("time,temperature", [(1, 20), (2, 21)], "no table of depths"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(tmp_path, header, rows, words):
    with pytest.raises(InputError, match=words):
        read_profiles(saved(tmp_path, header, rows))
