"""The figures of a run on the user's own axes, in the user's own style, from its arrays alone."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from chlorfem.case.python_values import as_written
from chlorfem.case.schema.unions import under
from chlorfem.case.units import Unit
from chlorfem.errors import InputError, suggest
from chlorfem.report.figures.chart import literal, on_axes
from chlorfem.report.figures.maps import SectionMap
from chlorfem.report.run.moments import Moments
from chlorfem.report.run.profiles import profile_panel
from chlorfem.report.run.state import quantity_label
from chlorfem.report.run.steel import history_panel
from chlorfem.report.text import number
from chlorfem.report.variables import MM, Arrays


def plot_profiles(
    arrays: Arrays, quantity: str, times: object, axes: Axes | None, look: dict[str, Any]
) -> Axes:
    _check(arrays, quantity)
    moments = Moments.saved("profile", arrays)
    shown = moments.overview if times is None else moments.find(times, "times")
    return on_axes(profile_panel(arrays, quantity, shown), axes or _new_axes(), look)


def plot_history(
    arrays: Arrays,
    quantity: str,
    bars: str | Sequence[str] | None,
    axes: Axes | None,
    look: dict[str, Any],
) -> Axes:
    _check(arrays, quantity)
    moments = Moments.saved("profile", arrays)
    repairs = moments.years[moments.events == "before repair"].tolist()
    chosen = None if bars is None else _bars(arrays, bars)
    return on_axes(history_panel(arrays, quantity, repairs, chosen), axes or _new_axes(), look)


def plot_map(
    arrays: Arrays,
    quantity: str,
    time: object,
    cut: dict[str, object],
    axes: Axes | None,
    colorbar: bool,
    look: dict[str, Any],
) -> Axes:
    _check(arrays, quantity)
    if "y" not in arrays.variables:
        raise InputError("A section in one dimension has no map. Use plot_profiles.")
    if np.ndim(as_written(time)):
        raise InputError("needs one time, since a map shows only one.", "time")
    moments = Moments.saved("field", arrays)
    place = moments.find(time, "time")[0]
    plan = SectionMap(arrays, _cut(arrays, cut))
    variable = arrays.variables[f"field_{quantity}"]
    axes = axes or _new_axes()
    scale = plan.scale(quantity, variable.values[[place]], quantity_label(quantity, variable))
    colours = plan.draw(axes, variable.values[place], scale, look)
    where = f", {plan.cut_text}" if plan.cut else ""
    across, up = plan.axis_labels
    axes.set(title=moments.label(place) + where, xlabel=across, ylabel=up)
    if colorbar:
        key = axes.figure.colorbar(colours, ax=axes, label=literal(scale.label))
        scale.mark(key)
    return axes


def _new_axes() -> Axes:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _check(arrays: Arrays, quantity: str) -> None:
    found = (each for each in arrays.variables.values() if each.dimensions == "profile_time depth")
    known = [each.name.removeprefix("profile_") for each in found]
    if not isinstance(quantity, str) or quantity not in known:
        problem = f'"{quantity}" is not in these results. {suggest(quantity, known)}'
        raise InputError(problem, "quantity")


def _bars(arrays: Arrays, bars: object) -> list[int]:
    names, written = arrays["bar"].tolist(), as_written(bars)
    given = written if isinstance(written, list) and written else [written]
    for name in given:
        if name not in names:
            problem = f'"{name}" is not a bar or a monitoring point. {suggest(name, names)}'
            raise InputError(problem, "bars")
    return [names.index(name) for name in given]


def _cut(arrays: Arrays, positions: dict[str, object]) -> tuple[int, float] | None:
    """The axis and the position in mm of the cut that is asked for, if any is."""
    given = [name for name, value in positions.items() if value is not None]
    if not given:
        return None
    name = given[-1]
    if "z" not in arrays.variables:
        raise InputError("cuts a solid, and this section is plane. Leave it out.", name)
    if len(given) > 1:
        raise InputError(f"cannot be used together with {given[0]}. A cut has one of them.", name)
    with under(name):
        position = round(Unit("m", "50 mm").convert(as_written(positions[name])) * MM, 9)
    low, high = arrays[name].min(), arrays[name].max()
    if not low <= position <= high:
        raise InputError(
            f"is {number(position, 6)} mm, but the solid lies between {number(low, 6)} and "
            f"{number(high, 6)} mm.",
            name,
        )
    return "xyz".index(name), position
