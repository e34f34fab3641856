"""Which columns of a table hold the depths, and those depths in metres."""

import re
from itertools import combinations

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.errors import InputError
from chlorfem.tables.bounds import read_ranges
from chlorfem.tables.columns import Column, has, listing, the_only
from chlorfem.tables.profiles import headers
from chlorfem.tables.profiles.choices import flag
from chlorfem.tables.profiles.units import DEPTH_UNITS, depth_unit, length_of

_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[-. ]+[a-zäéû]{3,4}\.?|[a-zäéû]{3,4}[-. ]+\d\d?", re.I)
_FOOTER = rf"{headers.SUMMARY}|max\w*|min\w*|notes?|{headers.INITIAL}"
_MOST_PAIRED = 8
_DEEPEST = 2.0  # m
_SURELY_MM = 15.0  # a deepest sample up to this, with no unit, may well be in cm or inches


def depth_columns(columns: list[Column], notes: list[str]) -> tuple[Column, Column]:
    """The columns of each layer's top and bottom, which may be the same one."""
    starts = [each for each in columns if has(each.name, headers.START)]
    ends = [each for each in columns if has(each.name, headers.END) and each not in starts]
    if starts and ends:
        return starts[0], ends[0]
    pairs = combinations(columns[:_MOST_PAIRED], 2)
    if pair := next((pair for pair in pairs if _bound_layers(*pair)), None):
        return pair
    best, *others = sorted((each for each in columns if each.name), key=_worth, reverse=True)
    rivals = [each.name for each in others if _worth(each) == _worth(best) and _differ(each, best)]
    if rivals:
        if not headers.role(best.name):
            the_only(
                [best, *rivals],
                [best.name, *rivals],
                "columns that may be the depth",
                "depth_column",
            )
        notes.append(
            f'The depths are those under "{best.name}", and not {listing(rivals)}. '
            f"Choose with {flag('depth')}."
        )
    return best, best


def _bound_layers(first: Column, second: Column) -> bool:
    """Whether each row runs from its first number to its second, and the next starts after it."""
    names = first.name, second.name or first.name
    kinds = {(headers.names_a_depth(name), has(name, headers.MIDDLE)) for name in names}
    if not first.name or len(kinds) > 1 or len({depth_unit(name) for name in names} - {None}) > 1:
        return False
    top, bottom = read_ranges(first)[1].values, read_ranges(second)[0].values
    top, bottom = (each[np.isfinite(top + bottom)] for each in (top, bottom))
    deeper = np.diff(top) > 0
    return bool(deeper.any() and (bottom > top).all() and (top[1:] >= bottom[:-1])[deeper].all())


def _worth(column: Column) -> tuple[bool, ...]:
    """A range says more than its middle, and a depth more than a layer's number."""
    top, bottom = (end.values for end in read_ranges(column))
    return (
        len(np.unique(top[np.isfinite(top)])) > 1,
        bool((bottom > top).any()),
        has(column.name, headers.MIDDLE),
        headers.names_a_depth(column.name),
        bool(depth_unit(column.name)),
    )


def _differ(*columns: Column) -> bool:
    first, second = (
        read_ranges(each)[0].values * DEPTH_UNITS[depth_unit(each.name) or "mm"] for each in columns
    )
    return not np.allclose(first, second, rtol=0.05, equal_nan=True)


def depths_of(
    first: Column, last: Column, measured: Bools, unit: str | None, notes: list[str], titled: str
) -> tuple[Floats, Floats]:
    """The top and bottom of each row's layer in m, or NaN. `titled` is a title row's unit."""
    ends = (read_ranges(first)[0], first), (read_ranges(last)[1], last)
    own = {depth_unit(text) for end, column in ends for text in {column.name, *end.units}} - {None}
    if unit and own and unit not in own:
        found = " and ".join(sorted(map(str, own)))
        raise InputError(f'is {unit}, but column "{first.name}" is in {found}.', "depth_unit")
    unit = str(own.pop()) if len(own) == 1 else unit or titled * (not own)
    bare = DEPTH_UNITS.get(unit) if unit or own else DEPTH_UNITS["mm"]
    upper, lower = (end.scaled(length_of, length_of(column.name) or bare) for end, column in ends)
    top, bottom = np.minimum(upper, lower), np.maximum(upper, lower)
    for row in np.flatnonzero(measured & ~(top >= 0)).tolist():
        _refuse_depth(last if upper[row] >= 0 else first, row)
    deepest = float(np.nanmax(bottom, initial=0))
    if not (unit or own):
        if round(deepest * 1e3, 6) <= _SURELY_MM:
            problem = f'is needed, since column "{first.name}" has no unit. Give mm, cm, m or in.'
            raise InputError(problem, "depth_unit")
        notes.append("The depths have no unit, and are taken to be in mm.")
    if deepest > _DEEPEST:
        raise InputError(f'column "{first.name}" reaches {deepest:g} m. Check its unit.')
    return top, bottom


def _refuse_depth(column: Column, row: int) -> None:
    cell = column.cells[row]
    if has(cell, _FOOTER):
        return
    advice = "Write a depth, or a range such as 5-10, in decimals and in mm, cm, m or in."
    if _DATE.fullmatch(cell):
        advice = "A spreadsheet has turned a range into a date. Write it as in 5 to 10."
    raise InputError(f'{column.quote(row)} in column "{column.name}" is not a depth. {advice}')
