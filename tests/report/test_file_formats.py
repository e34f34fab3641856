"""Files are read back by other people's readers, and text stays text."""

import csv
import json
from html.parser import HTMLParser

import matplotlib
import meshio
import numpy as np
import pytest
import xarray
from hypothesis import given, settings
from hypothesis import strategies as st

from chlorfem.report.figures import style
from chlorfem.report.files import formats
from chlorfem.report.files.xdmf import write_xdmf
from chlorfem.report.page import Page, Section, Table, Words
from chlorfem.report.page.html import render
from chlorfem.report.text import number, printable
from chlorfem.report.variables import Arrays, Coordinate, Variable, axis, name_axis


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, attributes))

    def handle_data(self, data):
        self.text += data


def page_saying(text):
    tables = [Table([text], [[text]], text, folded) for folded in (False, True)]
    return Page(text, [text], [text], [Section(text, [Words(text), *tables])])


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.lists(st.sampled_from(["<b>", "</title>", "&amp;", '"', "'", "{{ 1 }}", "é"]), min_size=1)
)
def test_no_text_changes_the_structure_of_a_page(pieces):
    text = "".join(pieces)
    parsed = Parsed(render(page_saying(text)))
    assert parsed.tags == Parsed(render(page_saying("plain"))).tags
    assert parsed.text.count(text) >= 12


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.text(alphabet='=+-@ \t\r\n;,"a1é', max_size=8), st.sampled_from(",;\t"))
def test_no_text_cell_is_a_formula_whatever_the_separator(tmp_path_factory, text, separator):
    path = tmp_path_factory.getbasetemp() / "text.csv"
    formats.write_csv(path, [text, "b"], [["a", text]])
    with path.open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


def test_numbers_in_a_table_stay_numbers(tmp_path):
    formats.write_csv(tmp_path / "t.csv", "abcde", [[-1.5, np.int64(-2), np.nan, None, "B-1"]])
    assert (tmp_path / "t.csv").read_text().splitlines()[1] == "-1.5,-2,,,B-1"


def test_json_holds_null_for_what_is_not_finite(tmp_path):
    formats.write_json(tmp_path / "s.json", {"a": np.array([1, np.nan]), "b": {"c": float("inf")}})
    assert json.loads((tmp_path / "s.json").read_text()) == {"a": [1, None], "b": {"c": None}}


def test_netcdf_opens_with_plain_xarray_as_the_same_dataset(tmp_path):
    variables = [
        name_axis("bar", ["é/1", "nul\x00"], "Name"),
        Coordinate("x", "bar", np.array([1.0, 2.0]), "mm", "Position"),
        Variable("large", "time bar", np.ones((70_000, 2)), "1", "Compressed"),
        Variable("single", "", np.array(3.0), "year", "No dimension"),
        Variable("failed", "bar", np.array([True, False]), None, "1 if it failed"),
    ]
    arrays = Arrays(variables, {"note": "béton"})
    formats.write_netcdf(tmp_path / "r.nc", arrays)
    xarray.testing.assert_identical(xarray.load_dataset(tmp_path / "r.nc"), arrays.to_xarray())


def test_a_table_has_a_row_for_each_combination_of_the_dimensions_of_its_variables():
    variables = [
        axis("time", [1, 2], "year", "Time"),
        name_axis("bar", "ab", "Name"),
        Variable("loss", "bar time", np.array([[10, 20], [30, 40]]), "mm", "Loss"),
    ]
    rows = Arrays(variables, {}).rows({"t": "time", "b": "bar", "l": "loss", "n": range(4)})
    assert list(rows) == [(1, "a", 10, 0), (1, "b", 30, 1), (2, "a", 20, 2), (2, "b", 40, 3)]


@pytest.mark.parametrize(("dimension", "kind"), [(1, "line"), (2, "triangle"), (3, "tetra")])
def test_meshio_reads_the_fields_back(tmp_path, dimension, kind):
    points = np.vstack([np.zeros(dimension), np.eye(dimension)])
    cells, field = np.arange(dimension + 1)[None], np.arange(2.0 * len(points)).reshape(2, -1)
    path = tmp_path / "f.xdmf"
    write_xdmf(path, points, cells, np.array([0, 1.5]), {"c": field}, {"region": np.array([7])})
    with meshio.xdmf.TimeSeriesReader(path) as reader:
        read_points, (block,) = reader.read_points_cells()
        time, at_nodes, in_cells = reader.read_data(1)
    assert (block.type, time, in_cells["region"][0].tolist()) == (kind, 1.5, [7])
    np.testing.assert_array_equal(read_points[:, :dimension], points)
    np.testing.assert_array_equal(at_nodes["c"], field[1])


def test_a_figure_takes_names_as_text_and_leaves_the_users_settings_alone():
    shown = []

    def draw(figure):
        (axes,) = style.panels(figure)
        style.legend(axes, [(axes.plot([0, 1])[0], r"_$\nosuch{$ 柱")])
        shown.extend(text.get_text() for text in axes.get_legend().get_texts())

    with matplotlib.rc_context({"text.usetex": True}):
        assert style.png(draw, 3.0).startswith(b"\x89PNG")
        assert matplotlib.rcParams["text.usetex"] and matplotlib.rcParams["text.parse_math"]
    assert shown == [r"_$\nosuch{$ 柱"]


def test_numbers_and_control_codes_are_shown_plainly():
    values = (23.849, 100.0, 1234.5, 0.5, 0, 2e-9, None)
    assert [number(v) for v in values] == ["23.8", "100", "1,234", "0.5", "0", "2e-09", "–"]
    assert printable("a\x1b[2J\n") == "a\ufffd[2J\n"
