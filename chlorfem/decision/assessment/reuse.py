"""What saved simulations depend on, which decides whether an assessment can reuse them."""

import json
from collections.abc import Iterator, Mapping

from chlorfem.case import Case
from chlorfem.case.assess_inputs import (
    exposure_parts,
    exposure_values,
    monte_carlo_samples,
    stages_of,
)
from chlorfem.case.schema.table import Table
from chlorfem.errors import InputError
from chlorfem.laws.basis import Amount
from chlorfem.uncertainty.parallel.checkpoint import fingerprint

DISTRIBUTION = "assess.exposure.distribution"
MONTE_CARLO = "assess.monte_carlo"

_FREE = (
    "title",
    "chaos",
    "output",
    "assess.impacts",
    "assess.amount_correlation",
    "assess.present",
)
_MOST_NAMED = 3


def identity_of(case: Case, *, defaults: bool = True) -> dict[str, str]:
    """A digest of each key that affects the simulations. Files go by their contents."""
    parts = [
        (weight, part.family, part.mean, part.sd, part.lower, part.upper)
        for weight, part in exposure_parts(case)
    ]
    resolved = {
        "assess.exposure.values": exposure_values(case),
        DISTRIBUTION: parts,
        MONTE_CARLO: monte_carlo_samples(case),
    }
    leaves = dict(_leaves(case, "", (*_FREE, *resolved), defaults)) | resolved
    # The order of these settles which random numbers each gets, and how actions are numbered.
    assess = stages_of(case)
    leaves["uncertain"] = list(case.uncertain)
    leaves["assess.inspections"] = list(assess.inspections)
    leaves["assess.actions"] = list(assess.actions)
    return {key: fingerprint(_rounded(value))[:16] for key, value in leaves.items()}


def _leaves(
    value: object, key: str, skipped: tuple[str, ...], defaults: bool
) -> Iterator[tuple[str, object]]:
    if key in skipped or value is None:
        return
    if isinstance(value, tuple) and value and isinstance(value[0], Table):
        value = dict(enumerate(value))
    if isinstance(value, Table):
        value = {name: item for name, item in value if defaults or name in value.model_fields_set}
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _leaves(item, f"{key}.{name}" if key else name, skipped, defaults)
    else:
        yield key, value


def _rounded(value: object) -> object:
    """So that "5 cm" and "50 mm" are the same."""
    if isinstance(value, Amount):
        return [_rounded(value.value), value.basis.label]
    if isinstance(value, tuple | list):
        return [_rounded(item) for item in value]
    return f"{value:.12g}" if isinstance(value, float) else value


def encode(identity: Mapping[str, str]) -> str:
    return json.dumps(identity)


def check_reuse(case: Case, saved: Mapping[str, str]) -> bool:
    """Refuse a case that would give other simulations. Say whether their Monte Carlo applies."""
    now = identity_of(case)
    # A default that the saved simulations lack is a key that a later version added.
    keys = {**identity_of(case, defaults=False), **saved}
    changed = [key for key in keys if now.get(key) != saved.get(key)]
    fatal = [key for key in changed if key not in (DISTRIBUTION, MONTE_CARLO)]
    if fatal:
        more = fatal[1:_MOST_NAMED] + ["others"] * (len(fatal) > _MOST_NAMED)
        raise InputError(
            "differs from the case of the saved simulations, which depend on it"
            + f" (so do {', '.join(more)})" * bool(more)
            + f". An update may change {DISTRIBUTION}, assess.impacts, assess.present and "
            "assess.amount_correlation. For anything else, run a new assessment of the case "
            "file.",
            fatal[0],
        )
    return not changed
