"""What the parts on corrosion, capacity and fatigue share."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import DAY, YEAR
from chlorfem.report.folder import Writer
from chlorfem.report.formats import Variable, csv_of
from chlorfem.report.page import Figure, late_figure
from chlorfem.report.run.arrays import rising_years
from chlorfem.report.text import number

KNM = 1e3
YEARS = "Years from first exposure"
# The last axis of `Capacities.limits`: name, units, the divisor from SI, and meaning.
LIMITS = (
    ("cracking_moment", "kN m", KNM, "Moment at which the concrete cracks"),
    ("yield_moment", "kN m", KNM, "Moment at which the first bar yields"),
    ("ultimate_moment", "kN m", KNM, "Moment at the first limit of strain"),
    ("ductility", "1", 1.0, "Curvature at failure over that at yield"),
)


class Line(NamedTuple):
    name: str
    x: Floats
    y: Floats
    band: tuple[Floats, Floats] | None = None


class Panel(NamedTuple):
    xlabel: str
    ylabel: str
    lines: Sequence[Line]
    title: str = ""
    level: tuple[str, float] | None = None  # a named horizontal line
    from_zero: bool = True


def chart(caption: str, *panels: Panel, columns: int | None = None) -> Figure:
    """Panels of lines with one legend."""
    across = columns or len(panels)
    height = 0.8 + 2.6 * math.ceil(len(panels) / across)
    return late_figure("structure.draw_panels", caption, panels, across, height=height)


def direction_name(degrees: float) -> str:
    return {0.0: "sagging", 180.0: "hogging"}.get(degrees, f"at {degrees:g}°")


def frequency_name(frequency: float) -> str:
    return f"{number(frequency * DAY, 4)} cycles a day" if frequency else "no traffic"


def knm(moment: float) -> str:
    return f"{number(moment / KNM, 4)} kN m"


def time_axis(name: str, times: Floats) -> dict[str, Variable]:
    return {name: Variable((name,), rising_years(times), "year", "Time from first exposure")}


def direction_axis(directions: Sequence[float]) -> dict[str, Variable]:
    meaning = "Direction of the moment: 0 compresses the top, and 90 the right"
    return {"direction": Variable(("direction",), np.array(directions), "degree", meaning)}


def frequency_axis(frequencies: Sequence[float]) -> dict[str, Variable]:
    per_day = (np.array(frequencies) * DAY).round(9)
    return {"frequency": Variable(("frequency",), per_day, "1/day", "Cycles of load")}


def limits_csv(times: Floats, directions: Sequence[float], columns: Mapping[str, Floats]) -> Writer:
    """A row for each time and direction, from columns of shape (times, directions)."""
    years, degrees = np.meshgrid(times / YEAR, directions, indexing="ij")
    return csv_of({"time_years": years, "direction_degrees": degrees, **columns})
