"""The [uncertain] table: the distribution of each uncertain key, as written."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from chlorfem.case.schema.table import Table
from chlorfem.case.units import Unit
from chlorfem.errors import InputError

Family = Literal["normal", "lognormal", "beta", "uniform", "gumbel"]


def _lower_case(given: object) -> object:
    return given.lower().replace("log-", "log") if isinstance(given, str) else given


NamedFamily = Annotated[Family, BeforeValidator(_lower_case)]


class Scatter(Table):
    """The distribution of one key. Its mean is that key's value; `sd` and bounds have its unit."""

    distribution: NamedFamily = Field(description="Type of probability distribution.")
    cov: Annotated[float, Unit("", "0.2", 0, 5)] | None = Field(
        None,
        description="Coefficient of variation (COV): the standard deviation divided by the mean.",
    )
    sd: Any = Field(None, description="Standard deviation, instead of cov.")
    lower: Any = Field(
        None,
        description="Lower bound: an end of a beta or uniform distribution, or where another is "
        "truncated.",
    )
    upper: Any = Field(
        None,
        description="Upper bound: an end of a beta or uniform distribution, or where another is "
        "truncated.",
    )
    correlation: dict[str, Annotated[float, Unit("", "0.5", -1, 1)]] = Field(
        {},
        description="Correlation coefficients with other uncertain keys, between their normal "
        "scores (Gaussian copula).",
    )


def flat_keys(given: Any) -> Any:
    """A dotted key written without quotes is a nest of tables in TOML. Join it again."""
    if not isinstance(given, dict):
        return given
    joined: dict[str, Any] = {}
    for key, item in given.items():
        nested = isinstance(item, dict) and item and all(isinstance(v, dict) for v in item.values())
        inner: Any = flat_keys(item) if nested else None
        for name, entry in inner.items() if nested else [("", item)]:
            whole = f"{key}.{name}" if nested else key
            if whole in joined:
                raise InputError(f"lists {whole} twice. Write it once, in quotes.")
            joined[whole] = entry
    return joined


Uncertain = Annotated[dict[str, Scatter], BeforeValidator(flat_keys)]
