"""Tempered Markov chain Monte Carlo from the prior to the posterior, in standard normal scores.

The likelihood is raised to a power that grows from 0 to 1. After each few steps of it the model
is run about the walkers, and the surrogate that moves them is fitted anew. emcee makes the moves.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from chlorfem.arrays import Floats, Ints
from chlorfem.calibration.likelihood import Evidence
from chlorfem.calibration.surrogate import Axes, Region, Surrogate
from chlorfem.errors import SolverError
from chlorfem.uncertainty.distributions import Joint

GOOD_R_HAT = 1.01

_WALKERS = 256
_CHAINS = 64
_STAGES = 4  # of the power, on one surrogate; each keeps half of the effective sample size
_MOVES = 12  # after each stage
_WIDER = 1.25  # the runs that a surrogate is fitted to, against the walkers
_FARTHEST = 7.0  # standard deviations of the prior
_STEPS, _MOST_STRETCHES = 600, 8  # of the final chains
_FREEDOM = 6  # of the Student proposal


class Chains(NamedTuple):
    scores: Floats  # (draws, variables)
    r_hat: float  # the highest of any variable
    effective: float  # the lowest effective sample size of any variable


def effective_share(log_weights: Floats) -> float:
    """The effective sample size of weighted draws over their number: 1 if all weigh the same."""
    if not np.isfinite(log_weights).any():
        return 0.0
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.mean() ** 2 / (weights**2).mean())


def resampled(log_weights: Floats, random: np.random.Generator) -> Ints:
    """As many places as weights, in order, by systematic resampling."""
    totals = np.exp(log_weights - log_weights.max()).cumsum()
    marks = (np.arange(len(totals)) + random.random()) / len(totals)
    return np.searchsorted(totals / totals[-1], marks).clip(max=len(totals) - 1)


class Sampler:
    def __init__(self, evidence: Evidence, prior: Joint, seed: int) -> None:
        self._axes, axes = Axes(prior), len(prior.keys)
        self.evidence, self.power = evidence, 0.0
        self.random = np.random.default_rng([seed, 2])
        count = max(_WALKERS, 2 * math.comb(axes + 2, 2) + _CHAINS)
        self.walkers = self.random.standard_normal((count, axes))
        self._points: list[Floats] = []
        self._outputs: list[Floats] = []

    @property
    def wider(self) -> Floats:
        """Where to run the model for the next surrogate."""
        centre = self.walkers.mean(axis=0)
        return (centre + _WIDER * (self.walkers - centre)).clip(-_FARTHEST, _FARTHEST)

    @property
    def at_edge(self) -> bool:
        """Whether the walkers have reached the edge of the surrogate's region."""
        region = self.surrogate.region
        return bool((region.distance(self.walkers) > 0.9 * region.radius).mean() > 0.005)

    def learn(self, points: Floats, outputs: Floats) -> None:
        solved = np.isfinite(outputs).all(axis=1)
        self._points.append(points[solved])
        self._outputs.append(outputs[solved])

    def advance(self) -> "Sampler":
        """Fit a surrogate to the runs about the walkers, and go on as far as it can be trusted."""
        region = Region(self.wider)
        points, outputs = np.vstack(self._points), np.vstack(self._outputs)
        near = region.distance(points) < 0.8 * region.radius
        near[len(near) - len(self._points[-1]) :] = True
        if near.sum() < len(self.walkers) / 2:
            raise SolverError(
                "The model failed for most of the values that the observations point to. Limit "
                "the distributions of [uncertain] to physically possible values, with `lower` and "
                "`upper`."
            )
        self.surrogate = Surrogate(self._axes, region, points[near], outputs[near])
        for _ in range(_STAGES):
            likelihoods = self.log_likelihood(self.walkers)
            rise = _rise(likelihoods, 1 - self.power)
            self.walkers = self.walkers[resampled(rise * likelihoods, self.random)]
            self.power = 1.0 if rise == 1 - self.power else self.power + rise
            self.walkers = self._run(self.walkers, _MOVES + self.walkers.shape[1])[-1]
        return self

    def log_likelihood(self, scores: Floats) -> Floats:
        return self.evidence.log_likelihood(self.surrogate(scores), self.surrogate.error)

    def chains(self, draws: int) -> Chains:
        """Draws spread evenly along chains, which grow until R-hat and effective size suffice."""
        from arviz_stats.base import array_stats

        count = max(_CHAINS, 4 * self.walkers.shape[1])
        start = self.walkers[self.random.permutation(len(self.walkers))[:count]]
        chain = self._run(start, _STEPS // 6)[-1:]
        for _ in range(_MOST_STRETCHES):
            chain = np.concatenate([chain, self._run(chain[-1], max(_STEPS, 4 * draws // count))])
            by_variable = chain.transpose(2, 1, 0)
            r_hat = float(np.max(array_stats.rhat(by_variable)))
            effective = float(np.min(array_stats.ess(by_variable)))
            if r_hat <= GOOD_R_HAT and effective >= draws:
                break
        steps = np.linspace(1, len(chain) - 1, math.ceil(draws / count)).astype(int)
        scores = chain[steps].reshape(-1, chain.shape[2])[:draws]
        # The effective size after thinning a chain whose correlation decays exponentially.
        return Chains(scores, r_hat, draws * math.tanh(effective / draws))

    def _log_density(self, scores: Floats) -> Floats:
        region = self.surrogate.region
        inside = (region.distance(scores) < region.radius) & (np.abs(scores) < _FARTHEST).all(
            axis=1
        )
        density = self.power * self.log_likelihood(scores) - (scores**2).sum(axis=1) / 2
        return np.where(inside, density, -np.inf)

    def _run(self, start: Floats, steps: int) -> Floats:
        """(steps, walkers, variables), by differential evolution and by jumps to anywhere."""
        import emcee

        cloud = Region(self.walkers)

        def jump(scores: Floats, random: Any) -> tuple[Floats, Floats]:
            sizes = np.sqrt(_FREEDOM / random.chisquare(_FREEDOM, (len(scores), 1)))
            new = cloud.centre + sizes * random.standard_normal(scores.shape) @ cloud.shape.T
            to, back = (np.log1p(cloud.distance(each) ** 2 / _FREEDOM) for each in (new, scores))
            return new, (_FREEDOM + scores.shape[1]) / 2 * (to - back)

        moves = [emcee.moves.DEMove(), emcee.moves.MHMove(jump)]
        sampler = emcee.EnsembleSampler(
            *start.shape, self._log_density, moves=moves, vectorize=True
        )
        seeded = np.random.RandomState(self.random.integers(2**32)).get_state()
        with np.errstate(invalid="ignore"):
            state = emcee.State(start.copy(), random_state=seeded)
            sampler.run_mcmc(state, steps, skip_initial_state_check=True)
        return sampler.get_chain()


def _rise(likelihoods: Floats, most: float) -> float:
    """The step of the power, up to `most`, that halves the effective sample size."""
    if effective_share(most * likelihoods) >= 0.5:
        return most
    power = brentq(
        lambda x: effective_share(most * math.exp(x) * likelihoods) - 0.5, -200, 0, xtol=1e-3
    )
    return most * math.exp(power)
