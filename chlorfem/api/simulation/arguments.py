"""The times, events, points and changes of exposure that a script gives to a simulation."""

import os
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.overrides import split_key
from chlorfem.case.units import Unit
from chlorfem.errors import InputError, suggest
from chlorfem.life.member import EVENTS, SAME_TIME
from chlorfem.report.text import listed, span

_TIME = Unit("s", "10 year")
_LENGTH = Unit("m", "20 mm")


def goal_of(case: Case, now: float, until: object, event: object) -> tuple[float, str | None]:
    """The time in s and the event at which to stop."""
    if isinstance(until, str) and until.isalpha() and event is None:
        until, event = None, until
    if event is not None and event not in EVENTS:
        raise InputError(f'there is no event "{event}". {suggest(event, EVENTS)}', "event")
    if event == "cracking" and not case.corrosion.cracks:
        raise InputError(
            "the cover never cracks in this case. Give corrosion.propagation, or corrosion.rate "
            "with corrosion.cracking.",
            "event",
        )
    time = case.life if until is None else _time(case, now, until)
    return time, None if event is None else str(event)


def _time(case: Case, now: float, given: object) -> float:
    if _is_number(given) and 0 < given <= limits.LIFE_YEARS:  # type: ignore[operator]
        raise InputError(
            f'{given} could be years or seconds. Write it as in "{given} year".', "until"
        )
    time = _in_si(given, _TIME, "until")
    if time < now - SAME_TIME:
        raise InputError(
            f"is {span(time, 6)}, but the simulation is already at {span(now, 6)}. Times count "
            "from first exposure. To go back, restore a saved state.",
            "until",
        )
    if time > case.life + SAME_TIME:
        raise InputError(
            f"is {span(time, 6)}, but the analysis period ends at {span(case.life, 6)}. Start the "
            "simulation with a longer `life`.",
            "until",
        )
    return time


def points_of(dimension: int, **given: object) -> Floats:
    """(..., dimension) in m, from each coordinate as one value or as many."""
    needed = list("xyz"[:dimension])
    if [name for name, value in given.items() if value is not None] != needed:
        raise InputError(f"A point of this section is given by {listed(needed)}, and nothing else.")
    each = [_lengths(given[name], name) for name in needed]
    try:
        return np.stack(np.broadcast_arrays(*each), axis=-1)
    except ValueError:
        raise InputError(f"{listed(needed)} have different numbers of values.") from None


def _lengths(given: Any, key: str) -> Floats:
    if isinstance(given, np.ndarray) and given.dtype.kind in "fiu":
        return given.astype(float)
    if isinstance(given, list | tuple) or np.ndim(getattr(given, "magnitude", given)):
        return np.array([_in_si(each, _LENGTH, key) for each in given])
    return np.array(_in_si(given, _LENGTH, key))


def _is_number(given: object) -> bool:
    return isinstance(given, Real) and not isinstance(given, bool)


def _in_si(given: Any, unit: Unit, key: str) -> float:
    try:
        return unit.parse(f"{float(given)!r} {unit.si}" if _is_number(given) else _written(given))
    except InputError as error:
        raise InputError(error.problem, key) from None


def exposure_changes(given: object) -> dict[str, Any]:
    """Overrides of the case, whose keys may have been given with or without "exposure."."""
    if not isinstance(given, Mapping) or not given or not all(isinstance(k, str) for k in given):
        raise InputError('needs a dictionary, as in {"chloride": "3 kg/m^3 solution"}.', "changes")
    changes = {}
    for key, value in given.items():
        whole = key if split_key(key)[0] in Case.model_fields else f"exposure.{key}"
        try:
            changes[whole] = _written(value)
        except InputError as error:
            raise InputError(error.problem, whole) from None
    return changes


def _written(value: Any) -> Any:
    """A value as a case file holds it, so that it can be saved."""
    if hasattr(value, "magnitude"):
        return f"{value.magnitude} {value.units:~}"
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(name): _written(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_written(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str | int | float | None):
        return value
    raise InputError(f"cannot be a {type(value).__name__}. Write it as in a case file.")
