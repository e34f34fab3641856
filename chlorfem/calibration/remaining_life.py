"""The remaining service life of an updated case, with its posterior and the warnings about it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from chlorfem.arrays import Floats
from chlorfem.calibration.likelihood import Evidence, InspectionData
from chlorfem.calibration.posterior import Posterior
from chlorfem.calibration.prediction import InitiationTimes
from chlorfem.calibration.prior import prior_of
from chlorfem.calibration.spatial_scatter import signs_of_several_places
from chlorfem.case import Case
from chlorfem.case.checks.observations import present
from chlorfem.case.uncertain_keys import Variable
from chlorfem.exposure import is_random
from chlorfem.uncertainty.confidence_intervals import Estimate, censored_quantiles, probability
from chlorfem.uncertainty.design import draw
from chlorfem.uncertainty.distributions import quantiles
from chlorfem.uncertainty.parallel.runner import run_samples
from chlorfem.uncertainty.samples import Models

SHARES = (0.05, 0.5, 0.95)
UNLIKELY = 0.01

_SAMPLES = 1024
_POOR_R_HAT = 1.02
_FEW_DRAWS = 400


@dataclass(frozen=True, eq=False)
class RemainingLife:
    case: Case
    posterior: Posterior
    reused: bool
    # For each solved sample, the time from the last observation until corrosion starts if no
    # further repair is made: zero if it has, and NaN if not within the analysis period.
    remaining: Floats
    started: Estimate  # the probability that it has
    failed: int

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.case)

    @cached_property
    def variables(self) -> list[Variable]:
        return list(prior_of(self.case).variables)

    @property
    def remaining_quantiles(self) -> Floats:
        return censored_quantiles(self.remaining, SHARES)

    @property
    def converged(self) -> bool:
        found = self.posterior.diagnostics
        enough = found.effective_draws >= min(_FEW_DRAWS, len(self.posterior.draws) / 2)
        return found.r_hat <= _POOR_R_HAT and enough and found.settled

    @property
    def agreements(self) -> list[float]:
        """For each observation, the probability of one at least as far from the updated model."""
        parts = self.evidence.parts(self.posterior.after)
        return [float(each.agreement(own).mean()) for each, own in parts]

    def warnings(self) -> Iterator[str]:
        found = self.posterior.diagnostics
        if not self.converged:
            at_edge = (
                ""
                if found.settled
                else ", and the chains reach the limit of the surrogate model's range"
            )
            yield (
                f"The posterior has not converged: R-hat is {found.r_hat:.3f}, with "
                f"{found.effective_draws:,.0f} effective draws{at_edge}. Do not rely on these "
                "results. Raise observations.draws, update fewer keys, or give larger errors."
            )
        elif found.effective_draws < len(self.posterior.draws) / 2:
            yield (
                f"The {len(self.posterior.draws):,} draws of the posterior are equivalent to only "
                f"{found.effective_draws:,.0f} independent ones. If a study has more samples than "
                "half of that number, its confidence intervals are too narrow. Raise "
                "observations.draws."
            )
        yield from self.conflicts()
        if failed := found.failed_runs + self.failed:
            yield (
                f"{failed:,} runs of the update failed, and their input values are treated as "
                "impossible."
            )
        if is_random(self.case.exposure):
            yield (
                "The update assumes that the past weather was the random series that "
                "exposure.seed gives."
            )
        for table in self.case.observations.profiles if self.case.observations else ():
            yield from (f"{table.file and table.file.name}: {note}" for note in table.read().notes)

    def conflicts(self) -> Iterator[str]:
        """Where the observations conflict with the prior, the model or one another."""
        medians = np.median(self.posterior.draws, axis=0)
        ends = np.array([UNLIKELY / 2, 1 - UNLIKELY / 2])
        far = [
            f"{each.key} to {each.quantity.show(median)}"
            for each, median in zip(self.variables, medians, strict=True)
            if np.searchsorted(quantiles(each, ends), median) != 1
        ]
        if far or chdtrc(len(medians), self.posterior.diagnostics.shift**2) < UNLIKELY:
            moved = ", ".join(far) or "the keys"
            yield (
                f"The observations conflict with the prior: they move {moved}, outside the 99 % "
                "range of the prior. The result is a compromise that may suit neither. Check the "
                "units and ages, then revise the values and distributions of the case."
            )
        after, data = self.posterior.after, self.evidence.data
        misfits = [
            f'"{datum.name}"'
            for datum, agreement in zip(data, self.agreements, strict=True)
            if agreement < UNLIKELY / len(data) and not isinstance(datum, InspectionData)
        ]
        if misfits:
            yield (
                f"Even updated, the model misses {', '.join(misfits[:5])} by more than the "
                "measurement errors allow, so the posterior is too narrow. Raise the errors, skip "
                "any washed-out zone, or give each location a case of its own."
            )
        elif signs := "; ".join(signs_of_several_places(self.evidence, after)):
            yield (
                f"The observations seem to come from several places: {signs}. The update assumes "
                "that they all measure one location, so it averages out their spatial "
                "variability, and the probability of corrosion may be much too low. Give each "
                "location a case of its own, or put the variability of the survey in [uncertain] "
                "and leave [observations] out."
            )
        for datum, own in self.evidence.parts(after):
            if isinstance(datum, InspectionData) and datum.shown(own).mean() < 0.5:
                yield (
                    f'The finding "{datum.name}" conflicts with the prior or the other '
                    "observations: after the update, it is more likely to be wrong than right."
                )


def remaining_life_of(
    case: Case, posterior: Posterior, reused: bool, workers: int | None
) -> RemainingLife:
    count = min(_SAMPLES, len(posterior.draws))
    design = draw(case, count, posterior.diagnostics.seed, inputs=posterior.inputs)
    models = Models(case, design.keys)
    models.load_engine()
    outputs = run_samples(InitiationTimes(models, design.values), count, workers=workers)
    remaining = np.maximum(outputs["initiation"] - present(case), 0.0)
    started = probability(remaining == 0, outputs.solved, design.grouping)
    return RemainingLife(
        case, posterior, reused, remaining[outputs.solved], started, len(outputs.failures)
    )
