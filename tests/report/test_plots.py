"""Profiles, histories and maps on the user's axes, checked by what is drawn."""

from io import BytesIO

import matplotlib
import numpy as np
import pytest
from example_cases import EXAMPLES, plain_case
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from matplotlib.tri import TriContourSet
from scipy.special import erfc, erfcinv
from typed_cases import ureg

import chlorfem
from chlorfem import InputError
from chlorfem.constants import YEAR
from chlorfem.report.run import plots
from chlorfem.report.variables import Arrays, Variable

KEPT = EXAMPLES.parent / "tests" / "format" / "format-1"
NAME = r"_$\bar 1$"


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture(scope="module")
def slab():
    return chlorfem.run(plain_case())


@pytest.fixture(scope="module")
def wall(tmp_path_factory):
    """A rectangle with one exposed face, so that its field is that of a slab."""
    bars = [{"x": "40 mm", "y": "60 mm", "diameter": "20 mm", "name": NAME}]
    section = {"shape": "rectangle", "width": "100 mm", "height": "250 mm", "bars": bars}
    section |= {"material": "c", "sealed": ["left", "right", "top"]}
    folder = tmp_path_factory.mktemp("wall")
    chlorfem.run(plain_case(section=section), out=folder)
    return chlorfem.open_results(folder)


def lines(ax):
    return {line.get_label(): line for line in ax.lines}


def contours(ax):
    return [each for each in ax.collections if isinstance(each, TriContourSet)]


def exact(mm, years):
    return 10 * erfc(mm / 1000 / (2 * np.sqrt(1e-12 * years * YEAR)))


@pytest.mark.parametrize("time", [10, "10 year", 120 * ureg.month, np.array([10.0]), [10, 10]])
def test_a_profile_is_the_error_function_at_a_time_in_any_form(slab, ax, time):
    assert slab.plot_profiles(times=time, ax=ax, color="red") is ax
    drawn = lines(ax)
    assert list(drawn) == ["year 10", "steel", "chloride threshold"]
    depth, values = drawn["year 10"].get_data()
    assert values == pytest.approx(exact(depth, 10), abs=0.02)
    assert (drawn["steel"].get_xdata()[0], drawn["chloride threshold"].get_ydata()[0]) == (50, 2)
    assert [line.get_color() == "red" for line in drawn.values()] == [True, False, False]
    assert ax.get_ylabel() == "Chloride (kg/m³ solution)"


def test_a_history_is_the_error_function_at_the_steel(slab, ax):
    years, values = slab.plot_history("total_chloride", ax=ax).lines[0].get_data()
    assert values[1:] == pytest.approx(0.1 * exact(50, years[1:]), abs=0.002)
    assert list(lines(ax)) == ["top steel ×2"]


def test_a_map_draws_the_threshold_at_its_depth_and_the_bar_to_scale(wall, ax):
    wall.plot_map(time="20 year", ax=ax)
    depth = 2000 * np.sqrt(1e-12 * 20 * YEAR) * erfcinv(0.2)
    assert contours(ax)[1].get_paths()[0].vertices[:, 1] == pytest.approx(depth, abs=0.5)
    (bars,) = (each for each in ax.collections if isinstance(each, EllipseCollection))
    assert (bars.get_offsets().tolist(), bars.get_widths().tolist()) == ([[40, 60]], [20])
    assert ax.get_title() == "year 20"
    assert ax.figure.axes[1].get_ylabel() == "Chloride (kg/m³ solution)"


def test_a_map_takes_levels_and_shows_a_uniform_field(wall, ax):
    wall.plot_map("total_chloride", ax=ax, levels=[0.2, 0.4], colorbar=False)
    wall.plot_map("temperature", ax=ax, colorbar=False)
    given, uniform = contours(ax)
    assert (given.levels.tolist(), len(ax.figure.axes)) == ([0.2, 0.4], 1)
    assert uniform.levels[0] < 20 < uniform.levels[-1]
    assert any(len(path.vertices) for path in uniform.get_paths())


def test_a_name_stays_text_in_the_legend(wall, ax):
    wall.plot_history(bars=[NAME], ax=ax).figure.savefig(BytesIO())
    assert ax.get_legend().get_texts()[0].get_text() == r" _\$\bar 1\$"


def test_a_second_plot_keeps_the_first_in_view_and_apart(slab, ax):
    other = chlorfem.run(plain_case(section__cover="20 mm", corrosion__threshold="0.1 % cement"))
    before = dict(matplotlib.rcParams.copy())
    slab.plot_profiles(times="end", ax=ax, label="A")
    other.plot_profiles(times="end", ax=ax, label="B")
    drawn = lines(ax)
    assert drawn["A, steel"].get_color() == drawn["A, year 50, end"].get_color()
    assert drawn["A, steel"].get_color() != drawn["B, steel"].get_color()
    assert drawn["B, chloride threshold"].get_ydata()[0] == pytest.approx(0.1)
    assert ax.get_xlim()[1] == pytest.approx(150)
    assert ax.get_ylim()[1] >= 10
    assert ax.get_ylabel() == "Chloride (kg/m³ solution)\nChloride (% cement)"
    assert dict(matplotlib.rcParams.copy()) == before


