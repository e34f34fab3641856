"""The size of a section that comes from a file, so that a wrong unit or a lost part shows."""

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.schema.section import Drawn, Imported
from chlorfem.geometry import measures
from chlorfem.report.text import number
from chlorfem.report.variables import MM


def size_notes(case: Case) -> tuple[str, ...]:
    """Nothing for a section whose size the case gives."""
    section = case.section
    if isinstance(section, Drawn):
        from chlorfem.geometry.sections.outline import make_outline

        outline = make_outline(section)
        size = _size(section.file.name, outline.widths.tolist(), outline.polygon.area)
        if section.axisymmetric:
            size = _round_size(section.file.name, outline.sides.start, measures(case).area)
        return (" ".join([size, *section.reading.notes]),)
    if isinstance(section, Imported):
        from chlorfem.geometry.imported.body import load_body

        body = load_body(section)
        if body.axisymmetric:
            return (_round_size(body.file, body.points[body.cells.ravel()], body.sizes.sum()),)
        return (_size(body.file, body.widths.tolist(), body.sizes.sum()),)
    return ()


def _round_size(file: str, points: Floats, volume: float) -> str:
    inner, outer = (2 * MM * float(radius) for radius in (points[:, 0].min(), points[:, 0].max()))
    sizes = [f"a diameter of {number(outer, 4)} mm"]
    sizes += [f"an inner diameter of {number(inner, 4)} mm"] * (inner > 0)
    sizes += [f"a height of {number(span * MM, 4)} mm" for span in np.ptp(points, axis=0)[1:]]
    amount = f"{number(volume, 4)} m³" + " per metre" * (points.shape[1] == 1)
    return (
        f"The concrete in {file} is axisymmetric, with {', '.join(sizes)} and a volume of {amount}."
    )


def _size(file: str, widths: list[float], measure: float) -> str:
    across, amount = " × ".join(number(width * MM, 4) for width in widths), number(measure, 4)
    more = ("", f", with an area of {amount} m²", f", with a volume of {amount} m³")
    return f"The concrete in {file} measures {across} mm{more[len(widths) - 1]}."
