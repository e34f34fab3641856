"""Bayesian updating of the uncertain keys of a case from its observations."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from chlorfem.arrays import Floats
from chlorfem.calibration.likelihood import Evidence
from chlorfem.calibration.mcmc import Sampler, effective_share, resampled
from chlorfem.calibration.prediction import Predictions, check_places
from chlorfem.calibration.prior import identity_of, prior_of
from chlorfem.case import Case
from chlorfem.errors import InputError
from chlorfem.progress import Progress
from chlorfem.runtime import on_root
from chlorfem.uncertainty.parallel.runner import run_samples
from chlorfem.uncertainty.samples import Models

GOOD_SURROGATE = 0.99  # the effective share of its draws, once weighted to the model

_MOST_ROUNDS = 30
_MOST_AT_REST = 8
_MOST_CHECKS = 3
_KEPT = 256  # predictions, before and after, for the report


class Diagnostics(NamedTuple):
    seed: int
    model_runs: int
    failed_runs: int
    r_hat: float
    effective_draws: float
    surrogate_agreement: float  # the effective share of its draws, by new runs of the model
    reweighted: bool  # every draw was run, and weighted to the model
    settled: bool  # the walkers came to rest inside the region of the surrogate
    shift: float  # from the centre of the prior to that of the posterior, in normal scores
    identity: str


@dataclass(frozen=True, eq=False)
class Posterior:
    keys: tuple[str, ...]
    draws: Floats  # (draws, keys), in SI units; the even and the odd rows share no draw
    before: Floats  # (samples, observed numbers): the model's predictions under the prior
    after: Floats  # the same under the posterior
    diagnostics: Diagnostics

    @property
    def inputs(self) -> dict[str, Floats]:
        return dict(zip(self.keys, self.draws.T, strict=True))


class _Model:
    """The model at normal scores of the prior, with a count of its runs."""

    def __init__(self, case: Case, workers: int | None) -> None:
        self.prior, self.evidence, self.workers = prior_of(case), Evidence(case), workers
        self.models = Models(case, self.prior.keys)
        self.models.load_engine()
        self.runs = self.failed = 0
        check_places(self.evidence, self.models.meshes.of(case), bool(case.exposure.faces))

    def values(self, scores: Floats) -> Floats:
        return self.prior.values(ndtr(scores))

    def __call__(self, scores: Floats) -> Floats:
        evaluate = Predictions(self.models, self.values(scores), self.evidence)
        outputs = run_samples(evaluate, len(scores), workers=self.workers)
        self.runs, self.failed = self.runs + len(scores), self.failed + len(outputs.failures)
        return outputs["predicted"]

    def weights(self, sampler: Sampler, scores: Floats, predicted: Floats) -> Floats:
        """The log weights that take draws from the surrogate's posterior to the model's."""
        exact = self.evidence.log_likelihood(predicted)
        return on_root(lambda: exact - sampler.log_likelihood(scores))


def update(
    case: Case, draws: int, seed: int, workers: int | None = None, progress: Progress | None = None
) -> Posterior:
    """Draws from the posterior. Under MPI every rank must call this."""
    model = _Model(case, workers)
    sampler = Sampler(model.evidence, model.prior, seed)
    before = model(sampler.walkers)
    sampler.learn(sampler.walkers, before)
    sampler, after, agreement = _settle(model, on_root(sampler.advance), progress)
    chains = on_root(lambda: sampler.chains(draws))
    scores, effective = chains.scores, chains.effective
    if reweighted := agreement < GOOD_SURROGATE:
        after = model(scores)
        weights = model.weights(sampler, scores, after)
        agreement, kept = effective_share(weights), resampled(weights, sampler.random)
        # Copies of a draw go to rows of one parity, since a plan checks itself on the others.
        halves = np.argsort(np.arange(draws) % ((draws + 1) // 2), kind="stable")
        scores, after, effective = scores[kept[halves]], after[kept], effective * agreement
    shift = float(np.linalg.norm(scores.mean(axis=0)))
    diagnostics = Diagnostics(
        seed,
        model.runs,
        model.failed,
        chains.r_hat,
        effective,
        agreement,
        reweighted,
        not sampler.at_edge,
        shift,
        identity_of(case, model.prior),
    )
    return Posterior(
        model.prior.keys, model.values(scores), _some(before), _some(after), diagnostics
    )


def _settle(
    model: _Model, sampler: Sampler, progress: Progress | None
) -> tuple[Sampler, Floats, float]:
    """Go on until a surrogate at the posterior passes its check on fresh runs, or never will."""
    checks = rounds = 0  # at the posterior
    for done in range(1, _MOST_ROUNDS + 1):
        arrived, points = sampler.power == 1, sampler.wider
        sampler.learn(points, model(points))
        sampler = on_root(sampler.advance)
        if progress:
            progress(1 - 0.7**done)
        rounds += arrived
        last = done == _MOST_ROUNDS or rounds == _MOST_AT_REST
        if sampler.power < 1 or (not last and (sampler.at_edge or not arrived)):
            continue
        fresh, checks = model(sampler.walkers), checks + 1
        agreement = effective_share(model.weights(sampler, sampler.walkers, fresh))
        if agreement >= GOOD_SURROGATE or checks == _MOST_CHECKS or last:
            return sampler, fresh, agreement
        sampler.learn(sampler.walkers, fresh)
    raise InputError(
        "could not be matched by any values of the uncertain keys. Check their units and ages, "
        "give them larger errors, or widen the distributions of [uncertain].",
        "observations",
    )


def _some(predicted: Floats) -> Floats:
    solved = predicted[np.isfinite(predicted).all(axis=1)]
    return solved[:: max(len(solved) // _KEPT, 1)]
