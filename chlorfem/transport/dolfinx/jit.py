"""Compiling forms, so that one compiled form serves every value of its parameters."""

import fcntl
import os
import shutil
import sysconfig
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import ufl
from dolfinx import fem, jit
from mpi4py import MPI
from ufl.classes import FloatValue, Product, Sum

from chlorfem.arrays import Floats
from chlorfem.errors import InputError
from chlorfem.laws.ops import Value

Shape = tuple[int, int, tuple["Shape", ...]]

_COMPILED: dict[str, Any] = {}  # by signature


def lift_numbers(
    expressions: Sequence[Value], mesh: ufl.Mesh
) -> tuple[list[Value], dict[Value, Floats]]:
    """`expressions` with their floats read from one Constant, and that Constant with its values.

    This keeps them out of the compiled code. Floats are told apart by identity. Equal ones become
    one only where UFL has merged equal terms.
    """
    shapes: dict[int, Shape] = {}
    numbers = {
        id(each): each.value()
        for expression in expressions
        for each in _walk(expression, set(), shapes)
        if isinstance(each, FloatValue)
    }
    if not numbers:
        return list(expressions), {}
    constant: Value = ufl.Constant(mesh, (len(numbers),))
    lifted = {identity: constant[place] for place, identity in enumerate(numbers)}
    values = np.array(list(numbers.values()))
    return [_lift(each, lifted) for each in expressions], {constant: values}


def _lift(expression: Value, lifted: dict[int, Value]) -> Value:
    if id(expression) not in lifted:
        operands = [_lift(each, lifted) for each in expression.ufl_operands]
        same = all(new is old for new, old in zip(operands, expression.ufl_operands, strict=True))
        lifted[id(expression)] = (
            expression if same else expression._ufl_expr_reconstruct_(*operands)
        )
    return lifted[id(expression)]


def _walk(expression: Value, seen: set[int], shapes: dict[int, Shape]) -> Iterator[Value]:
    """The parts of `expression`, in an order that does not depend on its floats, as UFL's does."""
    if id(expression) not in seen:
        seen.add(id(expression))
        yield expression
        operands = expression.ufl_operands
        if isinstance(expression, Sum | Product):
            operands = sorted(operands, key=lambda each: _shape(each, shapes))
        for operand in operands:
            yield from _walk(operand, seen, shapes)


def _shape(expression: Value, known: dict[int, Shape]) -> Shape:
    """A key to sort expressions by, in which all floats look alike."""
    if id(expression) not in known:
        operands = [_shape(each, known) for each in expression.ufl_operands]
        if isinstance(expression, Sum | Product):
            operands.sort()
        count = expression.count() if isinstance(expression, ufl.Coefficient) else 0
        known[id(expression)] = expression._ufl_typecode_, count, tuple(operands)
    return known[id(expression)]


def compile_form(form: ufl.Form) -> Any:
    """Each rank does this by itself, so that hosts need not share a cache."""
    signature = form.signature()
    if signature not in _COMPILED:
        _COMPILED[signature] = _compile(form)
    return replace(_COMPILED[signature], ufl_form=form)


def _compile(form: ufl.Form) -> Any:
    folder = _cache_folder()
    quiet = ["-w", "-fno-math-errno"]  # FFCx leaves unused tables
    flags = [*jit.get_options()["cffi_extra_compile_args"], *quiet]
    options = {"cache_dir": folder, "cffi_extra_compile_args": flags}
    with _sole_use(folder):
        try:
            return fem.compile_form(MPI.COMM_SELF, form, jit_options=options)
        except Exception as error:
            compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
            if shutil.which(compiler):
                raise
            raise InputError(
                f"DOLFINx needs the C compiler {compiler}, which was not found. "
                'Install it, or set engine = "compiled".',
                "engine",
            ) from error


@cache
def _cache_folder() -> Path:
    """A folder inside the cache of DOLFINx, or a temporary one if that cannot be written."""
    folder = Path(jit.get_options()["cache_dir"]) / "chlorfem"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="chlorfem-"))


@contextmanager
def _sole_use(folder: Path) -> Iterator[None]:
    """Keep other runs out of the cache, and clear what an interrupted compilation left there.

    FFCx takes a source file without its ".cached" twin for work in progress, and waits for it.
    """
    with (folder / "lock").open("w") as lock:
        with suppress(OSError):  # some cluster file systems have no locks
            fcntl.flock(lock, fcntl.LOCK_EX)
            names = set(os.listdir(folder))
            for name in names:
                if name.endswith(".c") and f"{name}.cached" not in names:
                    (folder / name).unlink()
        yield
