"""What the parts on corrosion, capacity and fatigue share."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import DAY, YEAR
from chlorfem.report.text import number, with_unit
from chlorfem.report.variables import Columns, Variable, axis, rising_years, time_axis

KNM = 1e3


class LimitState(NamedTuple):
    name: str
    units: str
    scale: float  # the divisor from SI
    meaning: str

    @property
    def title(self) -> str:
        return with_unit(self.name.replace("_", " ").capitalize(), self.units).removesuffix(" (1)")

    def column(self, statistic: str = "") -> str:
        return self.name + statistic + "_knm" * (self.units != "1")


LIMITS = (  # along the last axis of `Capacities.limits`
    LimitState("cracking_moment", "kN m", KNM, "Moment at which the concrete cracks"),
    LimitState("yield_moment", "kN m", KNM, "Moment at which the first bar yields"),
    LimitState("ultimate_moment", "kN m", KNM, "Moment at which a strain limit is first reached"),
    LimitState("ductility", "1", 1.0, "Curvature at failure divided by that at yield"),
)
SCALES = np.array([each.scale for each in LIMITS])


def direction_name(degrees: float) -> str:
    return {0.0: "sagging", 180.0: "hogging"}.get(degrees, f"at {degrees:g}°")


def frequency_name(frequency: float) -> str:
    return f"{number(frequency * DAY, 4)} cycles a day" if frequency else "no traffic"


def knm(moment: float) -> str:
    return f"{number(moment / KNM, 4)} kN m"


def capacity_axes(times: Floats, directions: Sequence[float]) -> list[Variable]:
    meaning = "Direction of the moment: 0 compresses the top, and 90 the right"
    return [
        time_axis("capacity_time", rising_years(times)),
        axis("direction", directions, "degree", meaning),
    ]


def capacity_table(times: Floats, columns: Mapping[str, Floats]) -> Columns:
    """A row for each time and direction, from columns of shape (times, directions)."""
    return {
        "time_years": time_axis("capacity_time", times / YEAR),
        "direction_degrees": "direction",
        **{heading: values.ravel() for heading, values in columns.items()},
    }
