"""The length unit of a mesh or a drawing, and the check that it gives a plausible size."""

from chlorfem.errors import InputError

METRES = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "in": 0.0254, "ft": 0.3048}
_SMALLEST, _LARGEST = 0.005, 200.0  # m
_LARGEST_UNSAID = 20.0  # anything larger with no unit in the case is more likely in millimetres


def likely_units(span: float) -> list[str]:
    return [name for name, metres in METRES.items() if 0.03 <= span * metres <= 20]


def check_extent(span: float, unit: str, *, said: bool) -> None:
    """`span` is the greatest width, in a `unit` that the case has `said` or has left unsaid."""
    size = span * METRES[unit]
    if _SMALLEST <= size <= (_LARGEST if said else _LARGEST_UNSAID):
        return
    likely = likely_units(span)
    advice = f'Set unit = "{likely[0]}" if that is its unit' if likely else "Scale it"
    if not said and _SMALLEST < size <= _LARGEST:
        advice += f', or unit = "{unit}" if it really is that large'
    raise InputError(
        f'is {span:g} across, which in "{unit}" makes a member of {size:g} m. {advice}.',
        "section.unit",
    )
