"""User-defined laws: loading them, and testing them before anything is solved."""

import runpy
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, partial
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case.schema.materials.own_law import OwnLaw
from chlorfem.errors import InputError, suggest
from chlorfem.laws.local_state import local
from chlorfem.laws.ops import Value

_HUMIDITY = np.linspace(0.005, 1, 200)
_TEMPERATURE = np.array([[278.15], [293.15], [308.15]])
_WATER = np.linspace(0.01, 0.2, 200)
_FREE = np.append(0, np.geomspace(1e-3, 200, 199))
_UNLOADED = ContextVar("own laws unloaded", default=False)


def _not_negative(values: Floats) -> bool:
    return bool((values >= 0).all() and values.any())


def _positive(values: Floats) -> bool:
    return bool((values > 0).all())


def _rising(values: Floats) -> bool:
    return bool((np.diff(values) >= 0).all())


def _flux(values: Floats) -> bool:
    return _not_negative(values[0])


# For each role: the arguments it is tried on, a test of what it gives, and that test in words.
_ROLES: dict[str, tuple[tuple[Any, ...], Callable[[Floats], bool], str]] = {
    "isotherm": (
        (_HUMIDITY, _TEMPERATURE),
        lambda water: _not_negative(water) and _rising(water) and float(water.max()) <= 1,
        "m³ of water per m³ of concrete, between 0 and 1 and never falling as humidity rises",
    ),
    "flux": ((_HUMIDITY, _TEMPERATURE), _flux, "a pair (K_h, K_T), with K_h not negative"),
    "vapour": ((_HUMIDITY, _TEMPERATURE), _flux, "a pair (K_h, K_T), with K_h not negative"),
    "binding": (
        (_FREE,),
        lambda bound: bound[0] == 0 and _rising(bound),
        "bound chloride that is zero at C = 0 and never falls as C rises",
    ),
    "factor": ((_HUMIDITY, _TEMPERATURE, _WATER), _not_negative, "a factor that is not negative"),
    "concentration_effect": ((_FREE, 0.1), _positive, "a factor above zero"),
    "conductivity": ((_WATER, _TEMPERATURE), _positive, "W/(m K), above zero"),
    "capacity": ((_WATER, _TEMPERATURE), _positive, "J/(m³ K), above zero"),
}


@contextmanager
def left_unloaded() -> Iterator[None]:
    """Inside it no file of laws is run, so a case can be checked but not solved."""
    token = _UNLOADED.set(True)
    try:
        yield
    finally:
        _UNLOADED.reset(token)


def _not_loaded(key: str, *_arguments: Value) -> Value:
    raise InputError(
        "is Python code, which is not run when results are reused. Run the case again without "
        "reuse.",
        key,
    )


def unloaded() -> bool:
    """Whether this is inside `left_unloaded`."""
    return _UNLOADED.get()


class OwnLaws:
    """Loads the laws of one concrete, and notes what they read besides their own arguments.

    Args:
        fields: A typical value of each field that the user adds.
    """

    def __init__(self, fields: Mapping[str, float]) -> None:
        self._fields = fields
        self.reads: set[str] = set()

    def __call__(self, law: OwnLaw, key: str) -> Callable[..., Value]:
        """The function for the dotted `key`, which ends in its role, once it has passed a trial."""
        if unloaded():
            return partial(_not_loaded, key)
        function = law.function
        if isinstance(function, str):
            assert law.file is not None
            function = defined_in(law.file, function, key)
        further = self._further_arguments(function, law, key)
        self.reads.update(name for name, _ in further.values())

        def guarded(*arguments: Value) -> Value:
            named = {argument: local(*read) for argument, read in further.items()}
            try:
                return function(*arguments, **law.parameters, **named)
            except Exception as error:  # the user's code may raise anything
                raise InputError(
                    f"raised {type(error).__name__}: {error}. It gets whole arrays or UFL "
                    "expressions, so write it with arithmetic and chlorfem.laws.ops, and without "
                    "if, math or numpy.",
                    key,
                ) from error

        _try(guarded, key)
        return guarded

    def _further_arguments(
        self, function: Callable[..., Value], law: OwnLaw, key: str
    ) -> dict[str, tuple[str, float]]:
        """What each argument after the usual ones reads, and a typical value of that."""
        role = key.rpartition(".")[2]
        try:
            after = list(signature(function).parameters.values())[len(_ROLES[role][0]) :]
        except (TypeError, ValueError):  # it has no signature to read
            return {}
        found = {}
        for each in (each for each in after if each.name not in law.parameters):
            if each.name in self._fields:
                found[each.name] = each.name, self._fields[each.name]
            elif each.name in ("T", "temperature") and each.default is each.empty:
                found[each.name] = "temperature", float(_TEMPERATURE[1, 0])
        if found and role == "isotherm":
            raise InputError("takes humidity and temperature, and cannot read a field.", key)
        return found


def defined_in(
    file: Path,
    name: str,
    key: str,
    fits: Callable[[object], bool] = callable,
    kind: str = "function",
) -> Any:
    """What a Python file defines under `name`, for the table at the dotted `key`."""
    try:
        names = _run_file(file, file.read_bytes())
    except (Exception, SystemExit) as error:
        problem = f"{file.name} does not run: {type(error).__name__}: {error}"
        raise InputError(problem, f"{key}.file") from error
    found = {each: value for each, value in names.items() if fits(value)}
    if name not in found:
        hint = suggest(name, found) if found else "Define it there."
        raise InputError(f'{file.name} has no {kind} "{name}". {hint}', f"{key}.function")
    return found[name]


@lru_cache(maxsize=16)
def _run_file(path: Path, _contents: bytes) -> dict[str, Any]:
    """The names that a file defines. Its contents are part of the cache's key."""
    return runpy.run_path(str(path))


def _try(function: Callable[..., Value], key: str) -> None:
    role = key.rpartition(".")[2]
    arguments, holds, words = _ROLES[role]
    shape = np.broadcast_shapes(*map(np.shape, arguments))
    with np.errstate(all="ignore"):
        result = function(*arguments)
    try:
        if holds is _flux:
            by_humidity, by_temperature = result
            parts = [np.broadcast_to(part, shape) for part in (by_humidity, by_temperature)]
            values = np.array(parts, float)
        else:
            values = np.broadcast_to(result, shape).astype(float)
    except (TypeError, ValueError):
        raise InputError(f"must give {words}.", key) from None
    if not np.isfinite(values).all():
        raise InputError(
            "is not finite everywhere. It must be finite for humidities from 0.005 to 1 and for "
            "any chloride from 0 upward. Limit it with chlorfem.laws.ops.minimum or maximum.",
            key,
        )
    if not holds(values):
        raise InputError(f"must give {words}.", key)
