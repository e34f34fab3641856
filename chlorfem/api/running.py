"""Following one life."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from chlorfem.api.inputs import Folder, Overrides, prepare
from chlorfem.api.results import Results, finished, reserve
from chlorfem.case import Case, CaseLike, load_case
from chlorfem.case.observed import unused_observations
from chlorfem.constants import YEAR
from chlorfem.errors import InputError, blame
from chlorfem.life import Life, simulate
from chlorfem.progress import Progress, part_of
from chlorfem.report.run import verification
from chlorfem.report.run.arrays import ROUND_YEARS
from chlorfem.report.run.bundle import life_bundle
from chlorfem.report.run.tables import FILES
from chlorfem.report.structure.one_life import aftermath_part
from chlorfem.structure.damage import observer_of
from chlorfem.transport.choice import choose_engine
from chlorfem.transport.model import Model
from chlorfem.transport.setup import build_model


def run(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    engine: str | None = None,
    verify: bool = False,
    out: Folder | None = None,
    progress: Progress | None = None,
) -> Results:
    """Follow one life at the mean values: when corrosion starts, and when repairs fall.

    `case` is a path, a dictionary of the same keys, or a loaded case. `overrides` changes dotted
    keys, as in {"section.cover": "60 mm"}. `verify` repeats the run twice as fine and reports the
    difference. The results are saved in `out`, if given. `progress` is told the fraction done.
    """
    loaded = prepare(case, overrides, engine)
    reserve(out, FILES, loaded)
    started = time.perf_counter()
    model = build_model(loaded)
    finer = _finer(loaded) if verify else None
    # Twice as fine takes twice the steps, on twice the nodes along each axis.
    share = 1 / (1 + 2 ** (model.mesh.dimension + 1)) if finer else 1.0
    snapshots = [years * YEAR for years in ROUND_YEARS]
    life = _live(loaded, model, snapshots, part_of(progress, 0, share))
    more, check = aftermath_part(loaded, life), None
    if finer:
        with _verifying(loaded):
            again = _live(*finer, None, part_of(progress, share, 1))
        further = more.summary, aftermath_part(finer[0], again).summary
        check = verification.Verification(life, again, _tolerance(loaded), further)
    life = replace(life, warnings=(*life.warnings, *unused_observations(loaded)))
    return finished(life_bundle(loaded, life, time.perf_counter() - started, check, more), out)


def _live(case: Case, model: Model, snapshots: list[float] | None, told: Progress | None) -> Life:
    with blame(case.origin.name):
        observer = observer_of(case, model)
    return simulate(case, model=model, snapshots=snapshots, progress=told, observer=observer)


def _finer(case: Case) -> tuple[Case, Model]:
    """The case twice as fine, with its model, once both are known to be within the limits."""
    with _verifying(case), blame(case.origin.name):
        finer = load_case(case, {"refinement": 2 * case.refinement})
        model = build_model(finer)
        choose_engine(model.mesh, finer.engine)
    return finer, model


@contextmanager
def _verifying(case: Case) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problem = (
            f"{error.problem} This is in the run at refinement {2 * case.refinement:g} that "
            "--verify adds: lower refinement, or leave --verify out."
        )
        raise InputError(problem, error.key, error.source) from None


def _tolerance(case: Case) -> float:
    return verification.WEATHER_TOLERANCE if case.exposure.weather else verification.TOLERANCE
