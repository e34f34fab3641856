"""A pint quantity of any registry, as the text that a case file would hold."""

import math
import re
import sys
from contextlib import suppress
from typing import Any

import numpy as np

from chlorfem.case.units import conversion
from chlorfem.errors import InputError

_TIMES = {"a": "year", "d": "day", "h": "hour"}


class QuantityText(str):
    """Text that was a quantity, so that a message can name the fix in Python."""


def is_pint(value: object, kind: str = "Quantity") -> bool:
    """Whether `value` is a pint "Quantity" or "Unit". If pint is not loaded, it cannot be."""
    pint = sys.modules.get("pint")
    return pint is not None and isinstance(value, getattr(pint, kind))


def unit_text(unit: Any) -> str:
    """As in "kg/m^3" or "year"."""
    short = f"{unit:~C}".replace("**", "^").replace("°", "deg").replace("Δ", "delta_")
    return re.sub(r"\b[adh]\b", lambda match: _TIMES[match[0]], short)


def quantity_as_written(quantity: Any) -> Any:
    """Text with every digit, a bare number if there is no unit, or nested lists of them.

    The unit is kept if a case file reads it as the quantity's own registry does. One that the
    user has defined or redefined is converted by that registry.
    """
    try:
        if np.iscomplexobj(quantity.magnitude):
            raise TypeError
        numbers = np.ma.filled(np.ma.asarray(quantity.magnitude, float), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError("needs a quantity whose magnitude is a real number.") from None
    exact = type(quantity)(numbers, quantity.units)
    if not _reads_alike(exact):
        exact = exact.to_root_units()
    return _with_unit(np.asarray(exact.magnitude).tolist(), unit_text(exact.units))


def _reads_alike(quantity: Any) -> bool:
    zero, one = (type(quantity)(each, quantity.units).to_root_units() for each in (0.0, 1.0))
    with suppress(InputError):
        if ours := conversion(unit_text(quantity.units), unit_text(one.units)):
            pairs = ((ours[1], zero.magnitude), (ours[0] + ours[1], one.magnitude))
            return all(math.isclose(*pair, rel_tol=1e-12) for pair in pairs)
    return False


def _with_unit(numbers: Any, unit: str) -> Any:
    if isinstance(numbers, list):
        return [_with_unit(each, unit) for each in numbers]
    if not unit:
        return int(numbers) if numbers.is_integer() and abs(numbers) < 2**53 else numbers
    return QuantityText(f"{repr(numbers).removesuffix('.0')} {unit}")
