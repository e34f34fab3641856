"""Sampling an output that the user defines, and its Sobol indices."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from chlorfem import limits
from chlorfem.case import Case
from chlorfem.errors import InputError
from chlorfem.life import SimulationRecord
from chlorfem.uncertainty.chaos import Basis
from chlorfem.uncertainty.design import Design
from chlorfem.uncertainty.outputs import Outputs
from chlorfem.uncertainty.parallel.runner import run_samples
from chlorfem.uncertainty.samples import Models, SampleSolver
from chlorfem.uncertainty.sensitivity import FEWEST_RUNS, grow
from chlorfem.uncertainty.study import Work, checkpoint_of


@dataclass(frozen=True)
class SobolIndices:
    """The share of an output's variance that each uncertain key causes.

    Attributes:
        first: First-order index by dotted key. Correlated keys share an entry, joined by " + ".
        total: Total index, with the same keys.
        error: Leave-one-out error of the polynomial chaos expansion, over the variance.
        validation_error: Its error on samples that were kept from the fit, over the variance.
            Above 0.05 the indices are only a rough guide, and above 0.2 they should not be used.
    """

    first: dict[str, float]
    total: dict[str, float]
    error: float
    validation_error: float


def solve_samples(
    case: Case,
    design: Design,
    measure: Callable[[Case, SimulationRecord], Mapping[str, ArrayLike]],
    *,
    stop_at_initiation: bool = False,
    out: str | PathLike[str] | None = None,
    fresh: bool = False,
    workers: int | None = None,
) -> Outputs:
    """Simulate each sample of a design, on all processors or MPI ranks, and keep chosen outputs.

    As with `simulate`, the numerical error is not controlled: the mesh and the time steps are
    those of the case's `refinement`. `chlorfem.sample` reports the refinement that a case needs.

    Args:
        case: The case that the design was drawn from.
        design: The input values, from `draw`.
        measure: Gets the case of one sample and its simulation. Returns numbers or arrays by name.
        stop_at_initiation: End each simulation when corrosion starts.
        out: A folder for the checkpoint, from which a second call resumes.
        fresh: Discard the samples in that checkpoint.
        workers: The number of local processes; else one for each processor.

    Returns:
        The arrays of `measure`, with a row for each sample. Check its `failures`.
    """
    models = Models(case, design.keys)
    models.load_engine()
    solver = SampleSolver(models, design.values, [measure], stop_at_initiation=stop_at_initiation)
    work = Work(None if out is None else Path(out), fresh)
    checkpoint = checkpoint_of(case, design, work, measure, stop_at_initiation)
    return run_samples(solver, len(design), checkpoint=checkpoint, workers=workers)


def sobol_indices(design: Design, output: ArrayLike, *, error: float = 0.002) -> SobolIndices:
    """Rank the uncertain keys by their effect on an output, through a sparse polynomial chaos.

    Args:
        design: The input values, from `draw`.
        output: One number for each sample. A sample with NaN is left out, so give a censored
            time its bound instead.
        error: The leave-one-out error, over the variance, at which the expansion is good enough.
    """
    values, joint = np.asarray(output, float), design.joint
    if values.shape != (len(design),):
        raise InputError(f"needs one number for each of the {len(design):,} samples.", "output")
    if len(design) < FEWEST_RUNS:
        raise InputError(f"needs at least {FEWEST_RUNS} samples.", "design")
    if not 1 <= len(joint.keys) <= limits.CHAOS_VARIABLES:
        raise InputError(f"needs from 1 to {limits.CHAOS_VARIABLES} uncertain keys.", "design")
    if len(np.unique(values[np.isfinite(values)])) < 2:
        raise InputError("is the same in every sample, so no key has an effect on it.", "output")
    growth = grow(Basis(joint), design.unit, lambda _: values, error, limits.CHAOS_RUNS)
    names = [" + ".join(joint.keys[place] for place in family) for family in joint.families]
    first, total = (
        dict(zip(names, indices.tolist(), strict=True))
        for indices in growth.expansion.sobol(joint.families)
    )
    return SobolIndices(first, total, growth.expansion.error, growth.fresh_error)