def test_results_of_format_1_are_plotted():
    old, (left, right) = chlorfem.open_results(KEPT / "run"), Figure().subplots(1, 2)
    repairs = old.summary["repair_years"]
    old.plot_history(ax=left)
    marks = [line.get_xdata()[0] for line in left.lines if line.get_marker() == "v"]
    assert marks == pytest.approx(repairs, abs=1e-5)
    old.plot_profiles(times="before repair", ax=right)
    at_steel = [np.interp(50, *line.get_data()) for line in right.lines[:-1]]
    assert at_steel == pytest.approx([2] * len(repairs), rel=1e-3)


def test_a_map_needs_no_diameters(wall, ax):
    arrays = Arrays.from_xarray(wall.data.drop_vars(["bar_diameter", "steel_depth"]))
    plots.plot_map(arrays, "chloride", "end", {}, ax, False, {})
    assert ax.lines[0].get_xydata().tolist() == [[40, 60]]


def tetrahedron(**attributes):
    """Results in which the field is x + 2y + 3z."""
    points = 100.0 * np.vstack([np.zeros(3), np.eye(3)])
    arrays = {
        **{name: ("node", points[:, axis]) for axis, name in enumerate("xyz")},
        **{f"bar_{name}": ("bar", [10.0 * n]) for n, name in enumerate("xyz", 1)},
        "bar": ("bar", ["a"]),
        "cell_nodes": ("cell corner", [[0, 1, 2, 3]]),
        "threshold": ("", 150.0),
        "field_time": ("field_time", [1.0]),
        "field_event": ("field_time", ["end"]),
        "field_chloride": ("field_time node", [points @ [1, 2, 3]]),
        "profile_chloride": ("profile_time depth", [[0.0]]),
    }
    variables = (Variable(name, on, np.array(x), "1", "") for name, (on, x) in arrays.items())
    return Arrays(variables, {"profile_bar": "a", **attributes})


@pytest.mark.parametrize(
    ("attributes", "cut", "where", "slopes", "rest", "steel"),
    [
        ({}, {}, "z = 30 mm", [1, 2], 90, [[10, 20]]),
        ({"map_axis": "y"}, {}, "y = 20 mm", [1, 3], 40, [[10, 30]]),
        ({}, {"x": "4 cm"}, "x = 40 mm", [2, 3], 40, []),
    ],
)
def test_a_solid_is_cut(ax, attributes, cut, where, slopes, rest, steel):
    plots.plot_map(tetrahedron(**attributes), "chloride", "end", cut, ax, False, {})
    assert contours(ax)[1].get_paths()[0].vertices @ slopes + rest == pytest.approx(150, abs=0.01)
    assert (ax.get_title(), ax.lines[0].get_xydata().tolist()) == (f"year 1, end, {where}", steel)


@pytest.mark.parametrize(
    ("cut", "message"),
    [
        ({"x": "11 cm"}, "x: is 110 mm, but the solid lies between 0 and 100 mm"),
        ({"x": 0.04}, "x: 0.04 needs a unit"),
        ({"x": "1 cm", "z": "1 cm"}, "z: cannot be used together with x"),
    ],
)
def test_an_unfit_cut_is_refused(ax, cut, message):
    with pytest.raises(InputError, match=message):
        plots.plot_map(tetrahedron(), "chloride", "end", cut, ax, False, {})


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("profiles", {"quantity": "humidty"}, 'quantity: .* Did you mean "humidity"'),
        ("profiles", {"times": 7}, r"times: there is no profile at 7 years.* 5, 10, .*output"),
        ("profiles", {"times": 10 * YEAR}, "times: there is no profile"),
        ("profiles", {"times": float("nan")}, "times: there is no profile"),
        ("profiles", {"times": "10 m"}, "times: .* wrong kind of unit"),
        ("profiles", {"times": []}, "times: is empty"),
        ("profiles", {"times": "after repair"}, "times: .* not an event of this run"),
        ("history", {"bars": "bar 9"}, 'bars: "bar 9" is not a bar'),
        ("history", {"ax": np.zeros(2)}, "ax: needs one matplotlib Axes"),
        ("map", {"time": [1, [2]]}, "time: needs one time"),
        ("map", {"z": "1 mm"}, "z: cuts a solid"),
    ],
)
def test_a_mistake_names_its_argument_and_draws_nothing(wall, ax, method, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(wall, f"plot_{method}")(**{"ax": ax} | arguments)
    assert not ax.has_data()


def test_results_without_such_arrays_say_so(slab, ax):
    with pytest.raises(InputError, match="Use plot_profiles"):
        slab.plot_map(ax=ax)
    with pytest.raises(InputError, match="results of `sample`"):
        chlorfem.open_results(KEPT / "sample").plot_history(ax=ax)


def test_without_axes_a_new_figure_is_opened(slab):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    first, second = slab.plot_profiles(), slab.plot_history()
    assert first.figure is not second.figure is pyplot.gcf()
    pyplot.close("all")
