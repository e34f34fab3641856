"""The size of a section that comes from a file, so that a wrong unit or a lost part shows."""

from chlorfem.case import Case
from chlorfem.case.schema.section import Drawn, Imported
from chlorfem.report.text import number
from chlorfem.report.variables import MM


def size_notes(case: Case) -> tuple[str, ...]:
    """Nothing for a section whose size the case gives."""
    section = case.section
    if isinstance(section, Drawn):
        from chlorfem.geometry.sections.outline import make_outline

        outline = make_outline(section)
        size = _size(section.file.name, outline.widths.tolist(), outline.polygon.area)
        return (" ".join([size, *section.reading.notes]),)
    if isinstance(section, Imported):
        from chlorfem.geometry.imported.body import load_body

        body = load_body(section)
        return (_size(body.file, body.widths.tolist(), body.sizes.sum()),)
    return ()


def _size(file: str, widths: list[float], measure: float) -> str:
    across, amount = " × ".join(number(width * MM, 4) for width in widths), number(measure, 4)
    more = ("", f", with an area of {amount} m²", f", with a volume of {amount} m³")
    return f"The concrete in {file} measures {across} mm{more[len(widths) - 1]}."
