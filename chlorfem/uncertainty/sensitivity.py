"""Sensitivity analysis: a study's polynomial chaos expansion, its validation and Sobol indices."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from chlorfem import limits, runtime
from chlorfem.arrays import Floats, Ints
from chlorfem.case import Case
from chlorfem.case.schema.chaos import Chaos
from chlorfem.constants import YEAR
from chlorfem.errors import InputError, SolverError
from chlorfem.life.repair_policy import policy_of
from chlorfem.uncertainty.chaos import Basis, Expansion
from chlorfem.uncertainty.design import Design, unit_points
from chlorfem.uncertainty.outputs import Outputs

POOR = 0.05  # an error, over the variance, past which indices are only a rough guide
USELESS = 0.2  # past this they are left out of the answer
FEWEST_RUNS = 32

_FIRST_RUNS = 64
_MOST_CHECKS = 5000
_SURROGATE_DRAWS = 32_768
_THRESHOLD = "corrosion.threshold"


@dataclass(frozen=True)
class Question:
    """What is expanded, and how closely."""

    output: str
    time: float | None  # None for initiation
    error: float
    most_runs: int


@dataclass(frozen=True, eq=False)
class Growth:
    expansion: Expansion
    runs: int  # that it was fitted to, the failed ones included
    history: list[tuple[int, int, int, float]]  # runs, degree, terms and error at each size
    fresh: Floats  # (2, runs): the model and the expansion, on runs that the fit never saw
    fresh_error: float  # over the variance


@dataclass(frozen=True, eq=False)
class Sensitivity:
    question: Question
    growth: Growth
    censored: int  # runs whose initiation is taken as the end of the analysis period
    names: tuple[str, ...]  # dotted keys; correlated ones share an entry, joined by " + "
    first: Floats
    total: Floats
    # Of the chloride, or of C/C_crit, at each time. Empty under corrective repairs.
    times: Floats
    errors: Floats
    first_over_time: Floats  # (times, names)
    total_over_time: Floats
    probability: Floats  # of corrosion, by the expansions; NaN where they are poor


def question_of(case: Case, design: Design | None = None) -> Question:
    """The case's [chaos] table with its defaults filled in, checked against the design."""
    chaos, policy = case.chaos or Chaos.model_validate({}), policy_of(case)
    at_steel = "level" if set(case.uncertain) == {_THRESHOLD} else "chloride"
    output = chaos.output or ("initiation" if policy.corrective else at_steel)
    if chaos.at and (output == "initiation" or chaos.at > case.life):
        rule = (
            'applies only to the outputs "chloride" and "level", and must lie within the analysis '
            f"period of {case.life / YEAR:g} years."
        )
        raise InputError(f"{rule} Change it, or remove it.", "chaos.at")
    time = None if output == "initiation" else chaos.at or (*policy.times, case.life)[0]
    if design is not None:
        if not 1 <= len(design.joint.keys) <= limits.CHAOS_VARIABLES:
            raise InputError(f"needs from 1 to {limits.CHAOS_VARIABLES} uncertain keys.", "--chaos")
        if len(design) < FEWEST_RUNS:
            raise InputError(f"must be at least {FEWEST_RUNS} with --chaos.", "-n")
    return Question(output, time, chaos.error, chaos.most_runs)


