"""One mesh and one step size rule for all samples, chosen at the mean and at extreme samples."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from chlorfem import runtime
from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.values import with_values
from chlorfem.errors import ChlorfemError
from chlorfem.geometry.meshing.steepness import threshold_share
from chlorfem.geometry.morphing.templates import Meshes
from chlorfem.life import SimulationRecord, simulate
from chlorfem.life.error_control import Accuracy, Control, refined, tolerance_of
from chlorfem.structure.damage import feedback_of
from chlorfem.transport.materials import build_concrete
from chlorfem.transport.model import Model
from chlorfem.transport.setup import build_model, engine_of
from chlorfem.uncertainty.design import Design, draw
from chlorfem.uncertainty.samples import Models

_CANDIDATES = 64  # samples, among which the extreme ones are picked


@dataclass(frozen=True)
class Resolution:
    accuracy: Accuracy  # with the greatest error found
    engine: str
    extremes: int  # the number of samples checked beside the mean

    def applied_to(self, models: Models) -> Models:
        """The same models at this resolution, with the meshes that have been made."""
        finer = Models(refined(models.case, self.accuracy.refinement), models.keys)
        finer.meshes = models.meshes
        return finer


def candidates_of(case: Case, design: Design) -> Floats:
    """Rows of values that do not change with the seed or the size of a study, so it can grow."""
    given = design.keys[len(design.joint.keys) :]
    return (
        draw(case, _CANDIDATES).values if all(k.endswith(".seed") for k in given) else design.values
    )


def settle_resolution(models: Models, values: Floats, *, repairing: bool = False) -> Resolution:
    """`values` has rows for the keys of `models`. Under MPI every rank must call this.

    With `repairing`, the repairs are not yet known, and each is taken to fall at initiation.
    """
    case = models.case
    if repairing and case.repair:
        repair = case.repair.model_copy(update={"when": "initiation", "every": None})
        case = case.model_copy(update={"repair": repair})

    def settle() -> Resolution:
        with runtime.alone():
            return _settle(case, models.keys, values, models.meshes)

    resolution = runtime.on_root(settle)
    if resolution.engine == "dolfinx":
        runtime.load_dolfinx()  # on all ranks together, before any solves a sample alone
    return resolution


def _settle(case: Case, keys: Sequence[str], values: Floats, meshes: Meshes) -> Resolution:
    def build(each: Case) -> Model:
        return build_model(each, meshes.of(each))

    controls, refinement = [], case.refinement
    for each in (case, *_extremes(case, keys, values)):
        control = Control(each, _solve, build, sampled=True)
        with suppress(ChlorfemError):  # the study reports samples that fail
            refinement = max(refinement, control.settle())
            controls.append(control)
    found = []
    for control in controls:
        with suppress(ChlorfemError):
            found.append(control.accuracy(refinement))
    worst = max(found, key=_relative_error, default=Accuracy(None, tolerance_of(case), refinement))
    engine = engine_of(case, meshes.of(refined(case, refinement)))
    # A peak close to the threshold in one sample does not change a probability.
    return Resolution(replace(worst, grazing=()), engine, max(len(found) - 1, 0))


def least_accurate(resolutions: Iterable[Resolution | None]) -> Resolution | None:
    return max(
        filter(None, resolutions), key=lambda each: _relative_error(each.accuracy), default=None
    )


def _relative_error(accuracy: Accuracy) -> float:
    return np.inf if accuracy.error is None else accuracy.error / accuracy.tolerance


def _solve(case: Case, model: Model) -> SimulationRecord:
    return simulate(case, model=model, observer=feedback_of(case, model))


def _extremes(case: Case, keys: Sequence[str], values: Floats) -> Iterator[Case]:
    """Where chloride comes fastest and slowest, and the threshold is lowest and highest."""
    cases = []
    for row in values[:: -(-len(values) // _CANDIDATES)] if len(keys) else ():
        with suppress(ChlorfemError):
            cases.append(with_values(case, dict(zip(keys, row.tolist(), strict=True))))
    measures: tuple[Callable[[Case], float], ...] = (_reach, threshold_share)
    found: set[int] = set()
    for measure in measures if cases else ():
        sizes = np.array([measure(each) for each in cases])
        if sizes.min() < sizes.max():
            found |= {int(sizes.argmin()), int(sizes.argmax())}
    ends = {0, len(cases) - 1} if cases else set()  # where neither tells the samples apart
    return (cases[place] for place in sorted(found or ends))


def _reach(case: Case) -> float:
    """About the integral of the diffusion coefficient over time, divided by the cover squared."""
    name = case.section.material
    material = case.materials[name]
    aged = float(build_concrete(name, material).ageing_integral(case.life))
    return material.chloride.diffusivity * aged / (case.section.cover or 1.0) ** 2
