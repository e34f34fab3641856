"""Numbers with a decimal point or comma, among the marks people use for a missing value."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.errors import InputError
from chlorfem.tables.columns import Column

_MISSING = re.compile(
    r"[-–—*?/._x ]*|#.*|\\n|<na>|n[./]?[ad]\.?|nan|null?|none|nil|mq|m|mm|miss\w*|k\.?a\.?"
)
_UNIT = r"[^\d\s.,:/+-](?:\D|(?<=[md^])-?3|100 ?g){0,40}"  # with no digit but as in kg/m3
_NUMBER = re.compile(rf"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?)\s*({_UNIT})?", re.I)
_INCHES = re.compile(r'^([^"]*\d) ?["″”]$')
_ACCOUNTING = re.compile(r"^(?:\(([\d.,]+)\)|([\d.,]+)-)$")  # ways to write a negative
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_HUNDREDS = re.compile(r"(?!999|100)[1-9]\d\d([.,]\d\d?)?")
_RAISED = re.compile(r"\d[⁰¹²³⁴-⁹]")  # a footnote's mark or a power, and no further digit
_GROUP_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\u200b": None})


@dataclass(frozen=True, eq=False)
class Numbers:
    """The numbers in a column, as written: they are not converted to SI units.

    Attributes:
        values: The value of each cell, or NaN if it is missing or cannot be read.
        unit: The text that follows most of the numbers, or empty.
        unreadable: The indices of the cells that are neither a number nor a mark for a missing
            value.
        units: The unit of each cell, if the column was read with `mixed`.
    """

    values: Floats
    unit: str
    unreadable: list[int]
    units: list[str] = field(default_factory=list)

    def scaled(self, size_of: Callable[[str], float | None], bare: float | None) -> Floats:
        """The values of a column read with `mixed`, each multiplied by the size of its unit.

        Args:
            size_of: Gives the size of a unit from its text, or `None`, which makes the value NaN.
            bare: The size for cells with no unit. With `None`, they take the unit that all the
                other cells share, or else become NaN.
        """
        sizes = {unit: size_of(unit) for unit in set(self.units) - {""}}
        if bare is None and len(set(sizes.values())) == 1:
            bare = next(iter(sizes.values()))
        return self.values * np.array([sizes.get(unit, bare) for unit in self.units], float)


def read_numbers(column: Column, below_thousand: bool = False, mixed: bool = False) -> Numbers:
    """Read the numbers in a column, written with a decimal point or a decimal comma.

    Args:
        column: The column to read.
        below_thousand: The values are expected to be below 1000, so 1,234 is normally read as a
            decimal. Otherwise it is refused as ambiguous.
        mixed: Allow cells with different units. Otherwise, a cell whose unit differs from the most
            common one is unreadable.
    """
    counts = Counter(column.cells)
    parts = {cell: number_and_unit(cell) for cell in counts}
    _refuse_doubtful_marks(column, [number for number, _ in parts.values()], below_thousand)
    units: Counter[str] = Counter()
    for cell, (number, unit) in parts.items():
        units[unit] += counts[cell] * bool(number)
    usual = units.most_common(1)[0][0] if units else ""
    values = {
        cell: _value(number) if mixed or unit in ("", usual) else math.nan
        for cell, (number, unit) in parts.items()
    }
    bad = {cell for cell in counts if math.isnan(values[cell]) and not is_missing(cell)}
    return Numbers(
        np.array([values[cell] for cell in column.cells], dtype=float),
        usual,
        [row for row, cell in enumerate(column.cells) if cell in bad] if bad else [],
        [parts[cell][1] for cell in column.cells] if mixed else [],
    )


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or a word or sign that stands for no value."""
    return _MISSING.fullmatch(cell.strip().lower()) is not None


def number_and_unit(cell: str) -> tuple[str, str]:
    """The two parts of a cell such as "5 mm", both empty if it holds no number."""
    if _RAISED.search(cell):
        return "", ""
    text = (
        unicodedata.normalize("NFKC", _INCHES.sub(r"\1 in", cell[:100]).replace("º", "°"))
        .translate(_TYPOGRAPHY)
        .strip()
        .lstrip("'=")
        .strip("\"'")
    )
    text = _ACCOUNTING.sub(r"-\1\2", text)
    match = _NUMBER.fullmatch(_GROUP_SPACE.sub("", text))
    return (match[1], (match[2] or "").strip()) if match else ("", "")


def _value(number: str) -> float:
    if "," in number and "." in number:
        number = number.replace(min(",", ".", key=number.rfind), "")
    try:
        value = float(number.replace(",", "."))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def _refuse_doubtful_marks(column: Column, numbers: list[str], below_thousand: bool) -> None:
    """Refuse 1,234 where it may be a thousand, and 1.234 too if it stands beside 980."""
    for mark, other, name in ((",", ".", "comma"), (".", ",", "point")):
        marked = [number for number in numbers if mark in number and other not in number]
        if not marked or not all(_GROUPED.fullmatch(number) for number in marked):
            continue
        small = all(len(number) < 7 for number in marked)
        beside_hundreds = small and any(_HUNDREDS.fullmatch(number) for number in numbers)
        if beside_hundreds or (mark == "," and not below_thousand):
            raise InputError(
                f'column "{column.name}" holds "{marked[0]}", whose {name} may mark decimals or '
                "thousands. Save the numbers with a decimal point and no thousands separator."
            )