def grow(
    basis: Basis, unit: Floats, observe: Callable[[int], Floats], target: float, most: int
) -> Growth:
    """Fit ever more of the points `unit` until the error meets `target`, and check on others.

    `observe(count)` gives the output of at least the first `count` points, NaN where it failed.
    A fifth of the runs, or more if they are at hand, is kept from the fit.
    """
    most = min(most, len(unit) * 4 // 5)
    runs, degree, history = min(_FIRST_RUNS, most), 1, []
    germs = basis.germs(unit[: most + _MOST_CHECKS])
    while True:
        outputs = observe(runs)[:runs]
        known = _known(outputs, 0, runs)
        start = max(1, degree - 1)
        expansion = runtime.on_root(partial(basis.fit, germs[known], outputs[known], target, start))
        degree = expansion.degree
        history.append((runs, degree, len(expansion.powers) - 1, expansion.error))
        last = runs == most
        if last or expansion.error <= target:
            outputs = observe(min(runs + max(runs // 4, FEWEST_RUNS), len(unit)))
            fresh = _known(outputs, runs, runs + _MOST_CHECKS)
            pairs = np.array([outputs[fresh], basis.predict(expansion, germs[fresh])])
            spread = float(np.nanvar(outputs))
            error = float(np.mean(np.diff(pairs, axis=0) ** 2)) / spread if spread else 0.0
            # Leave-one-out understates the error of a basis that was chosen from the same runs.
            if last or error <= 3 * target:
                return Growth(expansion, runs, history, pairs, error)
        runs = min(2 * runs, most)


def _known(outputs: Floats, start: int, end: int) -> Ints:
    known = start + np.flatnonzero(np.isfinite(outputs[start:end]))
    if len(known) < 4:
        raise SolverError(
            "Too few samples were solved to fit and check a polynomial chaos expansion."
        )
    return known


class Expander:
    """Expands the outputs of the `Corrosion` measure. `solve(count)` gives at least that many."""

    def __init__(self, case: Case, design: Design, times: Floats) -> None:
        self._case, self._design, self._times = case, design, times
        self._question = question_of(case, design)
        self._basis = Basis(design.joint)

    def expand(self, solve: Callable[[int], Outputs]) -> tuple[Sensitivity, Outputs]:
        question, latest = self._question, Outputs(0)

        def observe(count: int) -> Floats:
            nonlocal latest
            latest = latest if count <= len(latest) else solve(count)
            return self._output(latest)

        growth = grow(self._basis, self._design.unit, observe, question.error, question.most_runs)
        return runtime.on_root(lambda: self._indices(growth, latest)), latest

    def _output(self, outputs: Outputs) -> Floats:
        if self._question.time is None:
            capped = np.fmin(outputs["initiation"], self._case.life) / YEAR
            return np.where(outputs.solved, capped, np.nan)
        return self._at_steel(outputs, int(np.abs(self._times - self._question.time).argmin()))

    def _at_steel(self, outputs: Outputs, column: int) -> Floats:
        return outputs["level"][:, column] * self._limits[: len(outputs)]

    @cached_property
    def _limits(self) -> Floats:
        """The threshold of each sample, in the unit of what is expanded over time."""
        design, threshold = self._design, self._case.corrosion.threshold
        if self._question.output == "level":
            return np.ones(len(design))
        if _THRESHOLD in design.keys:
            return threshold.basis.to_label * design.values[:, design.keys.index(_THRESHOLD)]
        return np.full(len(design), threshold.basis.to_label * threshold.value)

    def _indices(self, growth: Growth, outputs: Outputs) -> Sensitivity:
        joint, question = self._design.joint, self._question
        times = self._times[: 0 if policy_of(self._case).corrective else None]
        known = np.flatnonzero(outputs.solved[: growth.runs])
        expansions = []
        if len(times):
            germs = self._basis.germs(self._design.unit[known])
            columns = np.array([self._at_steel(outputs, each)[known] for each in range(len(times))])
            expansions = self._basis.fit_many(germs, columns.T, growth.expansion)
        if question.time in times.tolist():
            expansions[times.tolist().index(question.time)] = growth.expansion
        errors = np.array([each.error for each in expansions])
        indices = np.array([each.sobol(joint.families) for each in expansions])
        indices = indices.reshape(len(times), 2, len(joint.families))
        indices[errors > USELESS] = np.nan
        late = np.isnan(outputs["initiation"][known]).sum() if question.time is None else 0
        return Sensitivity(
            question,
            growth,
            int(late),
            tuple(" + ".join(joint.keys[place] for place in each) for each in joint.families),
            *growth.expansion.sobol(joint.families),
            times,
            errors,
            indices[:, 0],
            indices[:, 1],
            np.where(errors > POOR, np.nan, self._probabilities(expansions)),
        )

    def _probabilities(self, expansions: list[Expansion]) -> Floats:
        if not expansions:
            return np.empty(0)
        joint = self._design.joint
        unit = unit_points("sobol", _SURROGATE_DRAWS, len(joint.keys), self._design.seed + 1)[0]
        germs, limit = self._basis.germs(unit), np.resize(self._limits, len(unit))
        if _THRESHOLD in joint.keys and self._question.output != "level":
            drawn = joint.values(unit)[:, joint.keys.index(_THRESHOLD)]
            limit = self._case.corrosion.threshold.basis.to_label * drawn
        return np.array([(self._basis.predict(each, germs) >= limit).mean() for each in expansions])
