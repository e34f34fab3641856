"""The sampling design: the input values of each sample."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import openturns as ot
from numpy.typing import ArrayLike

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.numeric_keys import SECTION_SEED, WEATHER_SEED, find_quantity
from chlorfem.errors import InputError, suggest
from chlorfem.exposure import is_random
from chlorfem.uncertainty.confidence_intervals import Grouping
from chlorfem.uncertainty.distributions import Joint

METHODS = ("sobol", "lhs", "monte-carlo", "antithetic")
# A Latin hypercube or a Sobol sequence comes as this many independent ones, taken in turn, since
# only the variance between such copies gives its error.
COPIES = 16
_GROUPS = 64  # into which independent samples or pairs are put for the same purpose
_SOBOL_AXES = 1111  # as many as OpenTURNS has

Inputs = Mapping[str, ArrayLike]


@dataclass(frozen=True, eq=False)
class Design:
    """The input values of all samples of a study. `len` gives their number.

    Except for a Latin hypercube, a larger design with the same seed begins with the smaller one.

    Attributes:
        method: The sampling method.
        seed: The seed of the random numbers.
        keys: The dotted keys that vary: those of `joint`, then any given as `inputs`, then the
            seeds of any random weather or section.
        values: An array (samples, keys), in SI units.
        joint: The joint distribution of the uncertain keys.
        unit: An array (samples, variables of `joint`) of the independent points in the unit cube.
        grouping: The independent groups of samples, from which confidence intervals are found.
    """

    method: str
    seed: int
    keys: tuple[str, ...]
    values: Floats
    joint: Joint
    unit: Floats
    grouping: Grouping

    def __len__(self) -> int:
        return len(self.values)


def draw(
    case: Case, count: int, seed: int = 0, method: str = "sobol", inputs: Inputs | None = None
) -> Design:
    """Draw the values of the uncertain keys of a case. Nothing is solved.

    Args:
        case: The case, with its `[uncertain]` table or random weather.
        count: The number of samples.
        seed: The seed of the random numbers.
        method: `"sobol"`, `"lhs"` (Latin hypercube), `"monte-carlo"` or `"antithetic"`.
        inputs: Lists of SI values by dotted key, such as draws from a posterior. `count` evenly
            spaced rows replace the distributions of those keys. The rows count as independent, so
            the method is then `"monte-carlo"`.

    Returns:
        The values for each sample, with a seed for any random weather.
    """
    _check_request(count, seed, method)
    given = _table(case, inputs, count) if inputs else {}
    joint = _without(Joint.of(case), given)
    if inputs:
        method = "monte-carlo"
    if is_random(case.exposure) and WEATHER_SEED not in given:
        stream = np.random.default_rng([seed, case.exposure.seed or 0])
        given[WEATHER_SEED] = np.floor(stream.random(count) * 2.0**48)
    if case.scatters and SECTION_SEED not in given:
        given[SECTION_SEED] = np.floor(np.random.default_rng([seed, 0, 1]).random(count) * 2.0**48)
    keys = (*joint.keys, *given)
    if not keys and case.uncertain:
        problem = (
            "has no key with a standard deviation above zero, so every sample would be the same."
        )
        raise InputError(f"{problem} Raise a cov or an sd, or use `run`.", "uncertain")
    if not keys:
        raise InputError(
            "is missing, so every sample would be the same. Add [uncertain] with a line such as "
            '"section.cover" = { distribution = "normal", cov = 0.2, lower = "10 mm" }.',
            "uncertain",
        )
    if count * len(keys) > limits.SAMPLED_VALUES:
        most = limits.SAMPLED_VALUES // len(keys)
        raise InputError(f"is over the limit of {most:,} for {len(keys)} uncertain keys.", "-n")
    unit, grouping = unit_points(method, count, len(joint.keys), seed)
    values = np.column_stack([joint.values(unit), *given.values()])
    return Design(method, seed, keys, values, joint, unit, grouping)


def unit_points(method: str, count: int, axes: int, seed: int) -> tuple[Floats, Grouping]:
    """Points in the unit cube, and how they fall into independent groups."""
    place = np.arange(count)
    if axes == 0:
        return np.empty((count, 0)), Grouping(place % _GROUPS, independent=True)
    cube = ot.JointDistribution([ot.Uniform(0.0, 1.0)] * axes)
    points = np.empty((count, axes))
    with _seeded(seed):
        if method == "monte-carlo":
            points[:] = _random(count, axes)
            return points, Grouping(place % _GROUPS, independent=True)
        if method == "antithetic":
            points[::2] = _random((count + 1) // 2, axes)
            points[1::2] = 1 - points[::2][: count // 2]
            return points, Grouping(place // 2 % _GROUPS, least_worth=0.5)
        for copy in range(min(COPIES, count)):
            points[copy::COPIES] = _spread_out(method, cube, len(place[copy::COPIES]))
    return points, Grouping(place % COPIES)


def _random(count: int, axes: int) -> Floats:
    return np.asarray(ot.RandomGenerator.Generate(count * axes)).reshape(count, axes)


def _spread_out(method: str, cube: ot.Distribution, count: int) -> Floats:
    if method == "lhs":
        return np.asarray(ot.LHSExperiment(cube, count, True, True).generate())
    if cube.getDimension() > _SOBOL_AXES:
        raise InputError(f'"sobol" takes up to {_SOBOL_AXES:,} keys. Use "lhs".', "--method")
    experiment = ot.LowDiscrepancyExperiment(ot.SobolSequence(), cube, count, True)
    experiment.setRandomize(True)
    return np.asarray(experiment.generate())


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """OpenTURNS has one generator for the process, so its state is put back afterwards."""
    state = ot.RandomGenerator.GetState()
    ot.RandomGenerator.SetSeed(int(np.random.SeedSequence(seed).generate_state(1)[0]))
    try:
        yield
    finally:
        ot.RandomGenerator.SetState(state)


def _check_request(count: int, seed: int, method: str) -> None:
    if method not in METHODS:
        raise InputError(
            f'"{method}" is not a sampling method. {suggest(method, METHODS)}', "--method"
        )
    if not isinstance(count, int | np.integer) or not 1 <= count <= limits.SAMPLES:
        raise InputError(f"must be a whole number from 1 to {limits.SAMPLES:,}.", "-n")
    if not isinstance(seed, int | np.integer) or not 0 <= seed < 2**63:
        raise InputError("must be a whole number, from 0 to under 2^63.", "--seed")


def _table(case: Case, inputs: Inputs, count: int) -> dict[str, Floats]:
    try:
        columns = {key: np.asarray(inputs[key], dtype=float) for key in inputs}
    except (TypeError, ValueError):
        raise InputError("needs plain numbers, in SI units.", "inputs") from None
    (shape, *others) = {column.shape for column in columns.values()}
    if others or len(shape) != 1:
        raise InputError("needs one list of numbers for each key, all of one length.", "inputs")
    if count > shape[0]:
        raise InputError(f"is more than the {shape[0]:,} rows of the inputs given.", "-n")
    for key, column in columns.items():
        quantity = find_quantity(case, key)
        if key in ("life", "refinement", "tolerance"):
            raise InputError("is a setting of the study, and cannot vary between samples.", key)
        for value in (column.min(), column.max()):
            if not quantity.unit.admits(value):
                raise InputError(f"{quantity.refusal(value).problem} Give inputs in SI units.", key)
    return {key: column[np.arange(count) * shape[0] // count] for key, column in columns.items()}


def _without(joint: Joint, given: Mapping[str, Floats]) -> Joint:
    for first, second in joint.pairs:
        if (first in given) != (second in given):
            raise InputError(
                f"must have both {first} and {second}, or neither, because they are correlated.",
                "inputs",
            )
    pairs = {pair: value for pair, value in joint.pairs.items() if pair[0] not in given}
    return Joint([each for each in joint.variables if each.key not in given], pairs)
