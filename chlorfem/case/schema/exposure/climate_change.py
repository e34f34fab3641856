"""The tables that add to any weather: climate change, and random variation."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from chlorfem.case.schema.table import Table
from chlorfem.case.units import Difference, Unit, at_bounds
from chlorfem.constants import DAY, YEAR
from chlorfem.errors import InputError, suggest

SCENARIOS: dict[str, dict[str, Any]] = {
    # Bastidas-Arteaga (2018), Table 2. Its last figure is printed as 0.2, against its own text.
    "without": {},
    "expected": {"warming": "2.5 K", "humidity": 0.05, "low_share": -0.1},
    "pessimistic": {"warming": "6.5 K", "humidity": 0.1, "low_share": -0.2},
    # Bastidas-Arteaga et al. (2020), section 4: the French coast from 2017 to 2100.
    "rcp4.5": {"warming": "1.5 K", "over": "83 year"},
    "rcp8.5": {"warming": "3.5 K", "over": "83 year"},
    # Flint, Eq. 3: the means of the two emission scenarios.
    "flint-low": {"law": "flint", "warming": "1.8 K"},
    "flint-high": {"law": "flint", "warming": "3 K"},
}
# Outside this range of warming, in K, Flint's regression strays far from the warming it is given.
_FLINT_RANGE = (0.9, 3.6)


class ClimateChange(Table):
    scenario: str | None = Field(
        None,
        description='Published scenario that fills the other keys: "without", "expected", '
        '"pessimistic", "rcp4.5", "rcp8.5", "flint-low" or "flint-high".',
    )
    law: Literal["linear", "flint"] = Field(
        "linear",
        description="Shape of the warming over time: linear, or the power law of Flint et al. "
        "(2014).",
    )
    warming: Annotated[float, Difference("K", "2.5 K", -20, 20)] = Field(
        "0 K",
        description="Rise of the mean temperature in the time `over`; with Flint's law, from 1970 "
        "to 2090.",
    )
    humidity: Annotated[float, Unit("", "0.05", -0.5, 0.5)] = Field(
        0, description="Rise of the mean relative humidity in the time `over`."
    )
    low_share: Annotated[float, Unit("", "-0.1", -0.9, 0.9)] = Field(
        0,
        description="Change, in the time `over`, of the fraction of the year that the low (cold "
        "or dry) season takes.",
    )
    over: Annotated[float, Unit("s", "100 year", 0)] = Field(
        "100 year",
        description="Time in which a linear change is reached; it continues at the same rate "
        "after that. Zero gives a constant shift from the start.",
    )
    start_year: Annotated[float, Unit("", "2010", 1970, 2090)] | None = Field(
        None, description="Calendar year of first exposure, for Flint's law."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_scenario(cls, data: Any) -> Any:
        if isinstance(data, str):
            data = {"scenario": data}
        if not isinstance(data, dict) or not isinstance(data.get("scenario"), str):
            return data
        name = data["scenario"].lower().replace(" ", "")
        if name not in SCENARIOS:
            problem = f'"{data["scenario"]}" is not a scenario. {suggest(name, SCENARIOS)}'
            raise InputError(problem, "scenario")
        return SCENARIOS[name] | data | {"scenario": name}

    @model_validator(mode="after")
    def _keys_fit_the_law(self) -> Self:
        if self.law != "flint":
            if self.start_year is not None:
                raise InputError('applies only with law = "flint". Remove it.', "start_year")
        elif self.start_year is None:
            raise InputError(
                "is missing. Give the year of first exposure, such as 2010.", "start_year"
            )
        elif not _FLINT_RANGE[0] <= at_bounds(self.warming, *_FLINT_RANGE) <= _FLINT_RANGE[1]:
            raise InputError(
                f"is {self.warming:g} K, but Flint's law holds from {_FLINT_RANGE[0]} to "
                f'{_FLINT_RANGE[1]} K. Use law = "linear" outside that range.',
                "warming",
            )
        return self


class Noise(Table):
    law: Literal["exponential", "yearly"] = Field(
        "exponential",
        description="Random process: with exponential correlation in time, or with an independent "
        "value for each year.",
    )
    temperature: Annotated[float, Difference("K", "2 K", 0, 10)] = Field(
        "0 K", description="Standard deviation of the temperature."
    )
    humidity: Annotated[float, Unit("", "0.05", 0, 0.3)] = Field(
        0, description="Standard deviation of the relative humidity."
    )
    correlation: Annotated[float, Unit("s", "0.1 year", DAY / 2, 1000 * YEAR)] = Field(
        "0.1 year",
        description="Correlation time, in which the exponential correlation falls to 1/e.",
    )

    @model_validator(mode="after")
    def _keys_fit_the_law(self) -> Self:
        if self.law == "yearly" and "correlation" in self.model_fields_set:
            raise InputError('applies only with law = "exponential". Remove it.', "correlation")
        if not self.model_fields_set & {"temperature", "humidity"}:
            raise InputError('is missing. Give a standard deviation, such as "2 K".', "temperature")
        return self
