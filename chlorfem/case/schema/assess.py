"""The [assess] table: exposure, inspections, repair rules, cost and downtime (Flint et al.)."""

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
    """A distribution with its own mean. Its numbers are in the unit of the quantity described."""

    distribution: NamedFamily | None = Field(
        None, description="Type of distribution. Default: none, so the value is the mean."
    )
    mean: Any = Field(None, description="Mean, before any truncation at lower and upper.")
    sd: Any = Field(None, description="Standard deviation.")
    cov: Annotated[float, Unit("", "0.2", 0, 5)] | None = Field(
        None, description="Coefficient of variation (COV), instead of sd."
    )
    lower: Any = Field(None, description="Lower bound.")
    upper: Any = Field(None, description="Upper bound.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.distribution is None and self.model_fields_set & {"sd", "cov", "lower", "upper"}:
            raise InputError(
                'is missing. Name the type of distribution, as in "normal".', "distribution"
            )
        bounded = self.distribution == "uniform" and None not in (self.lower, self.upper)
        if self.mean is None and not bounded:
            raise InputError("is missing. Add it.", "mean")
        return self


class Component(Spread):
    weight: Annotated[float, Unit("", "0.5", 0, 1)] = Field(
        1, description="Weight of this distribution in the mixture; the weights add up to 1."
    )


def _certain_unless_a_table(given: object) -> object:
    return given if isinstance(given, dict | Table) else {"mean": given}


Amount = Annotated[Spread, BeforeValidator(_certain_unless_a_table)]
Mixture = Annotated[
    tuple[Annotated[Component, BeforeValidator(_certain_unless_a_table)], ...],
    Field(min_length=1, max_length=limits.MIXTURE_PARTS),
    OR_ONE,
]


class EvenValues(Table):
    first: Any = Field(description="Lowest exposure value.")
    last: Any = Field(description="Highest exposure value.")
    count: StrictInt = Field(
        ge=2, le=limits.EXPOSURE_VALUES, description="Number of evenly spaced values."
    )


Values = Annotated[
    Annotated[
        tuple[Any, ...], Field(min_length=1, max_length=limits.EXPOSURE_VALUES), Tag("<list>")
    ]
    | Annotated[EvenValues, Tag("<table>")],
    by_form('a list of values, or a table such as { first = "1 K", last = "3 K", count = 10 }'),
]


class Condition(Table):
    key: str = Field(
        description="Dotted key of the characteristic exposure condition, such as "
        "exposure.climate_change.warming."
    )
    values: Values = Field(
        description="Values of that key at which samples are simulated, in rising order."
    )
    distribution: Mixture = Field(
        description="Probability distribution of that key: a fixed value, one distribution, or a "
        "list of distributions with weights."
    )

    @model_validator(mode="after")
    def _weights_add_up(self) -> Self:
        total = sum(part.weight for part in self.distribution)
        if abs(total - 1) > 0.011:  # room for thirds written as 0.33
            problem = f"has weights that add up to {total:g}. Give each a weight, with a sum of 1."
            raise InputError(problem, "distribution")
        return self


class Inspection(Table):
    every: Period = Field(description="Interval between inspections.")
    first: Period | None = Field(
        None, description="Time of the first inspection. Default: after one interval."
    )
    until: Period | None = Field(
        None, description="Latest time of an inspection. Default: the end of the analysis period."
    )
    sees: Annotated[tuple[Measure, ...], Field(min_length=1), OR_ONE] = Field(
        description="Kinds of damage that this inspection can detect."
    )
    detection: Annotated[float, Unit("", "0.9", 0, 1)] = Field(
        1, description="Probability of detection of damage that is present."
    )


class Action(Table):
    kind: Literal["cathodic-protection", "cathodic-prevention", "patch"] = Field(
        description="Repair method. Cathodic protection stops corrosion, cathodic prevention only "
        "prevents new corrosion, and a patch replaces concrete."
    )
    material: str | None = Field(
        None,
        description="New concrete for the region given in [repair]. Default: the old concrete "
        "stays.",
    )
    service_life: Period | None = Field(
        None,
        description="Service life of the repair, during which its yearly amounts are paid. "
        "Default: no end.",
    )
    residual: Lag = Field(
        "0 year",
        description="Time for which the effect of the repair lasts after its service life.",
    )
    delay: Lag = Field(
        "0 year", description="Time from the decision to repair until the work is done."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.kind == "patch" and self.material is None:
            raise InputError("is missing. Name the concrete of the patch.", "material")
        if self.residual and self.service_life is None:
            raise InputError(
                "is missing. Give it, since residual counts from the end of the service life.",
                "service_life",
            )
        return self


class Rule(Table):
    """An action, and the conditions that must all hold for it. A condition left out is ignored."""

    after: Annotated[tuple[str, ...], Field(min_length=1), OR_ONE] | None = Field(
        None,
        description='Condition: the last action taken was one of these; "nothing" means no action '
        "so far.",
    )
    expired: StrictBool | None = Field(
        None, description="Condition: whether the effect of the last action has ended."
    )
    damage: StrictBool | None = Field(
        None, description="Condition: whether the inspection finds corrosion or delamination."
    )
    corrosion: StrictBool | None = Field(
        None, description="Condition: whether the inspection finds active corrosion."
    )
    delamination: StrictBool | None = Field(
        None, description="Condition: whether the inspection finds delamination."
    )
    remaining_at_least: Lag | None = Field(
        None, description="Condition: at least this much of the analysis period remains."
    )
    remaining_under: Lag | None = Field(
        None, description="Condition: less than this much of the analysis period remains."
    )
    do: str = Field(description='Name of the action to take, or "nothing".')


class Impact(Table):
    """One consequence of the repairs, such as cost, downtime or CO2."""

    unit: str = Field(description='Unit of the amounts, such as "EUR" or "month".')
    first: dict[str, Amount] = Field(
        {}, description="One-time amount when an action is carried out, by action."
    )
    yearly: dict[str, Amount] = Field(
        {}, description="Amount for each year in which an action is in service, by action."
    )
    construction: Amount | None = Field(
        None, description="Amount for the construction, at time zero."
    )
    discount_rate: Annotated[float, Unit("", "3 %", -0.1, 0.5)] = Field(
        0, description="Yearly discount rate for later amounts."
    )
    correlation: dict[str, Annotated[float, Unit("", "0.5", -1, 1)]] = Field(
        {}, description="Correlation with the other impacts of the same repair, by their names."
    )


class Assess(Table):
    lives: StrictInt = Field(
        100, ge=1, description="Number of samples simulated at each exposure value."
    )
    monte_carlo: StrictInt | None = Field(
        None,
        ge=0,
        description="Number of samples of the plain Monte Carlo check; 0 for none. Default: as "
        "many as the convolution uses.",
    )
    seed: StrictInt = Field(0, ge=0, lt=2**63, description="Seed of the random numbers.")
    present: Lag = Field(
        "0 year",
        description="Present age of an existing structure. Costs and other impacts are counted "
        "from this time, and discounted to it.",
    )
    exposure: Condition = Field(
        description="The characteristic exposure condition: the key that varies, and its "
        "distribution."
    )
    inspections: dict[str, Inspection] = Field({}, description="Kinds of inspection, by name.")
    actions: dict[str, Action] = Field({}, description="Repair actions, by name.")
    rules: tuple[Rule, ...] = Field(
        (),
        max_length=limits.RULES,
        description="The decision tree for repairs. At each inspection, the first rule whose "
        "conditions hold is applied.",
    )
    impacts: dict[str, Impact] = Field(
        min_length=1,
        max_length=limits.IMPACTS,
        description="Life-cycle cost, downtime and any other impacts, by name.",
    )
    amount_correlation: Annotated[float, Unit("", "0.3", 0, 1)] = Field(
        0, description="Correlation between any two amounts of the same impact within one sample."
    )
