"""What must be the same in a saved simulation and in the one that restores it."""

import inspect
import re
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from chlorfem.case import Case
from chlorfem.case.describe import function_name
from chlorfem.case.schema.table import Table
from chlorfem.errors import InputError
from chlorfem.geometry.mesh import Mesh
from chlorfem.report.text import listed
from chlorfem.uncertainty.parallel.checkpoint import fingerprint

# These do not affect the state. Keys that are left out do not count either, so a state outlives
# the addition of keys to the format.
_FREE = ("title", "engine", "tolerance", "output", "units", "impacts", "uncertain", "chaos")
_MOST_NAMED = 4


def identity_of(case: Case, mesh: Mesh) -> dict[str, Any]:
    given = {name: value for name, value in _given(case).items() if name not in _FREE}
    keys = {key: text for name, value in given.items() for key, text in _leaves(name, value)}
    keys.pop("section.file", None)  # the mesh itself is compared
    return {"keys": keys, "points": mesh.points, "cells": mesh.cells, "regions": mesh.cell_region}


def check_identity(saved: Mapping[str, Any], own: Mapping[str, Any]) -> None:
    theirs, ours = saved["keys"], own["keys"]
    if differing := [key for key in {**ours, **theirs} if theirs.get(key) != ours.get(key)]:
        more = ["other keys"] * (len(differing) > _MOST_NAMED)
        raise InputError(
            f"was saved from a case that differs in {listed(differing[:_MOST_NAMED] + more)}. "
            "Start the simulation with the same case, overrides and physics."
        )
    same = all(np.array_equal(saved[name], own[name]) for name in ("cells", "regions"))
    if not same or not np.allclose(saved["points"], own["points"], rtol=0, atol=1e-9):
        raise InputError(
            "was saved on another mesh. Restore it with the same mesh file, and with the versions "
            "of chlorfem and Gmsh that saved it."
        )


def _given(table: Table) -> dict[str, Any]:
    return {name: value for name, value in table if name in table.model_fields_set}


def _leaves(key: str, value: Any) -> Iterator[tuple[str, str]]:
    """A file counts by its contents, and a function by its name and the numbers that it reads."""
    if isinstance(value, Table):
        value = _given(value)
    elif is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in fields(value) if each.compare}
    elif isinstance(value, tuple | list):
        value = dict(enumerate(value))
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _leaves(f"{key}.{name}", item)
    elif isinstance(value, Path | np.ndarray):
        yield key, fingerprint(value)
    elif isinstance(value, int | float):
        yield key, f"{value:.12g}"
    elif callable(value):
        yield key, " ".join([function_name(value), *_numbers_in(value)])
    elif value is not None:
        yield key, re.sub(r" at 0x\w+", "", str(value))


def _numbers_in(function: object) -> list[str]:
    """Its bytecode would say more, but differs from one version of Python to the next."""
    if not inspect.isfunction(function):
        return []
    outer = inspect.getclosurevars(function)
    read = (*outer.nonlocals.values(), *outer.globals.values(), *(function.__defaults__ or ()))
    found = [*function.__code__.co_consts, *read]
    return sorted({f"{each:.12g}" for each in found if isinstance(each, float)})
