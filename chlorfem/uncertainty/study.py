"""A probabilistic study of a case, from its sampling design to the probability of corrosion."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from chlorfem import geometry
from chlorfem.case import Case
from chlorfem.case.values import with_values
from chlorfem.errors import InputError
from chlorfem.geometry.morphing.templates import shapes_the_section
from chlorfem.progress import Progress
from chlorfem.uncertainty.corrosion_probability import (
    CorrosionProbability,
    corrosion_probability_of,
)
from chlorfem.uncertainty.design import Design
from chlorfem.uncertainty.distributions import quantiles
from chlorfem.uncertainty.outputs import Outputs
from chlorfem.uncertainty.parallel.checkpoint import NAME, Checkpoint, fingerprint
from chlorfem.uncertainty.parallel.runner import Runner
from chlorfem.uncertainty.resolution import Resolution, candidates_of, settle_resolution
from chlorfem.uncertainty.samples import Corrosion, Measure, Models, SampleSolver
from chlorfem.uncertainty.sensitivity import Expander, Sensitivity, question_of

_TAIL = 0.01  # a geometry that cannot exist this often is refused before any solving
_MOST_PROBED = 12


@dataclass(frozen=True, eq=False)
class Study:
    case: Case
    design: Design  # of which the first `len(outputs)` samples were run
    engine: str
    measure: Corrosion
    outputs: Outputs
    probability: CorrosionProbability
    sensitivity: Sensitivity | None
    resolution: Resolution | None = None


@dataclass(frozen=True)
class Work:
    """How samples are solved and saved. None of it changes a number."""

    folder: Path | None = None
    fresh: bool = False
    workers: int | None = None
    progress: Progress | None = None


def run_study(
    case: Case,
    design: Design,
    work: Work,
    *,
    chaos: bool = False,
    whole_design: bool = True,
    measures: Sequence[Measure] = (),
    snapshots: Sequence[float] | None = None,
    resolution: Resolution | None = None,
) -> Study:
    """Solve a design. Unless `whole_design`, stop once the chaos expansion is good enough.

    The mesh and the steps are settled first, unless `resolution` gives them.
    """
    check_geometries(case, design)
    asked = question_of(case).time
    models = Models(case, design.keys)
    resolution = resolution or settle_resolution(models, candidates_of(case, design))
    models = resolution.applied_to(models)
    measure = Corrosion(case, design.keys, [asked] if asked else [])
    expander = Expander(case, design, measure.ratio_times) if chaos else None
    solver = SampleSolver(models, design.values, (measure, *measures), snapshots)
    checkpoint = checkpoint_of(case, design, work, measure.ratio_times)
    with Runner(
        solver, len(design), checkpoint=checkpoint, workers=work.workers, progress=work.progress
    ) as runner:
        if expander:
            sensitivity, outputs = expander.expand(
                lambda n: runner.run(None if whole_design else n)
            )
        else:
            sensitivity, outputs = None, runner.run()
    probability = corrosion_probability_of(outputs, measure, design.grouping)
    return Study(
        case, design, resolution.engine, measure, outputs, probability, sensitivity, resolution
    )


def checkpoint_of(case: Case, design: Design, work: Work, *more: object) -> Checkpoint | None:
    """Where the samples of a design are saved. `more` is whatever else their outputs depend on."""
    if work.folder is None:
        return None
    unread = ("title", "chaos", "output")
    tables = {name: item for name, item in dict(case).items() if name not in unread}
    given = [key for key in design.keys[len(design.joint.keys) :] if not key.endswith(".seed")]
    identity: dict[str, str | int] = {
        "case": fingerprint([{name: item for name, item in tables.items() if item}, *more]),
        "seed": int(design.seed),
        "method": design.method,
        "number of samples": len(design) if design.method == "lhs" else 0,
        "table of inputs": fingerprint([given, design.values] if given else []),
    }
    return Checkpoint(work.folder / NAME, identity, work.fresh)


def check_geometries(case: Case, design: Design) -> None:
    """Refuse a length whose usual values cannot be built. Rarer ones end as failed samples."""
    lengths = [each for each in design.joint.variables if shapes_the_section(each.key)]
    for variable in lengths[:_MOST_PROBED]:
        ends = quantiles(variable, np.array([_TAIL, 1 - _TAIL])).tolist()
        for value, side, bound in zip(ends, ("under", "over"), ("lower", "upper"), strict=True):
            try:
                geometry.check_geometry(with_values(case, {variable.key: value}))
            except InputError as error:
                raise InputError(
                    f"is {side} {variable.quantity.show(value)} in {100 * _TAIL:g} % of samples, "
                    f"where the section cannot exist. Set its `{bound}` closer to the mean, or "
                    f"lower its cov or sd.\n  {error.key}: {error.problem}",
                    f'uncertain."{variable.key}"',
                ) from None
