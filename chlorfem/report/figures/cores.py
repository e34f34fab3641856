"""A measured chloride profile, as a panel of a chart."""

from chlorfem.arrays import Bools
from chlorfem.report.figures.chart import Panel
from chlorfem.report.figures.style import INK, MUTED
from chlorfem.report.text import one_line, with_unit
from chlorfem.report.variables import MM
from chlorfem.tables.profiles import Profile


def core_panel(core: Profile, used: Bools, unit: str) -> Panel:
    """The measurements, each with the depths that it spans."""
    label, deepest = one_line(with_unit("Chloride", unit), 36), 1.05 * core.bottom.max() * MM
    panel = Panel("Depth (mm)", label, xlim=(0, deepest or 1), ylim=(0, None))
    for kept, marker, colour, name in (
        (used & ~core.below, "o", INK, "measured"),
        (used & core.below, "v", INK, "below detection limit"),
        (~used, "x", MUTED, "skipped"),
    ):
        if kept.any():
            values, depth = core.values[kept], core.depth[kept] * MM
            ends = core.top[kept] * MM, core.bottom[kept] * MM
            panel.add("hlines", "", values, *ends, color=colour, lw=0.8)
            panel.points(name, depth, values, marker=marker, color=colour, ms=4.5)
    return panel
