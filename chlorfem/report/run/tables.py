"""The tables of one life, for the report and as files."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chlorfem.constants import YEAR
from chlorfem.life.record import SimulationRecord
from chlorfem.report.folder import Writer
from chlorfem.report.formats import Arrays, write_csv
from chlorfem.report.page import Table
from chlorfem.report.run.arrays import QUANTITIES
from chlorfem.report.section import MM
from chlorfem.report.text import number, percent
from chlorfem.report.xdmf import write_xdmf
from chlorfem.transport.engine import THRESHOLD_RATIO

FILES = (
    "bars.csv",
    "repairs.csv",
    "chloride.csv",
    "profiles.csv",
    "fields.xdmf",
    "fields.h5",
    "corrosion.csv",
    "capacity.csv",
)

_AT_THRESHOLD = 1 - 1e-4  # a corrective repair falls a hair before the level is 1


class BarRow(NamedTuple):
    bar: str
    initiation_years: float | None
    peak_over_threshold: float
    end_over_threshold: float


class RepairRow(NamedTuple):
    repair: int
    time_years: float
    material: str
    bar: str
    before_over_threshold: float
    after_over_threshold: float
    effective: bool


def bar_rows(life: SimulationRecord) -> list[BarRow]:
    levels = life.readings[:, :, THRESHOLD_RATIO]
    solved = [
        (_initiation(life, place), float(level.max()), float(level[-1]))
        for place, level in enumerate(levels.T)
    ]
    return [BarRow(bar.name, *solved[bar.twin]) for bar in life.model.mesh.monitoring_points]


def _initiation(life: SimulationRecord, place: int) -> float | None:
    """When a bar first reaches the threshold, in years, between the readings kept."""
    if life.initiation is None:
        return None
    if life.model.mesh.probes.names[place] == life.initiation_bar:
        return life.initiation / YEAR
    level = life.readings[:, place, THRESHOLD_RATIO]
    (over,) = np.nonzero((level >= _AT_THRESHOLD) & (life.times >= life.initiation))
    if not len(over):
        return None
    pair = slice(max(over[0] - 1, 0), over[0] + 1)
    return max(float(np.interp(1.0, level[pair], life.times[pair])), life.initiation) / YEAR


def repair_rows(life: SimulationRecord) -> list[RepairRow]:
    return [
        RepairRow(n, r.time / YEAR, r.material, r.bar, r.level_before, r.level_after, r.effective)
        for n, r in enumerate(life.repairs, 1)
    ]


def bar_table(life: SimulationRecord) -> Table:
    rows = [
        (name, "not in this life" if years is None else number(years), percent(peak), percent(end))
        for name, years, peak, end in bar_rows(life)
    ]
    columns = ("Bar or place", "Corrosion starts (years)", "Peak", "At the end")
    return Table(columns, rows, "Each bar, with chloride as a share of the threshold")


def repair_table(life: SimulationRecord) -> Table:
    rows = [
        (str(n), number(years, 4), new, bar, percent(was), percent(left), "yes" if works else "NO")
        for n, years, new, bar, was, left, works in repair_rows(life)
    ]
    columns = ("Repair", "Year", "New concrete", "Worst bar", "Before", "After", "Effective")
    return Table(
        columns, rows, "Each repair, with chloride at the steel as a share of the threshold"
    )


def life_files(life: SimulationRecord, arrays: Arrays) -> dict[str, Writer]:
    return {
        "bars.csv": partial(write_csv, columns=BarRow._fields, rows=bar_rows(life)),
        "repairs.csv": partial(write_csv, columns=RepairRow._fields, rows=repair_rows(life)),
        "chloride.csv": partial(_write_history, arrays),
        "profiles.csv": partial(_write_profiles, arrays),
        "fields.xdmf": partial(_write_fields, arrays),
    }


def _write_history(arrays: Arrays, path: Path) -> None:
    unit = arrays.variables["bar_chloride"].units
    columns = ["time_years", *(f"{name} ({unit})" for name in arrays["bar"])]
    rows = np.column_stack([arrays["time"], arrays["bar_chloride"]])
    write_csv(path, columns, (row.tolist() for row in rows))


def _write_profiles(arrays: Arrays, path: Path) -> None:
    profiles = {name: arrays.variables[f"profile_{name}"] for name in QUANTITIES}
    columns = [f"{name} ({each.units})".removesuffix(" (1)") for name, each in profiles.items()]
    values = np.stack([each.values for each in profiles.values()], axis=-1)
    moments = zip(arrays["profile_time"].tolist(), arrays["profile_event"], values, strict=True)
    rows = (
        (time, event, depth, *numbers)
        for time, event, profile in moments
        for depth, numbers in zip(arrays["depth"].tolist(), profile.tolist(), strict=True)
    )
    write_csv(path, ["time_years", "event", "depth_mm", *columns], rows)


def _write_fields(arrays: Arrays, path: Path) -> None:
    points = np.column_stack([arrays[axis] for axis in "xyz" if axis in arrays.coordinates]) / MM
    fields = {name: arrays[f"field_{name}"] for name in QUANTITIES}
    regions = {"region": arrays["cell_region"]}
    write_xdmf(path, points, arrays["cell_nodes"], arrays["field_time"], fields, regions)
