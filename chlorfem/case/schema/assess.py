"""The [assess] table: exposure, inspections, repair rules and impacts (Flint et al.)."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, StrictInt, Tag, model_validator

from chlorfem import limits
from chlorfem.case.schema.table import Table, by_form
from chlorfem.case.schema.uncertain import NamedFamily
from chlorfem.case.schema.unions import OR_ONE
from chlorfem.case.units import Unit
from chlorfem.constants import DAY
from chlorfem.errors import InputError

NOTHING = "nothing"  # in a rule: no action so far, or none to take

Measure = Literal["corrosion", "delamination"]
Period = Annotated[float, Unit("s", "10 year", DAY)]
Lag = Annotated[float, Unit("s", "2 year", 0)]


class Spread(Table):
    """A distribution that carries its own mean. Its numbers are in the units of what it spreads."""

    distribution: NamedFamily | None = Field(
        None, description="Its family; else the mean is certain."
    )
    mean: Any = Field(None, description="Mean before any cut.")
    sd: Any = Field(None, description="Standard deviation.")
    cov: Annotated[float, Unit("", "0.2", 0, 5)] | None = Field(
        None, description="Standard deviation over the mean, instead."
    )
    lower: Any = Field(None, description="Least value.")
    upper: Any = Field(None, description="Greatest value.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.distribution is None and self.model_fields_set & {"sd", "cov", "lower", "upper"}:
            raise InputError('is missing. Name the family, as in "normal".', "distribution")
        bounded = self.distribution == "uniform" and None not in (self.lower, self.upper)
        if self.mean is None and not bounded:
            raise InputError("is missing. Add it.", "mean")
        return self


class Component(Spread):
    weight: Annotated[float, Unit("", "0.5", 0, 1)] = Field(1, description="Share of the mixture.")


def _certain_unless_a_table(given: object) -> object:
    return given if isinstance(given, dict | Table) else {"mean": given}


Amount = Annotated[Spread, BeforeValidator(_certain_unless_a_table)]
Mixture = Annotated[
    tuple[Annotated[Component, BeforeValidator(_certain_unless_a_table)], ...],
    Field(min_length=1, max_length=limits.MIXTURE_PARTS),
    OR_ONE,
]


class EvenValues(Table):
    first: Any = Field(description="Lowest value.")
    last: Any = Field(description="Highest value.")
    count: StrictInt = Field(ge=2, le=limits.EXPOSURE_VALUES, description="Number of values.")


Values = Annotated[
    Annotated[
        tuple[Any, ...], Field(min_length=1, max_length=limits.EXPOSURE_VALUES), Tag("<list>")
    ]
    | Annotated[EvenValues, Tag("<table>")],
    by_form('a list of values, or a table such as { first = "1 K", last = "3 K", count = 10 }'),
]


class Condition(Table):
    key: str = Field(description="Dotted key of the characteristic exposure condition.")
    values: Values = Field(description="Its values at which lives are run.")
    distribution: Mixture = Field(description="A value, a distribution, or a list of them.")

    @model_validator(mode="after")
    def _weights_add_up(self) -> Self:
        total = sum(part.weight for part in self.distribution)
        if abs(total - 1) > 0.011:  # room for thirds written as 0.33
            problem = f"has weights that add up to {total:g}. Give each a weight, with a sum of 1."
            raise InputError(problem, "distribution")
        return self


class Inspection(Table):
    every: Period = Field(description="Interval between inspections.")
    first: Period | None = Field(None, description="Time of the first; else one interval in.")
    until: Period | None = Field(None, description="Time of the last at most; else the life.")
    sees: Annotated[tuple[Measure, ...], Field(min_length=1), OR_ONE] = Field(
        description="Damage that it can find."
    )
    detection: Annotated[float, Unit("", "0.9", 0, 1)] = Field(
        1, description="Chance that it finds damage which is there."
    )


class Action(Table):
    kind: Literal["cathodic-protection", "cathodic-prevention", "patch"] = Field(
        description="What it does to the steel."
    )
    material: str | None = Field(
        None, description="New concrete for the region of [repair]; else the old stays."
    )
    service_life: Period | None = Field(None, description="Time in service; else no end.")
    residual: Lag = Field("0 year", description="Time that its effect outlasts its service.")
    delay: Lag = Field("0 year", description="Time from the decision to the work.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.kind == "patch" and self.material is None:
            raise InputError("is missing. Name the concrete of the patch.", "material")
        if self.residual and self.service_life is None:
            raise InputError("is missing, and residual counts from its end.", "service_life")
        return self


class Rule(Table):
    """An action, and conditions that must all hold. One left out always holds."""

    after: Annotated[tuple[str, ...], Field(min_length=1), OR_ONE] | None = Field(
        None, description='The last action taken, or "nothing".'
    )
    expired: StrictBool | None = Field(None, description="Whether its effect has ended.")
    damage: StrictBool | None = Field(None, description="Whether any damage is found.")
    corrosion: StrictBool | None = Field(None, description="Whether active corrosion is found.")
    delamination: StrictBool | None = Field(None, description="Whether delamination is found.")
    remaining_at_least: Lag | None = Field(None, description="Life left.")
    remaining_under: Lag | None = Field(None, description="Life left.")
    do: str = Field(description='The action to take, or "nothing".')


class Impact(Table):
    unit: str = Field(description="Unit of its amounts.")
    first: dict[str, Amount] = Field({}, description="Amount when each action is taken.")
    yearly: dict[str, Amount] = Field({}, description="Amount for each year of its service.")
    construction: Amount | None = Field(None, description="Amount at time zero.")
    discount_rate: Annotated[float, Unit("", "3 %", -0.1, 0.5)] = Field(
        0, description="Yearly rate at which later amounts count less."
    )
    correlation: dict[str, Annotated[float, Unit("", "0.5", -1, 1)]] = Field(
        {}, description="With other impacts of the same work."
    )


class Assess(Table):
    lives: StrictInt = Field(100, ge=1, description="Lives run at each exposure value.")
    monte_carlo: StrictInt | None = Field(
        None, ge=0, description="Lives of the plain Monte Carlo; else as many as the convolution's."
    )
    seed: StrictInt = Field(0, ge=0, lt=2**63, description="Seed of the random numbers.")
    present: Lag = Field(
        "0 year",
        description="Age of a standing structure; impacts count and are discounted from it.",
    )
    exposure: Condition = Field(description="The characteristic exposure condition.")
    inspections: dict[str, Inspection] = Field({}, description="Kinds of inspection, by name.")
    actions: dict[str, Action] = Field({}, description="Repair actions, by name.")
    rules: tuple[Rule, ...] = Field(
        (), max_length=limits.RULES, description="The decision tree; the first that fits holds."
    )
    impacts: dict[str, Impact] = Field(
        min_length=1, max_length=limits.IMPACTS, description="Cost, downtime and others, by name."
    )
    amount_correlation: Annotated[float, Unit("", "0.3", 0, 1)] = Field(
        0, description="Between any two amounts of one impact in one life."
    )
