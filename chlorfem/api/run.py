"""Running one simulation."""

import time
from dataclasses import replace

from chlorfem.api.inputs import Folder, Overrides, prepare
from chlorfem.api.results import Results, finished, reserve
from chlorfem.case import Case, CaseLike, load_case
from chlorfem.case.checks.observations import unused_observations
from chlorfem.errors import InputError, blame
from chlorfem.life import SimulationRecord, simulate
from chlorfem.life.error_control import Control, refined
from chlorfem.life.events import NEAR
from chlorfem.progress import Progress, part_of
from chlorfem.report.run.parts import run_bundle, structure_part
from chlorfem.report.run.state import output_times
from chlorfem.report.run.verification import Verification
from chlorfem.structure.damage import observer_of
from chlorfem.transport.model import Model


def run(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    engine: str | None = None,
    verify: bool = False,
    out: Folder | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run one simulation at the mean values: when corrosion starts, and when repairs are made.

    The mesh and the time steps are refined until the estimated numerical error meets the case's
    `tolerance`.

    Args:
        case: The path of a case file, a dictionary of the same keys, or a loaded case.
        overrides: Changes to the case, by dotted key, as in `{"section.cover": "60 mm"}`.
        engine: "auto", "compiled" or "dolfinx". By default, the engine that the case names.
        verify: Whether to repeat the run twice as fine, and report the difference.
        out: A folder to save the results in. By default, nothing is saved.
        progress: A function that is called with the fraction done, from 0 to 1.

    Returns:
        `Results` with the times of corrosion initiation and of repairs, and with chloride at the
        steel, in depth and over the section.
    """
    loaded = prepare(case, overrides, engine)
    reserve(out, "run", loaded)
    started = time.perf_counter()
    solver = _Solver(progress)
    control = Control(loaded, solver)
    with blame(loaded.origin.name):
        control.model(loaded.refinement)
        if verify:
            _check_finer(control, 2 * loaded.refinement)
        refinement = control.settle()
        record = control.record(refinement)
        structure, check = structure_part(loaded, record), None
        if verify:
            _check_finer(control, 2 * refinement)
            again = control.record(2 * refinement)
            further = (
                structure.summary,
                structure_part(refined(loaded, 2 * refinement), again).summary,
            )
            check = Verification(record, again, control.tolerance, further)
        accuracy = control.accuracy(refinement)
    if progress:
        progress(1.0)
    record = replace(record, warnings=(*record.warnings, *unused_observations(loaded)))
    seconds = time.perf_counter() - started
    return finished(run_bundle(loaded, record, seconds, accuracy, structure, check), out)


class _Solver:
    """Makes the runs of error control. Each takes half of the progress that is left."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress, self._done = progress, 0.0

    def __call__(self, case: Case, model: Model) -> SimulationRecord:
        start, self._done = self._done, (1 + self._done) / 2
        return simulate(
            case,
            model=model,
            snapshots=output_times(case),
            progress=part_of(self._progress, start, self._done),
            observer=observer_of(case, model),
            foresee=1 + NEAR,
        )


def _check_finer(control: Control, refinement: float) -> None:
    """Refuse a run twice as fine that is past the limits."""
    try:
        load_case(control.case, {"refinement": refinement})
        control.model(refinement)
    except InputError as error:
        problem = (
            f"{error.problem} This is in the run at refinement {refinement:g} that "
            "--verify adds: lower refinement, or leave --verify out."
        )
        raise InputError(problem, error.key, error.source) from None
