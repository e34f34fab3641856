"""Which columns of a table, or variables of a NetCDF file, hold each quantity."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from chlorfem.case.schema.exposure.weather import WeatherFile
from chlorfem.errors import InputError
from chlorfem.exposure.weather.quantities import without
from chlorfem.exposure.weather.readings import Reading, Remarks, Role
from chlorfem.exposure.weather.units import STRAYS, uncoded
from chlorfem.tables.columns import listing, the_only

NO_HUMIDITY = (
    "has no relative humidity or dew point that can be identified. Give one under [exposure], as "
    "in humidity = 0.8, or name its column, or a humidity_file, under exposure.weather."
)


class Candidate(NamedTuple):
    at: int
    extreme: str  # "max", "min", or "" for a mean or a single reading
    rank: tuple[bool, ...]  # the signs that it is the one wanted, the surest first


def choose(
    spec: WeatherFile,
    wanted: Sequence[Role],
    names: list[str],
    candidates: Callable[[Role], list[Candidate]],
    index_of: Callable[[str | int, str], int],
) -> dict[Role, list[int]]:
    """The index of each quantity among `names`, or those of its maximum and its minimum.

    Moisture comes from the humidity, or else the dew point, or else the extremes of either.
    """
    found: dict[Role, list[int]] = {}
    candidates = cache(candidates)
    for group in (["temperature"], ["humidity", "dew_point"]):
        roles = [each for each in wanted if each in group]
        if named := next((each for each in roles if getattr(spec, each) is not None), None):
            given = getattr(spec, named)
            several = given if isinstance(given, tuple) else [given]
            found[named] = [index_of(each, named) for each in several]
            continue
        ways = ((each, kinds) for kinds in ([""], ["max", "min"]) for each in roles)
        for quantity, kinds in ways:
            if indices := _best(candidates(quantity), kinds, names, quantity):
                found[quantity] = indices
                break
    if "temperature" in wanted and "temperature" not in found:
        raise InputError(
            "has nothing that can be identified as the mean air temperature among "
            f'{listing(names)}. Name it, as in temperature = "T", or a maximum and a minimum, as '
            'in ["TX", "TN"].',
            "temperature",
        )
    return found


def _best(found: list[Candidate], kinds: list[str], names: list[str], key: Role) -> list[int]:
    groups = [[each for each in found if each.extreme == kind] for kind in kinds]
    if not all(groups):
        return []
    best = [[e.at for e in group if e.rank == max(g.rank for g in group)] for group in groups]
    what = key.replace("_", " ")
    if len(kinds) > 1 and max(map(len, best)) > 1:
        rivals = listing(names[at] for each in best for at in each)
        raise InputError(
            f"has several maxima or minima of {what}: {rivals}. "
            f'Choose a pair, as in {key} = ["{names[best[0][0]]}", "{names[best[1][0]]}"].',
            key,
        )
    what = f"columns that may be the {what}"
    return [the_only(indices, [names[at] for at in indices], what, key) for indices in best]


def merged(readings: list[Reading], key: Role, spec: WeatherFile, remarks: Remarks) -> Reading:
    """A single reading, or the midpoint of a maximum and a minimum."""
    if len(readings) == 1:
        return readings[0]
    first, second = (without(each, spec.missing) for each in readings)
    both = f'"{first.name}" and "{second.name}"'
    if len({first.unit, second.unit} - {""}) > 1:
        raise InputError(f"gives {both} in different units. Write them in the same unit.", key)
    # The midpoint would hide a code for no reading.
    high, low = (
        uncoded(each.values, (99.9, 99.99) * (key != "humidity")) for each in (first, second)
    )
    if min(np.mean(high < low), np.mean(high > low)) > STRAYS:
        raise InputError(
            f"{both} cross each other, so they are not a maximum and a minimum. Name the column "
            "of the mean.",
            key,
        )
    remarks.warnings.append(
        f"its {key.replace('_', ' ')} is taken as midway between {both}. That is near the mean "
        "only if they are each day's extremes, or means of those."
    )
    name = f"{first.name} and {second.name}"
    return Reading(name, (high + low) / 2, first.unit or second.unit, (high, low))
